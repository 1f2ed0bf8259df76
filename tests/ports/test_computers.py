"""Searching and opening ports as they are on Linux, Windows and macOS. Only ports that a test made are opened."""

import os
import signal
import threading
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import pytest
import serial
import usb.core
from garmin_tools.interrupts import ending_like_ctrl_c
from serial.tools import list_ports as pyserial_ports
from serial.tools.list_ports_common import ListPortInfo

import garmin
from garmin.ports import discovery, open_port, system
from garmin.ports import serial as serial_ports
from garmin.ports.system import PortInfo, list_ports, unsearched
from garmin.ports.usb import libusb
from garmin.simulator import Simulator

UNIT = "sim://etrex?empty"


@pytest.fixture
def computer(monkeypatch):
    """The real listing, over serial ports and a USB bus that the test fills."""
    present = SimpleNamespace(serial=[], usb=[])

    def listing(ports):
        if isinstance(ports, Exception):
            raise ports
        return ports

    monkeypatch.setattr(system, "list_ports", list_ports)
    monkeypatch.setattr(system, "unsearched", unsearched)
    monkeypatch.setattr(pyserial_ports, "comports", lambda: listing(present.serial))
    monkeypatch.setattr(usb.core, "find", lambda **criteria: listing(present.usb))
    monkeypatch.setattr(libusb, "is_forbidden", lambda name: False)
    return present


@pytest.fixture
def opened(monkeypatch):
    """The names that the search tries. Any but a simulator's is silent, and none reaches the system."""
    names = []

    def note(name):
        names.append(name)
        if name.startswith("sim:"):
            return open_port(name)
        raise garmin.NoAnswerError

    monkeypatch.setattr(discovery, "open_port", note)
    return names


def listed(device, **facts):
    port = ListPortInfo(device, skip_link_detection=True)
    vars(port).update(facts)
    return port


def on_usb():
    unit = Simulator("forerunner305", empty=True).usb
    return usb.core.Device(unit, unit)


def test_the_serial_port_of_garmin_gps_is_the_unit_on_usb(computer, opened, cli):
    computer.serial, computer.usb = [listed("/made/ttyUSB0", vid=0x091E, pid=3)], [on_usb()]
    assert (discovery.find_port(), opened) == ("usb:1.7", [])
    assert "the same unit as usb:1.7" in cli("ports").stdout


def test_each_such_port_is_paired_with_its_own_unit(computer, tmp_path):
    (tmp_path / "busnum").write_text("2\n")
    (tmp_path / "devnum").write_text("11\n")
    computer.serial = [listed("/made/ttyUSB0", vid=0x091E, pid=3, usb_device_path=str(tmp_path))]
    computer.usb = [on_usb()]
    assert list_ports()[0].same_as == "usb:2.11"


@pytest.mark.parametrize("obstacle", ["no libusb", "no permission", "in use"])
def test_that_port_is_taken_where_usb_cannot_be(computer, monkeypatch, obstacle):
    computer.serial = [listed("/made/ttyUSB0", vid=0x091E, pid=3)]
    computer.usb = usb.core.NoBackendError() if obstacle == "no libusb" else [on_usb()]
    monkeypatch.setattr(libusb, "is_forbidden", lambda name: obstacle == "no permission")
    monkeypatch.setattr(system, "holders_of", lambda name: ["gpsd"] if obstacle == "in use" else [])
    assert [port.name for port in discovery.candidates()] == ["/made/ttyUSB0"]


def test_not_found_says_that_usb_was_not_searched(computer, cli):
    assert "could not be searched" not in cli("info").stderr
    computer.usb = usb.core.NoBackendError()
    for command in "info", "ports":
        assert "USB could not be searched. The libusb library is missing" in cli(command).stderr


def test_usb_is_searched_although_serial_ports_cannot_be_listed(computer, cli):
    computer.serial = OSError("no list")
    assert "serial ports could not be listed (no list)" in cli("info").stderr
    computer.usb = [on_usb()]
    assert discovery.find_port() == "usb:1.7"


@pytest.mark.parametrize(
    ("platform", "bluetooth", "adapter"),
    [
        ("darwin", listed("/made/cu.Bluetooth-Incoming-Port"), listed("/made/cu.usbserial")),
        ("darwin", listed("/made/cu.Headphones-SPP"), listed("/made/cu.KeySerial1", vid=0x06CD, pid=0x0121)),
        ("win32", listed("COM4", hwid=r"BTHENUM\{00001101}", description="Série (COM4)"), listed("COM1")),
    ],
)
def test_bluetooth_ports_are_not_opened(computer, opened, monkeypatch, platform, bluetooth, adapter):
    monkeypatch.setattr(system, "sys", SimpleNamespace(platform=platform))
    computer.serial = [bluetooth, adapter]
    with pytest.raises(garmin.PortNotFoundError, match=f"tried only when named: {bluetooth.device}"):
        discovery.find_port()
    assert opened == [adapter.device]


@pytest.mark.parametrize(
    "fault", [OSError(22, "The semaphore timeout period has expired"), NotImplementedError(), None]
)
def test_one_bad_port_does_not_end_the_search(ports_present, monkeypatch, fault):
    released = threading.Event()

    def open_badly(name):
        if name == UNIT:
            return open_port(name)
        if fault is None:
            released.wait()
        raise fault or OSError()

    monkeypatch.setattr(discovery, "open_port", open_badly)
    monkeypatch.setattr(discovery, "_OPEN_TIMEOUT", 5 if fault else 0.3)
    ports_present.append(PortInfo("COM9"))
    try:
        with pytest.raises(garmin.PortNotFoundError, match=r"COM9: It (could not be tried|did not open)"):
            discovery.find_port()
        ports_present.append(PortInfo(UNIT))
        assert discovery.find_port() == UNIT
    finally:
        released.set()


def test_a_com_name_is_never_taken_for_a_path(monkeypatch):
    def opens_the_port(*arguments, **options):
        raise AssertionError("the file system was asked")

    with monkeypatch.context() as patch:
        for module in system, serial_ports:
            patch.setattr(module, "sys", SimpleNamespace(platform="win32"))
        patch.setattr(Path, "stat", opens_the_port)
        patch.setattr(os.path, "realpath", opens_the_port)
        names = [serial_ports.spelled_out(name) for name in ("com3:", "COM12", r"\\.\COM12")]
        holders = system.holders_of("COM3")
    assert (names, holders) == (["COM3", "COM12", r"\\.\COM12"], [])


def test_low_latency_is_asked_for_and_may_be_refused(monkeypatch):
    asked, ask = [], serial.Serial.set_low_latency_mode
    monkeypatch.setattr(serial.Serial, "set_low_latency_mode", lambda self, on: (asked.append(on), ask(self, on)))
    monkeypatch.setattr(serial_ports, "sys", SimpleNamespace(platform="linux"))
    near, far = os.openpty()
    with open(near, "rb", 0) as unit, open(far, "rb", 0), closing(open_port(os.ttyname(far))) as port:  # noqa: PTH123
        port.write(b"x")
        assert (asked, unit.read(1)) == ([True], b"x")


def test_ctrl_break_ends_a_command_like_ctrl_c(monkeypatch):
    monkeypatch.setattr(signal, "SIGBREAK", signal.SIGUSR1, raising=False)
    with pytest.raises(KeyboardInterrupt), ending_like_ctrl_c():
        assert callable(signal.getsignal(signal.SIGUSR1))
        signal.raise_signal(signal.SIGUSR1)
