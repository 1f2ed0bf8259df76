"""Looking for a unit when no port is named. Other devices hear nothing but the product request."""

import threading
import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace

from ..errors import GarminError, NoAnswerError, PortBusyError, PortError, PortNotFoundError
from ..link.exchange import run
from ..messages import Message, Remedy
from ..protocols.unit.identify import identify
from . import open_port, system
from .base import PortInfo

PORT = Remedy("connect", "port")
_CHECKLIST = Message(
    "\n  - Is the unit on, and past its start screens?",
    "\n  - Is its interface format GARMIN (Setup > Interface)?",
    "\n  - Is the cable in at both ends? `garmin ports` should list the adapter.",
    Message("\n  - Does it appear as a drive? Wait until that is mounted, or name its folder with ", PORT, "."),
    "\n  - `garmin doctor` goes through the causes, and explains units that have only MTP.",
    Message("\nTo try the program without a unit, add ", replace(PORT, value="sim://etrex")),
)
_OPEN_TIMEOUT = 10.0


@dataclass(frozen=True)
class FoundUnit:
    """A unit that is plugged in."""

    port: str  # What to give to `connect`.
    model: str  # A unit on USB is not asked for it.
    transport: str  # "serial", "usb" or "drive".


def find_units(drives: Sequence[FoundUnit] = ()) -> list[FoundUnit]:
    """The units that answer on a port, and these drives."""
    return _units(_probed(system.list_ports(), drives), drives)


def find_port(drives: Sequence[FoundUnit] = ()) -> str:
    """The port of the only unit among those that answer and these drives. Raises a PortNotFoundError otherwise."""
    ports = system.list_ports()
    probes = _probed(ports, drives)
    units = _units(probes, drives)
    if len(units) == 1:
        return units[0].port
    if units:
        choices = (Message("\n  ", replace(PORT, value=unit.port), f"  ({unit.model})") for unit in units)
        raise PortNotFoundError(Message("Several units were found. Choose one:", *choices))
    findings: list[str] = [Message(f"{probe.name}: ", probe.finding) for probe in probes if probe.finding]
    if bluetooth := [port.name for port in ports if port.is_bluetooth]:
        findings.append(f"Bluetooth ports are tried only when named: {', '.join(bluetooth)}.")
    findings += system.unsearched()
    raise PortNotFoundError(
        Message("No Garmin unit was found.", *(Message("\n  ", one) for one in findings), _CHECKLIST)
    )


def candidates() -> list[PortInfo]:
    """The ports on which to look for a unit, with each unit under one name only."""
    return _worth_trying(system.list_ports())


def _probed(ports: list[PortInfo], drives: Sequence[FoundUnit]) -> list["_Probe"]:
    probes = [_Probe(port.name, asks_on_usb=bool(drives)) for port in _worth_trying(ports)]
    for probe in probes:
        probe.wait()
    return probes


def _units(probes: list["_Probe"], drives: Sequence[FoundUnit]) -> list[FoundUnit]:
    """A unit that answers on a port but keeps its data in files is listed only as its drive."""
    return [*(probe.unit for probe in probes if probe.unit and not (drives and probe.keeps_files)), *drives]


def _worth_trying(ports: list[PortInfo]) -> list[PortInfo]:
    left_out = {port.name for port in ports if port.is_bluetooth}  # Opening one is slow, and calls its device.
    left_out |= {_redundant_name(port) for port in ports if port.same_as}
    return [port for port in ports if port.name not in left_out]


def _redundant_name(serial_port: PortInfo) -> str:
    """Of the two names of one unit, the one to leave out.

    That is the serial port, as USB carries more, unless USB is forbidden or would take the port from a program on it.
    """
    from .usb.libusb import is_forbidden

    if is_forbidden(serial_port.same_as) or system.holders_of(serial_port.name):
        return serial_port.same_as
    return serial_port.name


class _Probe:
    """Asks one port, in a thread that can be left behind if the port never opens."""

    def __init__(self, name: str, *, asks_on_usb: bool) -> None:
        self.name = name
        self.unit: FoundUnit | None = None
        self.keeps_files = False
        self._asks_on_usb = asks_on_usb
        self.finding = ""
        self._deadline = time.monotonic() + _OPEN_TIMEOUT
        self._opened = False
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def wait(self) -> None:
        # In short steps, because on Windows a longer wait would not notice Ctrl-C.
        while self._thread.is_alive():
            if not self._opened and time.monotonic() > self._deadline:
                self.finding = f"It did not open within {_OPEN_TIMEOUT:g} seconds."
                return
            self._thread.join(0.1)

    def _run(self) -> None:
        try:
            self._identify()
        except GarminError as error:
            # Silence is usual, and so are the built-in ports that a system lists without having them.
            if type(error) not in (NoAnswerError, PortError):
                self.finding = Message(error)
        except Exception as error:  # Drivers fail in all manner of ways, and one bad port must not end the search.
            self.finding = f"It could not be tried ({error!r})."

    def _identify(self) -> None:
        if self.name.startswith("usb:"):
            # Its USB id has told already, and some models lock up when they are identified twice.
            self.unit = FoundUnit(self.name, "on USB", "usb")
            if not self._asks_on_usb:
                return
        elif holders := system.holders_of(self.name):
            raise PortBusyError(f"Left alone, because {', '.join(holders)} is using it.")
        with closing(open_port(self.name)) as port:
            self._opened = True
            info = run(identify(port.link(), searching=True), port)
        self.unit, self.keeps_files = FoundUnit(self.name, info.model, port.transport), info.keeps_files
