"""Finding out, step by step, why a unit does not answer."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime

from .errors import (
    GarminError,
    LinkError,
    NmeaModeError,
    NoAnswerError,
    PortBusyError,
    PortPermissionError,
)
from .link.exchange import Exchange, run
from .link.ids import Command
from .link.serial import SerialLink
from .messages.words import counted
from .ports import open_port, system
from .ports.base import Port
from .ports.serial import spelled_out
from .ports.system import PortInfo, list_ports
from .ports.usb import UDEV_RULE
from .protocols.basics import get_clock
from .protocols.rollover import eras_behind
from .protocols.session import Session, Settings, start

__all__ = ["UDEV_RULE", "Finding", "PortInfo", "examine", "list_ports"]

_ROUND_TRIPS = 30
_TOLERABLE_FAULTS = 1
_TOLERABLE_CLOCK_ERROR = 300  # Seconds.
_SILENCE = (
    "None, at any rate. Check that the unit is on, set to GARMIN format and plugged in. Some adapters cannot read a "
    "unit's low voltages, so try another."
)
_OPENING = (("port exists", "yes"), ("permission", "you may use it"), ("in use", "no other program holds it"))
_FAILED_STEP: dict[type, int] = {PortPermissionError: 1, PortBusyError: 2}


@dataclass(frozen=True)
class Finding:
    step: str
    passed: bool
    detail: str  # After a failure, the remedy too.


def examine(port: str, baud: int | None = None) -> Iterator[Finding]:
    """Each step in turn, up to the first that fails. Nothing on the unit is changed."""
    for finding in _steps(port, Settings(baud or "auto")):
        yield finding
        if not finding.passed:
            return


def _steps(name: str, settings: Settings) -> Iterator[Finding]:
    try:
        if holders := system.holders_of(spelled_out(name)):
            raise PortBusyError(f"{', '.join(holders)} has the port open and takes bytes from it. Stop that program.")
        port = open_port(name)
    except GarminError as error:
        failed = _FAILED_STEP.get(type(error), 0)
        yield from (Finding(step, True, detail) for step, detail in _OPENING[:failed])
        yield Finding(_OPENING[failed][0], False, str(error))
        return
    with closing(port):
        yield from (Finding(step, True, detail) for step, detail in _OPENING)
        yield from _conversation(port, settings)


def _conversation(port: Port, settings: Settings) -> Iterator[Finding]:
    heard: list[int] = []
    link = port.link(
        lambda direction, data: heard.append(len(data)) if direction == "<" and isinstance(data, bytes) else None
    )
    try:
        session = run(start(link, settings, can_change_baud=port.can_change_baud), port)
    except GarminError as error:
        silence = _SILENCE if isinstance(link, SerialLink) and isinstance(error, NoAnswerError) else str(error)
        yield Finding("bytes heard", bool(heard), counted(sum(heard), "byte") if heard else silence)
        no_packets = isinstance(link, SerialLink) and link.framer.skipped + len(link.framer.loose) == sum(heard)
        wrong_mode = isinstance(error, NmeaModeError) or no_packets
        yield Finding("mode", not wrong_mode, str(error) if wrong_mode else "Garmin packets")
        yield Finding("identification", False, str(error))
        return
    try:
        yield Finding("bytes heard", True, counted(sum(heard), "byte"))
        yield Finding(
            "mode",
            True,
            f"Garmin packets at {link.baud} baud" if isinstance(link, SerialLink) else "Garmin packets on USB",
        )
        yield Finding("identification", True, f"{session.info.description} (product {session.info.product_id})")
        yield run(_line_quality(session), port)
        yield run(_clock(session), port)
    finally:
        run(session.close(), port)


def _line_quality(session: Session) -> Exchange[Finding]:
    link = session.link
    if not isinstance(link, SerialLink):
        return Finding("line quality", True, "USB corrects its own errors")
    remedy = "Transfers stay exact but will be slow. Clean the unit's contacts, or try another cable or adapter."
    try:
        for _ in range(_ROUND_TRIPS):
            yield from session.command(Command.ABORT)  # With nothing to abort, it only earns an ACK.
    except LinkError as error:
        return Finding("line quality", False, str(error))
    faults = session.retries
    tally = f"{counted(faults, 'retry')} in {_ROUND_TRIPS} packets"
    return Finding(
        "line quality", faults <= _TOLERABLE_FAULTS, tally if faults <= _TOLERABLE_FAULTS else f"{tally}. {remedy}"
    )


def _clock(session: Session) -> Exchange[Finding]:
    if "clock" not in session.bindings:
        return Finding("clock", True, "the unit does not offer it")
    try:
        time = yield from get_clock(session)
    except GarminError:
        return Finding(
            "clock", False, "The unit does not tell its time. Take it off the charger, and let it get a fix."
        )
    now, shown = datetime.now(UTC), f"{time:%Y-%m-%d %H:%M:%S} UTC"
    if eras := eras_behind(time, now):
        return Finding("clock", True, f"{shown}, {eras * 1024} weeks slow (GPS week rollover); downloads are corrected")
    if abs((now - time).total_seconds()) > _TOLERABLE_CLOCK_ERROR:
        return Finding(
            "clock", False, f"It says {shown}. Run `garmin clock --set`, then let the unit get a fix outdoors."
        )
    return Finding("clock", True, shown)
