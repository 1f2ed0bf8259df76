import json
import subprocess
import sys
from pathlib import Path

import pytest
from garmin_tools.main import main

import garmin


def test_info(cli):
    facts = json.loads(cli("info", "-p", "sim://etrex?empty&unit_id=77", "--json").stdout)
    assert (facts["model"], facts["software_version"], facts["unit_id"]) == ("eTrex", 2.14, 77)
    assert "Downloads  waypoints, routes, proximity and almanac" in cli("info", "-p", "sim://gps150?empty").stdout


def test_info_loads_little():
    script = "import sys, garmin_tools.commands.info, garmin.device, garmin.ports.serial"
    script += ", garmin.protocols.undocumented.unit_id"
    loaded = subprocess.check_output([sys.executable, "-c", f"{script}; print(*sys.modules)"], text=True).split()
    assert not {"construct", "lxml", "rich", "asyncio", "usb", "garmin.formats"} & set(loaded)


def test_clock_position_and_power(cli):
    assert cli("clock", "-p", "sim://gps12?empty&clock=2001-02-03T04:05:06").stdout == "2001-02-03T04:05:06Z\n"
    assert "1024 weeks slow" in cli("clock", "-p", "sim://gps12?empty&rollover=1").stderr
    assert json.loads(cli("clock", "--set", "--json", "-p", "sim://gps12?empty&rollover=1").stdout)["eras_behind"] == 0
    assert cli("position", "-p", "sim://gps12?empty").stdout == "51.7652000,10.6571000\n"
    cli("position", "--set", "-33.5,151.25", "-p", "sim://gps150?empty", "--record", "log")
    assert garmin.trace.read("log")[-2].value == pytest.approx((-33.5, 151.25))
    assert [cli("position", "--set", bad, "-p", "sim://gps12").exit_code for bad in ("95,0", "north")] == [2, 2]
    cli("power-off", "-p", "sim://gps150?empty", "--record", "log")
    assert garmin.trace.read("log")[-2].payload == b"\x1a\0"


@pytest.mark.parametrize(
    ("port", "step", "text"),
    [
        ("/dev/ttyNOSUCH7", "port exists", "does not exist"),
        ("sim://etrex?empty&drop=1", "bytes heard", "plugged in"),
        ("sim://etrex?empty&nmea_mode", "mode", "Setup > Interface"),
        ("sim://etrex?empty&corrupt=0.15", "line quality", "another cable"),
        ("sim://etrex?empty&clock=2066-01-01", "clock", "clock --set"),
    ],
)
def test_doctor_stops_at_the_first_failure(cli, port, step, text):
    result = cli("doctor", "-p", port, "--json")
    *passed, last = json.loads(result.stdout)[0]["findings"]
    assert (result.exit_code, last["step"], last["passed"], text in last["detail"]) == (1, step, False, True)
    assert all(finding["passed"] for finding in passed)


@pytest.mark.parametrize(
    "port", ["sim://gps150?empty", "sim://etrex?empty&baud=4800&rollover=1", "sim://forerunner305?empty"]
)
def test_doctor_on_a_healthy_unit(cli, port):
    result = cli("doctor", "-p", port)
    assert (result.exit_code, result.stdout.count("  ok ")) == (0, 8)


def test_doctor_with_no_port(cli):
    result = cli("doctor")
    assert (result.exit_code, "Plug in the adapter" in result.stdout) == (1, True)


@pytest.mark.parametrize(("model", "kind"), [("gps150", "D150"), ("forerunner305", "D110")])
def test_trace_takes_the_types_from_the_capture(cli, model, kind):
    cli("get", "-p", f"sim://{model}", "-o", "all.json", "--record", "log")
    first = next(entry for entry in json.loads(cli("trace", "log", "--json").stdout) if entry["name"] == "waypoint")
    assert (first["direction"], first["type"], first["value"]["name"]) == ("<", kind, "START")
    assert f'{kind}  {{"name": "START"' in cli("trace", "log").stdout


def test_trace_on_every_capture(cli, shared):
    for path in [*shared.glob("captures/*.txt"), *shared.glob("captures/*.bin")]:
        assert json.loads(
            cli("trace", path, "--json", "--model", "forerunner305" if "run-" in path.name else "etrex").stdout
        )
    point = shared / "captures/gps45xl-trackpoint.txt"
    assert "80 b2 96 24" in cli("trace", point).stdout
    assert "2000-06-03T11:42:47Z" in cli("trace", point, "--types", "A300 D300").stdout


@pytest.mark.parametrize(("content", "text"), [("", "no packets"), ("< 35 00\nhello", "line 2")])
def test_trace_on_bad_input(cli, content, text):
    Path("log").write_text(content)
    result = cli("trace", "log")
    assert (result.exit_code, text in result.stderr) == (1, True)


def test_every_command_has_help(cli):
    for name in main.list_commands(None):
        assert f" {name} " in cli("--help").stdout
        assert cli(name, "--help").exit_code == 0


def test_a_traceback_only_with_vv(cli):
    with pytest.raises(garmin.PortNotFoundError):
        cli("info", "-vv", "-p", "/dev/ttyNOSUCH7")


def test_every_public_name_exists():
    for module in (garmin, garmin.aio, garmin.backup, garmin.doctor, garmin.formats, garmin.simulator, garmin.trace):
        assert all(hasattr(module, name) for name in module.__all__)


def test_doctor_says_that_a_drive_it_found_is_not_recorded(cli, volumes_present, tmp_path):
    volumes_present.append(garmin.simulator.DriveSimulator("etrex32x", tmp_path / "unit", empty=True).folder)
    result = cli("doctor", "--record", "unit.txt")
    assert (result.exit_code, "nothing is recorded in unit.txt" in result.stderr) == (0, True)
