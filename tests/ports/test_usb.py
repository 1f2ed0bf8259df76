"""The real pyusb code, against back ends that play a unit."""

import errno
import json
import sys
from collections import deque
from contextlib import nullcontext
from types import SimpleNamespace

import pytest
import usb.core

import garmin
from garmin.link.ids import Packet
from garmin.link.usb import Layer, pack
from garmin.ports import usb as usb_ports
from garmin.ports.usb import libusb
from garmin.simulator import Simulator
from garmin.simulator.cables.serial_port import VirtualClock
from garmin.simulator.cables.usb_port import Backend, SimulatedUsbPort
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
            return find(**criteria | {"backend": back_end})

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


@pytest.mark.parametrize(
    "quirk",
    [
        {"interrupt_pipe": True},
        {"alternating_pipes": True},
        {"missed_starts": 4},
        {"lost_first_bulk": True},
        {"lost_first_bulk": True, "stalls_when_asked_twice": True},
        {"lost_first_byte": True},
        {"stalls_when_asked_twice": True},
        {"unread_bulk": True},
    ],
    ids=" ".join,
)
def test_quirks(connect, quirk):
    unit = Simulator("gpsmap60", usb=True, points=120, **quirk)
    for _ in range(2):
        gps = connect(unit)
        assert gps.get_tracks() == unit.contents().tracks
        gps.close()


def said_to(unit, *packets):
    """What waits on the interrupt pipe and on the bulk pipe after a host has sent these, as packet ids."""
    for packet in packets:
        unit.hear(pack(packet, Layer.USB if packet == START else Layer.APPLICATION))
    return [[data[4] if data else None for data in pipe] for pipe in (unit.interrupt, unit.bulk)]


@pytest.mark.parametrize(
    ("model", "quirk", "interrupt", "bulk"),
    [
        ("gpsmap60", {}, [6, 2], [255, 253, None]),
        ("forerunner305", {}, [6, 255, 253], []),
        ("gpsmap276c", {}, [6, 2, 255, 2], [None, 253, None]),
        ("gpsmap60", {"lost_first_bulk": True}, [6, 2], [253, None]),
        ("gpsmap60", {"missed_starts": 1}, [], []),
        ("gpsmap60", {"unread_bulk": True}, [], [34] * 20 + [None]),
    ],
)
def test_the_quirks_show_on_the_pipes(model, quirk, interrupt, bulk):
    assert said_to(backend(model=model, empty=True, **quirk), START, Packet(254)) == [interrupt, bulk]


def test_a_276c_stalls_on_the_request_of_a_second_session():
    unit = backend(model="gpsmap276c", empty=True)
    said_to(unit, START, Packet(254))
    unit.interrupt.clear()
    unit.bulk.clear()
    assert said_to(unit, START, Packet(254)) == [[6, 2], [None]]  # As in the capture of a Vista H.


def test_a_forerunner_305_loses_first_bytes():
    unit = backend(points=120)
    said_to(unit, START, Packet(10, b"\6\0"))
    assert sum(data.startswith(b"\0\0\0\x22") for data in unit.interrupt) == 2


@pytest.mark.parametrize("model", ["gpsmap60", "gpsmap276c", "forerunner305"])
@pytest.mark.parametrize("reads", [0, 1, 7])
def test_a_killed_run_does_not_wedge_the_next(model, reads):
    unit = Simulator(model, usb=True, points=60)
    killed = unit.port()
    said_to(unit.usb, START, Packet(10, b"\6\0"))
    for _ in range(reads):
        killed.read(1)
    with garmin.connect(unit.port()) as gps:
        assert gps.get_waypoints() == unit.contents().waypoints


@pytest.mark.parametrize(("platform", "answers"), [("darwin", True), ("linux", False)])
def test_on_macos_the_configuration_is_set_each_time(monkeypatch, platform, answers):
    unit = Simulator("forerunner305", empty=True, once_per_reset=True)
    garmin.connect(unit.port()).close()
    unit.usb.kernel_driver_attached = False
    monkeypatch.setattr(libusb, "sys", SimpleNamespace(platform=platform))
    with nullcontext() if answers else pytest.raises(garmin.NoAnswerError):
        garmin.connect(unit.port()).close()


@pytest.mark.parametrize(
    ("platform", "fault", "error", "text"),
    [
        ("darwin", usb.core.USBError("no", errno=errno.EACCES), garmin.PortBusyError, "another program"),
        ("win32", usb.core.USBError("no", errno=errno.EACCES), garmin.PortBusyError, "another program"),
        ("win32", NotImplementedError("Operation not supported"), garmin.PortError, "install Garmin's USB drivers"),
    ],
)
def test_other_systems_refuse_in_their_own_ways(on_the_bus, monkeypatch, platform, fault, error, text):
    def refuse(*args):
        raise fault

    on_the_bus(unit := backend(empty=True))
    unit.open_device = refuse
    monkeypatch.setattr(libusb, "sys", SimpleNamespace(platform=platform))
    with pytest.raises(error, match=text):
        garmin.connect("usb:")


def test_the_packaged_libusb_is_used_where_it_is_installed(monkeypatch):
    unit = backend(empty=True)
    monkeypatch.setitem(sys.modules, "libusb_package", SimpleNamespace(get_libusb1_backend=lambda: unit))
    monkeypatch.setattr(usb.core, "find", lambda backend, **_: [usb.core.Device(unit, unit)] if backend is unit else [])
    assert [one.name for one in usb_ports.usb_ports()] == ["usb:1.7"]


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
