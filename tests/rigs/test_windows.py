"""The installed wheel under Windows Python in Wine, which .ci/windows sets up. Every port is named, never searched."""

import json
import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

import garmin
from garmin import Collection, Waypoint
from garmin.simulator import Server, Simulator
from tests.units import place

pytestmark = pytest.mark.skipif("WINDOWS_PYTHON" not in os.environ, reason="run these through .ci/windows")

PIPE_EXCHANGE = r"""
import _winapi
from garmin.ports.usb.windows import DeviceFile

name = r"\\.\pipe\garmin-link-test"
far_end = _winapi.CreateNamedPipe(name, _winapi.PIPE_ACCESS_DUPLEX, 0, 1, 4096, 4096, 0, 0)
file = DeviceFile(name)
print(file.read(64, 0.2), file.write(b"ping", 1), _winapi.ReadFile(far_end, 64)[0])
_winapi.WriteFile(far_end, b"pong")
print(file.read(64, 1))
file.close()
"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    (folder := tmp_path / "Мои треки").mkdir()
    monkeypatch.chdir(folder)


def python(*arguments, status=0):
    command = ["wine", os.environ["WINDOWS_PYTHON"], *arguments]
    environment = os.environ | {"LC_ALL": "C.UTF-8"}  # Wine reads file names by it.
    result = subprocess.run(command, input=b"", capture_output=True, env=environment, timeout=300)
    assert result.returncode == status, result.stderr.decode(errors="replace")
    assert b"Traceback" not in result.stderr
    assert b"fault in garmin-link" not in result.stderr
    return result


def run(*arguments, status=0):
    return python("-m", "garmin_tools", *arguments, status=status)


@contextmanager
def on_com_port(unit):
    """Wine gives the low numbers to this machine's own ports."""
    link = Path(os.environ["WINEPREFIX"], "dosdevices", "com200")
    with Server(unit) as server:
        link.symlink_to(server.path)
        try:
            yield "COM200"
        finally:
            link.unlink()


def test_get_over_a_com_port():
    unit = Simulator("gpsmap60", points=150)
    with on_com_port(unit) as port:
        run("get", "-p", port.lower() + ":", "-o", "all.json")
    assert garmin.read("all.json") == unit.contents()


def test_get_replaces_its_own_file_and_writes_bytes_unchanged():
    for _ in range(2):
        run("get", "-p", "sim://forerunner305", "-o", "runs.fit")
    assert [path.name for path in Path().iterdir()] == ["runs.fit"]
    assert len(garmin.read("runs.fit").activities) == len(Simulator("forerunner305").contents().activities)
    assert run("get", "-p", "sim://forerunner305", "--to", "fit", "-o", "-").stdout == Path("runs.fit").read_bytes()


def test_put_over_a_com_port():
    garmin.write(Collection([Waypoint("Łódź", place(1)), Waypoint("HUT", place(2))]), "places.gpx")
    unit = Simulator("etrex", empty=True)
    with on_com_port(unit) as port:
        run("put", "-p", port, "places.gpx")
    assert [point.name for point in unit.contents().waypoints] == ["LODZ", "HUT"]


def test_backup_into_a_folder_twice():
    unit = Simulator("etrex", points=30)
    with on_com_port(unit) as port:
        for _ in range(2):
            run("backup", "-p", port, "-o", "nightly\\etrex\\")
    archives = list(Path("nightly/etrex").glob("*.zip"))
    assert archives
    assert garmin.read(archives[0]).tracks == unit.contents().tracks
    run("verify", str(archives[0]))


def test_show_with_names_outside_the_code_page():
    garmin.write(Collection([Waypoint("Łódź 東京", place(1)), Waypoint("HUT", place(2))]), "Кемпинг.gpx")
    assert b"2 waypoints" in run("show", "Кемпинг.gpx").stdout
    assert json.loads(run("show", "--json", "Кемпинг.gpx").stdout)


def test_a_missing_com_port():
    assert b"does not exist" in run("info", "-p", "COM201", status=1).stderr


def test_garmins_driver_is_looked_for_and_libusb_loads():
    script = (
        "import libusb_package; from garmin.ports.usb import garmin_driver;"
        "print(garmin_driver.units(), libusb_package.get_libusb1_backend() is not None)"
    )
    assert python("-c", script).stdout.split() == [b"{}", b"True"]


def test_the_system_calls_read_write_and_give_up():
    assert python("-c", PIPE_EXCHANGE).stdout.split() == [b"None", b"b'ping'", b"b'ping'", b"b'pong'"]
