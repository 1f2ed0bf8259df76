"""Live logs: locked, whole, and continued."""

import json
from pathlib import Path

import gpxpy
import pytest
from lxml import etree

import garmin
from garmin.formats.common.json.plain import from_plain
from garmin.formats.live import open_log
from tests.storage.mishaps import disk_full_at
from tests.support import FIXTURES

PORT = "sim://gpsmap60?empty&fix_interval=0.002"
RELEASED = (FIXTURES / "live-1.jsonl").read_text()


def fixes_in(text):
    lines = [json.loads(line) for line in text.splitlines()]
    assert {line.pop("version") for line in lines} == {1}
    return [from_plain(garmin.Fix, line) for line in lines]


def count(path):
    text = Path(path).read_text()
    assert text.endswith("\n")
    if str(path).endswith(".gpx"):
        return gpxpy.parse(text).get_points_no()
    return text.count("$GPRMC") or len(fixes_in(text))


def test_version_1_of_json_lines_is_read_written_and_continued(cli):
    fixes = fixes_in(RELEASED)
    assert (len(fixes), fixes[0].position, len(fixes[0].satellites)) == (3, (51.7652, 10.6571), 7)
    Path("walk.jsonl").write_text(RELEASED)
    with open_log("walk.jsonl", "jsonl", append=True) as log:
        for fix in fixes:
            log.add(fix)
    assert Path("walk.jsonl").read_text() == RELEASED * 2


@pytest.mark.parametrize("form", ["gpx", "jsonl", "nmea"])
def test_a_second_run_sets_the_log_aside_or_continues_it(cli, form):
    name = f"walk.{form}"
    assert cli("live", "-p", PORT, "-o", name, "--count", 3, "--append").stderr == ""
    assert cli("live", "-p", PORT, "-o", name, "--count", 2, "--append").stderr == ""
    assert f"kept as walk.1.{form}" in cli("live", "-p", PORT, "-o", name, "--count", 1).stderr
    assert (count(f"walk.1.{form}"), count(name)) == (5, 1)


@pytest.mark.parametrize("form", ["gpx", "jsonl", "nmea"])
def test_a_full_disk_leaves_the_log_whole(cli, form):
    cli("live", "-p", PORT, "-o", name := f"walk.{form}", "--count", 1)
    with disk_full_at(3000):
        result = cli("live", "-p", PORT, "-o", name, "--append")
    assert (result.exit_code, "disk" in result.stderr, count(name) > 1) == (1, True, True)


@pytest.mark.parametrize("form", ["gpx", "jsonl"])
def test_a_log_that_is_cut_off_goes_on_from_its_last_whole_fix(cli, form):
    cli("live", "-p", PORT, "-o", path := Path(f"walk.{form}"), "--count", 3)
    path.write_bytes(cut := path.read_bytes()[:-40])
    assert cli("live", "-p", PORT, "-o", path, "--count", 2, "--append").exit_code == 0
    assert (count(path), Path(f"walk.1.{form}").read_bytes()) == (4, cut)


def test_any_gpx_file_can_be_continued_and_no_other(cli, shared):
    cli("get", "-p", "sim://etrex?points=5", "-o", "trip.gpx")
    for _ in range(2):
        cli("live", "-p", PORT, "-o", "trip.gpx", "--count", 2, "--append")
    etree.XMLSchema(etree.parse(shared / "samples/schemas/gpx11.xsd")).assertValid(etree.parse("trip.gpx"))
    trip = garmin.read("trip.gpx")
    assert (len(trip.waypoints), list(map(len, trip.tracks[-1].segments))) == (8, [2, 2])
    Path("notes.jsonl").write_text('{"mine": 1}\n')
    cli("live", "-p", PORT, "-o", "notes.jsonl", "--count", 1, "--append")
    assert (Path("notes.1.jsonl").read_text(), count("notes.jsonl")) == ('{"mine": 1}\n', 1)


@pytest.mark.parametrize("command", ["live --count 1", "live --count 1 --append", "get", "backup"])
def test_a_log_is_locked(cli, command):
    with open_log("walk.gpx", "gpx") as log:
        result = cli(*command.split(), "-p", PORT, "-o", "walk.gpx")
        log.add(fixes_in(RELEASED)[0])
    assert (result.exit_code, "another run is logging" in result.stderr) == (1, True)
    assert (count("walk.gpx"), len(list(Path().iterdir()))) == (1, 1)
