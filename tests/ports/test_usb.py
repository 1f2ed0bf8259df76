"""The real pyusb code, against back ends that play a unit."""

import errno
import json
from collections import deque

import pytest
import usb.core

import garmin
from garmin.link.ids import Packet
from garmin.link.usb import Layer, pack
from garmin.ports import usb as usb_ports
from garmin.simulator import Simulator
from garmin.simulator.port import VirtualClock
from garmin.simulator.usb import Backend, SimulatedUsbPort
from tests.units import place

START = Packet(5)


def backend(kind=Backend, *args, model="forerunner305", **options):
    unit = Simulator(model, **options).unit
    return kind(unit, VirtualClock(unit), *args)


def port(back_end):
    return SimulatedUsbPort("usb:", back_end)


@pytest.fixture
def on_the_bus(monkeypatch):
    """Make `usb:` find this back end, or fail with this error."""
    find = usb.core.find

    def plug(back_end):
        def finder(**criteria):
            if isinstance(back_end, Exception):
                raise back_end
            return find(**criteria, backend=back_end)

        monkeypatch.setattr(usb.core, "find", finder)

    return plug


def test_the_kernel_driver_is_detached_and_given_back(connect, on_the_bus):
    on_the_bus(unit := backend(Backend, (0x86, 0x05, 0x87), empty=True))
    unit.set_configuration = None  # It is set already, and setting it again would hang a real unit.
    assert [one.name for one in usb_ports.usb_ports()] == ["usb:1.7"]
    for name in ("usb:", "usb", "usb:1.7"):
        gps = connect(name)
        assert (gps.info.transport, unit.kernel_driver_attached) == ("usb", False)
        gps.close()
        assert (unit.kernel_driver_attached, list(unit.bulk)) == (True, [])
    assert [packet.id for packet in unit.unit.heard].count(254) == 3


def test_an_unconfigured_unit(connect):
    unit = backend(empty=True)
    unit.configuration = 0
    connect(port(unit))
    assert unit.configuration == 1


def test_a_packet_of_the_endpoints_size_gets_a_zero_length_write(connect):
    point = garmin.Waypoint("A", place(0), comment="X" * 47)
    unit = backend(empty=True)
    assert connect(port(unit)).put_waypoints([point]).complete
    assert [12 + len(packet.payload) for packet in unit.unit.heard if packet.id == 35] == [128]


class Quirky(Backend):
    """Misses the first requests for a session, has old data waiting, and loses the first byte of track points."""

    missed = 0

    def receive(self, layer, packet):
        if packet == START and self.missed < 4:
            self.missed += 1
            self.interrupt.append(pack(Packet(2), Layer.USB))
            self.bulk.extend([pack(Packet(34, bytes(23))), b""])
            return
        super().receive(layer, packet)
        self.bulk = deque(data[1:] if data[4:6] == b"\x22\0" else data for data in self.bulk)


class Restless(Backend):
    """Changes pipe on every packet, with empty bulk phases between."""

    def receive(self, layer, packet):
        super().receive(layer, packet)
        if layer == Layer.APPLICATION and (replies := list(filter(None, self.bulk))):
            self.bulk = deque([b""] * (not self.bulk[0]))  # The end of the phase before.
            notice = self.interrupt.pop()
            for number, data in enumerate(replies):
                self.interrupt.extend([notice] if number % 2 else [data, notice])
                self.bulk.extend([data, b""] if number % 2 else [b""])

    def intr_read(self, *args):
        assert self.interrupt or not any(self.bulk), "the bulk pipe was left unread"
        return super().intr_read(*args)


@pytest.mark.parametrize("kind", [Quirky, Restless])
def test_quirks(connect, kind):
    assert connect(port(backend(kind))).get_activities() == Simulator("forerunner305").contents().activities


class Captured(Backend):
    """Plays the first start-up of a capture: what the unit sent after each thing that the host sent."""

    def __init__(self, unit, clock, text):
        super().__init__(unit, clock)
        self.lines = deque(text[text.index("# usb > layer 0 id 5") :].splitlines())
        self.requests = 0

    def receive(self, layer, packet):
        self.requests += packet.id == 254
        if layer == Layer.USB or packet.id == 254:
            assert self.lines.popleft().startswith("# usb > layer 0 id 5" if layer == Layer.USB else "> 254")
        while self.lines and ">" not in self.lines[0]:
            match self.lines.popleft().removeprefix("# usb ").split():
                case ["<", "layer", "0", "id", number, data, *_]:
                    payload = b"" if data.startswith("(") else bytes.fromhex(data)
                    self.interrupt.append(pack(Packet(int(number), payload), Layer.USB))
                case ["<", "zero-length", *_]:
                    self.bulk.append(b"")
                case ["<", number, data]:
                    self.bulk.append(pack(Packet(int(number), bytes.fromhex(data))))
        if packet.id == 254 and self.bulk[-1]:
            self.bulk.append(b"")  # The program in the log stopped before this.


@pytest.mark.parametrize("name", ["etrex-vista-h-usb-identify", "gpsmap67i-usb-identify"])
def test_captures(shared, connect, name):
    unit = backend(Captured, (shared / f"captures/{name}.txt").read_text(), empty=True)
    expected = json.loads((shared / f"captures/{name}.expected.json").read_text())
    gps = connect(port(unit))
    assert (gps.info.description, " ".join(gps.info.protocols)) == (
        expected["product"]["strings"][0],
        expected["protocols"],
    )
    assert gps.get_unit_id() == 1234567890
    if "67i" in name:
        with pytest.raises(garmin.UnsupportedError, match=r"It offers almanac, clock.*GPX and FIT files"):
            gps.get_waypoints()
    gps.close()
    assert (unit.requests, list(unit.bulk)) == (1, [])


@pytest.mark.parametrize(
    ("code", "error", "text"),
    [
        (errno.EACCES, garmin.PortPermissionError, 'idVendor}=="091e"'),
        (errno.EBUSY, garmin.PortBusyError, "garmin_gps"),
    ],
)
def test_denied_and_busy(on_the_bus, cli, code, error, text):
    def refuse(*args):
        raise usb.core.USBError("no", errno=code)

    on_the_bus(unit := backend(empty=True))
    unit.claim_interface = refuse
    with pytest.raises(error, match=text):
        garmin.connect("usb:")
    assert unit.kernel_driver_attached
    assert usb_ports.UDEV_RULE in cli("doctor", "-p", "usb:").stdout


def test_a_unit_that_enumerates_and_stays_silent():
    unit = backend(empty=True)
    unit.unit.powered = False
    with pytest.raises(garmin.NoAnswerError, match="autosuspend"):
        garmin.connect(port(unit))


def test_without_libusb(on_the_bus):
    on_the_bus(usb.core.NoBackendError())
    assert usb_ports.usb_ports() == []
    with pytest.raises(garmin.MissingDependencyError, match="apt install libusb"):
        garmin.connect("usb:")


def test_nothing_on_the_bus(on_the_bus):
    on_the_bus(unit := backend(empty=True))
    unit.enumerate_devices = list
    with pytest.raises(garmin.PortNotFoundError, match="No Garmin unit is on USB"):
        garmin.connect("usb:")
