import json
import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import gpxpy
import pytest
from lxml import etree

import garmin
from garmin.link.ids import Pid
from garmin.simulator import MODELS, Server, Simulator
from tests.units import place


@pytest.mark.parametrize("model", MODELS)
def test_gpx_from_every_model(cli, shared, model):
    result = cli("get", "-p", f"sim://{model}", "-o", "trip.gpx")
    assert (result.exit_code, result.stdout) == (0, "")
    assert "Downloaded 8 waypoints" in result.stderr
    etree.XMLSchema(etree.parse(shared / "samples/schemas/gpx11.xsd")).assertValid(etree.parse("trip.gpx"))
    text, held = Path("trip.gpx").read_text(), Simulator(model).contents()
    assert gpxpy.parse(text).get_points_no() == sum(bool(point.position) for one in held.tracks for point in one.points)
    assert not re.search(r"1989-|e\+2|<ele>0", text)


@pytest.mark.parametrize(
    ("model", "kinds"),
    [
        ("forerunner305", "workouts courses profile laps activities almanac"),
        ("gpsmap196", "flights proximity"),
        ("gpsmap276c", "categories"),
    ],
)
def test_every_kind_through_json_and_back(cli, model, kinds):
    for kind in kinds.split():
        assert cli("get", kind, "-p", f"sim://{model}", "-o", "out.json").exit_code == 0
        assert garmin.read("out.json") == Simulator(model).contents().only([kind])
        put = cli("put", "out.json", "-p", f"sim://{model}?empty")
        assert put.exit_code == (1 if kind in ("laps", "flights") else 0), put.stderr


@pytest.mark.parametrize(("model", "kind", "rows"), [("forerunner201", "laps", 3), ("gpsmap196", "flights", 2)])
def test_tables(cli, model, kind, rows):
    assert len(cli("get", kind, "-p", f"sim://{model}", "-o", "-", "--to", "csv").stdout.splitlines()) == 1 + rows


@pytest.mark.parametrize("suffix", ["tcx", "fit"])
def test_activities_in_one_file_or_one_each(cli, suffix):
    cli("get", "-p", "sim://forerunner305", "-o", f"all.{suffix}")
    assert len(garmin.read(f"all.{suffix}").activities) == 4
    result = cli("get", "-p", "sim://forerunner305", "-o", "each/", "--to", suffix, "--since", "2024-06-16", "--json")
    files = json.loads(result.stdout)["files"]
    assert (files[0], len(files)) == (f"each/2024-06-17T073000Z-running.{suffix}", 3)
    assert all(len(garmin.read(file).activities) == 1 for file in files)


def test_a_handheld_gives_its_tracks_to_a_fitness_format(cli):
    assert "2 tracks" in cli("get", "-p", "sim://etrex", "-o", "out.tcx").stderr


@pytest.mark.parametrize(
    ("words", "status", "text"),
    [
        (["-p", "/dev/ttyNOSUCH7"], 1, "does not exist"),
        (["-p", "sim://etrex?nmea_mode"], 1, "NMEA"),
        (["-p", "sim://etrex?drop=1"], 1, "No answer"),
        (["-p", "sim://etrex?silence=0"], 1, "stopped after 0 of 8"),
        (["-p", "sim://gps150", "tracks"], 1, "no transfer for tracks"),
        (["-p", "sim://forerunner305?serial", "--to", "tcx"], 1, "needs USB"),
        (["-p", "sim://etrex", "--encoding", "utf-16"], 1, "no code page"),
        (["-p", "sim://etrex", "--since", "15.6.2024"], 2, "is not a date like 2024-06-15"),
        (["-p", "sim://etrex", "--baud", "fast"], 2, "is not auto or a number"),
        (["-p", "sim://etrex", "trax"], 2, "trax"),
    ],
)
def test_failures_leave_the_disk_alone(cli, words, status, text):
    Path("trip.gpx").write_text("earlier")
    result = cli("get", *words, "-o", "trip.gpx")
    assert (result.exit_code, text in result.stderr) == (status, True), result.stderr
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"trip.gpx": "earlier"}


def test_a_bad_output_fails_before_the_port_is_opened(cli):
    assert "folder" in cli("get", "-p", "/dev/ttyNOSUCH7", "-o", "missing/trip.gpx").stderr


