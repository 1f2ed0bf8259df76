import json
import sys
from pathlib import Path

import pytest
from rich.cells import cell_len

import garmin
from garmin import (
    KINDS,
    AlmanacEntry,
    Collection,
    Course,
    Flight,
    Gender,
    Position,
    Profile,
    Route,
    SportProfile,
    Symbol,
    Waypoint,
)
from tests.formats.training_data import at, intervals, lap, run

HOME = Waypoint("Home\x1b[2J\nsweet", Position(45, 11.25), altitude=12.4, symbol=Symbol.FLAG_BLUE)
ZONES = SportProfile(heart_rate_zones=[], speed_zones=[], gear_weight=0, max_heart_rate=190)
EVERYTHING = Collection(
    waypoints=[HOME],
    routes=[Route("Tour", [HOME, Waypoint("Top", Position(45.1, 11.25), altitude=112.4)])],
    tracks=[run().track],
    proximity=[Waypoint("Reef", Position(45.05, 11.3), proximity=50)],
    categories=["Huts"],
    almanac=[AlmanacEntry(prn=7, week=300)],
    flights=[Flight(takeoff_time=at(0), landing_time=at(4000), departure_ident="LIPZ")],
    laps=[lap(0, 61)],
    activities=[run()],
    workouts=[intervals()],
    courses=[Course("Loop", run().track)],
    profile=Profile(running=ZONES, biking=ZONES, other=ZONES, weight=70, birth_date=None, gender=Gender.FEMALE),
)


@pytest.fixture
def file(cli):
    garmin.write(EVERYTHING, "all.json")
    return "all.json"


def test_every_kind_has_a_table(cli, file):
    text = cli("show", file).stdout
    lines = [" ".join(line.split()) for line in text.splitlines()]
    assert " ".join(lines[: lines.index("")]) == f"all.json: {EVERYTHING.summary()}"
    assert {kind.capitalize() for kind in KINDS} <= set(lines)
    assert "Home�[2J sweet 45.000000 11.250000 12 m Flag, Blue" in lines
    assert "Tour 2 11.12 km 100 m Home�[2J sweet Top" in lines
    assert "running 2024-05-01 12:00:00Z 2 8 151 m 0:00:50 139 bpm 24 kcal" in lines
    assert "LIPZ 2024-05-01 12:00:00Z 1:06:40 0" in lines


def test_json(cli, file):
    summary = json.loads(cli("show", file, "--json").stdout)
    assert tuple(summary) == KINDS
    assert summary["routes"][0]["length"] == pytest.approx(11119.5, abs=0.1)
    assert (summary["tracks"][0]["start"], summary["tracks"][0]["duration"]) == ("2024-05-01T11:59:58Z", 57)
    assert summary["workouts"][0]["scheduled"] == ["2024-05-07", "2024-05-09"]
    assert list(json.loads(cli("show", file, "--json", "--only", "laps").stdout)) == ["laps"]


def test_the_days_of_an_activity_csv(cli):
    text = cli("show", "-", input="2024-03-31T00:00:00Z,75.4,1h30m15s,15.0,16500,4200,,,,\n").stdout
    assert text.startswith("standard input: the totals of 1 day\n")
    assert " ".join(text.split()).endswith("75.4 kg 1:30:15 15.00 km Running steps: 16500 Running energy: 4200 kJ")


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")])
def test_pictures(cli, file, name, start):
    pytest.importorskip("matplotlib")
    result = cli("show", file, "-o", name)
    assert (result.exit_code, result.stdout) == (0, "")
    assert Path(name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["-o", "a.gpx"], ".png, .svg or .pdf"), (["-o", "a.png", "--only", "workouts"], "nothing to draw")],
)
def test_refusals_leave_no_file(cli, file, arguments, message):
    pytest.importorskip("matplotlib")
    result = cli("show", file, *arguments)
    assert result.exit_code == 1
    assert message in result.stderr
    assert not Path(arguments[1]).exists()


def test_without_matplotlib(cli, file, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.delitem(sys.modules, "garmin.overview.picture", raising=False)
    assert 'pip install ".[pictures]"' in cli("show", file, "-o", "a.png").stderr
    assert cli("show", file).exit_code == 0


def test_local_time_miles_and_feet(cli, file, local_zone):
    local_zone("America/Denver")
    text = " ".join(cli("show", file, "--local-time", "--units", "imperial").stdout.split())
    assert "Tour 2 6.91 mi 328 ft" in text
    assert "LIPZ 2024-05-01 06:00:00-06:00" in text
    assert "154.3 lb" in text


@pytest.mark.parametrize("options", [[], ["--local-time", "--units", "imperial"]])
def test_all_fits_80_columns_and_nothing_is_cut(cli, options):
    names = ["The long way round by the lake and over the pass", "山" * 50, "x" * 200]
    points = [Waypoint(name, Position(-45, -111), altitude=1234, symbol=name, time=at(0)) for name in names]
    garmin.write(EVERYTHING + Collection(points, [Route(names[0], points)]), name := "n" * 90 + ".json")
    text = cli("show", name, *options).stdout
    assert max(map(cell_len, text.splitlines())) <= 80
    assert names[0] in text
    assert (text.count("山"), "".join(text.split()).count("x" * 200)) == (100, 3)
