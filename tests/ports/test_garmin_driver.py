"""USB on Windows through Garmin's driver, against a stand-in for the system calls."""

import sys
from contextlib import closing
from types import SimpleNamespace

import pytest
import usb.core

import garmin
from garmin.ports import open_port
from garmin.ports import usb as usb_ports
from garmin.ports.usb import UsbPort, windows
from garmin.simulator import Simulator
from tests.ports.windows_stand_in import ACCESS_DENIED, GEN_FAILURE, Windows
from tests.units import place

pytestmark = pytest.mark.skipif(sys.maxsize < 2**32, reason="the stand-in is a Windows of 64 bits")


@pytest.fixture
def plug(monkeypatch):
    def plug(*simulators):
        computer = Windows(*(one.usb for one in simulators))
        monkeypatch.setattr(usb_ports, "sys", SimpleNamespace(platform="win32"))
        monkeypatch.setattr(windows, "system_calls", lambda: computer.calls)
        monkeypatch.setattr(UsbPort, "clock", lambda self: computer.unit.clock.now)
        monkeypatch.setattr(usb.core, "find", lambda **criteria: [])
        return computer

    return plug


@pytest.mark.parametrize(
    ("model", "options"),
    [("forerunner305", {}), ("gpsmap60", {}), ("gpsmap276c", {}), ("gpsmap60", {"unread_bulk": True})],
)
def test_a_download(plug, connect, model, options):
    computer = plug(unit := Simulator(model, usb=True, points=120, **options))
    gps = connect("usb:")
    assert (gps.port, gps.get()) == ("usb:0", unit.contents())
    gps.close()
    assert (computer.handles, computer.waiting, list(unit.usb.bulk)) == ([], None, [])


def test_an_upload_of_a_packet_that_fills_the_endpoint(plug, connect):
    plug(unit := Simulator("forerunner305", empty=True))
    assert connect("usb:").put_waypoints([garmin.Waypoint("A", place(0), comment="X" * 47)]).complete
    assert [12 + len(packet.payload) for packet in unit.unit.heard if packet.id == 35] == [128]
    assert [point.name for point in unit.contents().waypoints] == ["A"]


def test_one_of_several_is_chosen(plug, connect):
    plug(Simulator("forerunner305", empty=True), Simulator("forerunner301", empty=True))
    assert [port.name for port in usb_ports.usb_ports()] == ["usb:0", "usb:1"]
    assert connect("usb:1").info.product_id == 283
    with pytest.raises(garmin.PortNotFoundError, match="Choose from usb:0, usb:1"):
        open_port("usb:")


def test_a_unit_that_another_program_holds(plug):
    plug(Simulator("forerunner305", empty=True)).refusal = ACCESS_DENIED
    with pytest.raises(garmin.PortBusyError, match="BaseCamp"):
        open_port("usb:")


def test_a_silent_unit_ends_in_an_error(plug):
    computer = plug(unit := Simulator("forerunner305", empty=True))
    unit.unit.powered = False
    with pytest.raises(garmin.NoAnswerError, match="does not start a session"):
        garmin.connect("usb:")
    assert computer.handles == []


def test_unplugging(plug):
    computer = plug(Simulator("forerunner305", empty=True))
    with garmin.connect("usb:") as gps:
        computer.unplugged = True
        with pytest.raises(garmin.GarminError, match="Windows error 1167"):
            gps.get_waypoints()
    assert computer.handles == []


def test_bytes_that_come_as_a_read_is_cancelled_are_kept(plug):
    computer = plug(Simulator("forerunner305", empty=True))
    with closing(open_port("usb:")) as port:
        computer.on_cancel = lambda: computer.pieces.append(b"late")
        assert port.read(0.3) == b"late"


def test_ctrl_c_leaves_no_request_behind(plug):
    computer = plug(Simulator("forerunner305", empty=True))
    wait = computer.calls.WaitForSingleObject

    def interrupted(*arguments):
        computer.calls.WaitForSingleObject = wait
        raise KeyboardInterrupt

    with closing(open_port("usb:")) as port:
        computer.calls.WaitForSingleObject = interrupted
        with pytest.raises(KeyboardInterrupt):
            port.read(5)
        assert computer.waiting is None


def test_without_the_driver_libusb_is_asked(plug, monkeypatch):
    plug()
    unit = Simulator("forerunner305", empty=True).usb
    monkeypatch.setattr(usb.core, "find", lambda **criteria: [usb.core.Device(unit, unit)])
    assert [port.name for port in usb_ports.usb_ports()] == ["usb:1.7"]


def test_a_failed_search_is_told(plug):
    plug().listing_error = GEN_FAILURE
    with pytest.raises(garmin.PortError, match="Windows error 31"):
        open_port("usb:")