def test_a_unit_that_dies(cli):
    Path("trip.gpx").write_text("earlier")
    for records in (127, 77):
        assert cli("get", "-p", f"sim://etrex?silence={records}", "-o", "trip.gpx").exit_code == 3
    assert Path("trip.gpx").read_text() == "earlier"
    assert [len(garmin.read(name).tracks[0].points) for name in ("trip.partial.gpx", "trip.partial.1.gpx")] == [50, 100]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_on_a_terminal(tmp_path, number):
    unit, (near, far), screen = Simulator("gpsmap60", points=3000), os.openpty(), b""
    with Server(unit, paced=True) as server:
        command = [
            sys.executable,
            "-m",
            "garmin_tools",
            "get",
            "tracks",
            "-p",
            server.path,
            "-o",
            tmp_path / "trip.gpx",
        ]
        # A shell starts background jobs with SIGINT ignored, which a child would inherit.
        with subprocess.Popen(
            command, stderr=far, env=os.environ | {"TERM": "xterm"}, preexec_fn=hear_ctrl_c
        ) as process:
            os.close(far)
            while not re.search(rb"\d\d/3001.*0:00:\d\d", screen):
                screen += os.read(near, 4096)
            process.send_signal(number)
            with suppress(OSError):
                while os.read(near, 4096):
                    pass
    os.close(near)
    assert (process.returncode, unit.line.baud, list(unit.unit.outbox)) == (130, 9600, [])
    assert [path.name for path in tmp_path.iterdir()] == ["trip.partial.gpx"]
    points = garmin.read(tmp_path / "trip.partial.gpx").tracks[0].points
    assert [point.position for point in points] == [
        pytest.approx(point.position, abs=1e-8) for point in unit.contents().tracks[0].points[: len(points)]
    ]


def hear_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_control_characters_from_a_unit(cli, monkeypatch):
    unit = Simulator("gpsmap60", empty=True)
    nasty = garmin.Waypoint("A\x1b[2J\x01<&", place(0), comment="\x07\x81")
    unit.unit.memory.records["waypoints"] = [unit.unit.codec.write(Pid.WAYPOINT, nasty)]
    monkeypatch.setattr(garmin.simulator, "open_port", unit.port)
    cli("get", "-p", "sim://", "-o", "out.gpx", "--record", "log")
    assert gpxpy.parse(Path("out.gpx").read_text()).waypoints[0].name.endswith("<&")
    assert not re.search("[\x00-\x09\x0b-\x1f\x7f-\x9f]", cli("trace", "log").stdout + cli("show", "out.gpx").stdout)


def test_quiet_keeps_only_notices(cli):
    assert cli("get", "-q", "-p", "sim://etrex", "-o", "a.gpx").stderr == ""
    assert cli("get", "-q", "-p", "sim://etrex?rollover=1", "-o", "b.gpx").stderr.count("Notice") == 1
    assert Path("a.gpx").read_text() == Path("b.gpx").read_text()
    assert "had to be repeated" in cli("get", "-p", "sim://etrex?corrupt=0.02", "-o", "c.gpx").stderr


def test_the_closing_line_counts_what_the_output_got(cli):
    result = cli("get", "waypoints", "almanac", "-p", "sim://etrex", "-o", "trip.gpx")
    assert result.stderr.splitlines()[-1] == "Downloaded 8 waypoints to trip.gpx."
    result = cli("get", "-p", "sim://forerunner305", "-o", "runs/", "--to", "gpx")
    assert "has no track" in result.stderr
    assert result.stderr.splitlines()[-1] == f"Downloaded to {len(list(Path('runs').iterdir()))} files in runs/."


def test_the_line_after_a_broken_download_counts_what_was_kept(cli):
    def last_line(*arguments):
        result = cli("get", *arguments)
        assert result.exit_code == 3
        return result.stderr.splitlines()[-1]

    line = last_line("waypoints", "almanac", "-p", "sim://etrex?silence=25", "-o", "trip.gpx")
    assert line == "What had arrived, 8 waypoints, is in trip.partial.gpx."
    line = last_line("tracks", "-p", "sim://etrex?silence=77", "-o", "logs/", "--to", "gpx")
    assert (line, len(list(Path("logs").iterdir()))) == ("What had arrived is in 1 file in logs/.", 1)
    line = last_line("waypoints", "--as", "tracks", "-p", "sim://etrex?silence=5", "-o", "none/", "--to", "gpx")
    assert line == "Nothing that had arrived could be kept in none/."
