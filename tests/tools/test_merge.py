"""--merge and folders of tracks, as a nightly script uses them."""

import subprocess
import threading
from dataclasses import replace
from pathlib import Path

import pytest

import garmin
from garmin import Collection, Position, Waypoint, edit
from garmin.formats import FORMATS
from garmin.formats.writing.growing_file import merge_into
from garmin.formats.writing.output import Output
from garmin.simulator import Simulator
from tests.edit.logs import of, points_of, track

FOREIGN = """<?xml version="1.0"?><!-- Made by hand -->
<gpx version="1.1" creator="Other" xmlns="http://www.topografix.com/GPX/1/1" xmlns:x="urn:x">
<metadata><name>Holiday</name></metadata>
<wpt lat="1.23456789012" lon="2"><name>Inn</name><extensions><x:stars>3</x:stars></extensions></wpt>
<trk><name>ACTIVE LOG</name><trkseg><!-- The ferry -->
<trkpt lat="1" lon="2"><time>2025-01-01T00:00:00Z</time><hdop>1.5</hdop></trkpt>
<extensions><x:wind>7</x:wind></extensions></trkseg></trk><extensions><x:owner>Me</x:owner></extensions></gpx>"""
STYLED = "<kml><Style id='red'/><Placemark><Point><coordinates>1,2</coordinates></Point></Placemark></kml>"


def unit_with(*spans):
    garmin.write(of(track(*spans)), "unit.json")
    return "sim://gpsmap60?load=unit.json"


def times(path):
    return [one.time for one in points_of(garmin.read(path))]


def state(path):
    return Path(path).read_bytes(), Path(path).stat().st_mtime_ns, Path(path).stat().st_ino


@pytest.mark.parametrize("suffix", ["gpx", "gpx.gz", "json", "kml", "kmz", "geojson", "csv"])
def test_nights(cli, suffix):
    def night(*spans):
        result = cli("get", "tracks", "-p", unit_with(*spans), "--merge", "-o", f"log.{suffix}")
        assert result.exit_code == 0, result.stderr
        return result.stderr

    night(range(6))
    assert "Added 4 track points" in night(range(3, 10))
    night(range(20, 24))
    before = state(f"log.{suffix}")
    assert "Nothing is new" in night(range(20, 24)) and "Nothing is new" in night()
    assert state(f"log.{suffix}") == before
    assert times(f"log.{suffix}") == [one.time for one in track(range(10), range(20, 24)).points]


def test_a_watch_that_has_dropped_a_track(cli):
    runs = Simulator("forerunner305").contents().activities[:1]
    garmin.write(Collection(activities=runs), "whole.json")
    garmin.write(Collection(activities=[replace(runs[0], track=None)]), "remains.json")
    cli("convert", "whole.json", "--merge", "-o", "runs.tcx")
    assert "Nothing is new" in cli("convert", "remains.json", "--merge", "-o", "runs.tcx").stderr
    assert "Added 3 activities" in cli("get", "-p", "sim://forerunner305", "--merge", "-o", "runs.tcx").stderr


def test_all_of_another_programs_file_stays(cli):
    Path("mine.gpx").write_text(FOREIGN)
    before = garmin.read("mine.gpx")
    for span in (range(4), range(8)):
        assert cli("get", "-p", unit_with(span), "--merge", "-o", "mine.gpx").exit_code == 0
    text, after = Path("mine.gpx").read_text(), garmin.read("mine.gpx")
    assert (after.waypoints, after.extras, points_of(after)[8:]) == (before.waypoints, before.extras, points_of(before))
    assert (text.count("Made by hand"), text.count("The ferry")) == (1, 1)
    assert text.index("<hdop>") < text.index("x:wind")


@pytest.mark.parametrize(
    ("name", "content", "options", "cause"),
    [
        ("a.kml", STYLED, [], "another program"),
        ("a.csv", "name,lat,lon\nInn,1,2\nTotal,,\n", [], "Cannot merge"),
        ("a.gpx", FOREIGN, ["--to", "csv"], "it is GPX, not CSV"),
        ("a.gpx", FOREIGN[:-90], [], "a.gpx"),
        ("a.fit", None, [], "FIT could lose data"),
        ("a.tcx", None, [], "TCX would alter"),
        ("a.csv", None, ["--to-crs", "utm"], "projection"),
        ("-", None, [], "only a file"),
    ],
)
def test_refusals(cli, name, content, options, cause):
    garmin.write(of(track(range(4))), "in.json")
    if content:
        Path(name).write_text(content)
    result = cli("convert", "in.json", "--merge", "-o", name, *options)
    assert (result.exit_code, cause in result.stderr) == (1, True), result.stderr
    assert {path.name: path.read_text() for path in Path().glob("a.*")} == ({name: content} if content else {})


def test_a_folder_of_backups(cli):
    Path("backups").mkdir()
    assert "no sound backup" in cli("convert", "backups", "--merge", "-o", "all.gpx").stderr
    for name, span in (("b", range(6)), ("a", range(4, 12)), ("c", range(30, 33))):
        garmin.backup.make(unit_with(span), f"backups/{name}.zip")
    garmin.backup.make("sim://gpsmap60?empty", "backups/reset.zip")
    assert cli("convert", "backups", "--merge", "-o", "all.gpx").exit_code == 0
    assert times("all.gpx") == [one.time for one in track(range(12), range(30, 33)).points]
    Path("backups/d.zip").write_bytes(Path("backups/a.zip").read_bytes()[:300])
    result = cli("convert", "backups", "--merge", "--split-at", "1min", "-o", "trips.gpx")
    assert (result.exit_code, "d.zip" in result.stderr, len(garmin.read("trips.gpx").tracks)) == (3, True, 2)


def test_two_merges_at_once_take_turns(tmp_path):
    output = Output(tmp_path / "all.gpx", FORMATS["gpx"])
    second = threading.Thread(target=merge_into, args=(output, [Collection([Waypoint("B", Position(2, 2))])]))

    def slowly():
        second.start()
        second.join(0.1)
        yield Collection([Waypoint("A", Position(1, 1))])

    merge_into(output, slowly())
    second.join()
    assert [one.name for one in garmin.read(output.place).waypoints] == ["A", "B"]


def test_a_folder_gets_only_the_new_trips(cli):
    def night(*spans):
        assert cli("get", "-p", unit_with(*spans), "--split-at", "1min", "--to", "gpx", "-o", "trips/").exit_code == 0
        return {path.name: state(path) for path in Path("trips").iterdir()}

    first = night(range(5), range(20, 25))
    assert sorted(first) == ["2024-06-15T073000Z-track.gpx", "2024-06-15T073320Z-track.gpx"]
    assert night(range(3, 5), range(20, 25)) == first
    third = night(range(20, 25), range(40, 45))
    assert (len(third), third.items() > first.items()) == (3, True)


@pytest.mark.parametrize("name", ["gpx", "fit", "tcx", "shapefile"])
def test_a_log_that_wraps_and_grows_stays_in_one_file(cli, name):
    if name == "shapefile":
        pytest.importorskip("pyogrio")
    for span in (range(5), range(7), range(3, 9), range(4, 9), range(20, 23), range(20, 23)):
        garmin.write(of(track(span)), "in.json")
        assert cli("convert", "in.json", "--to", name, "-o", "logs/").exit_code == 0
    files = [edit.as_tracks(garmin.read(path)) for path in sorted(Path("logs").iterdir())]
    expected = [[one.time for one in track(span).points] for span in (range(9), range(20, 23))]
    assert [[one.time for one in points_of(data)] for data in files] == expected


def test_a_notice_about_several_files_is_given_once(cli):
    garmin.write(of(track(range(3), name="A"), track(range(5, 8), name="B")), "in.json")
    said = cli("convert", "in.json", "--to", "fit", "-o", "logs/").stderr
    assert (said.count("Left out"), "In each of 2 files" in said) == (1, True)


def test_missing_folders_are_made(cli):
    assert cli("get", "-p", unit_with(range(3)), "--merge", "-o", "new/folder/log.gpx").exit_code == 0
    assert len(times("new/folder/log.gpx")) == 3


def test_a_file_that_gpsbabel_made_of_the_same_unit(cli, gpsbabel):
    cli("get", "-p", "sim://gpsmap60?points=40", "-o", "ours.gpx")
    subprocess.run([gpsbabel, "-i", "gpx", "-f", "ours.gpx", "-o", "gdb", "-F", "theirs.gdb"], check=True)
    subprocess.run([gpsbabel, "-i", "gdb", "-f", "theirs.gdb", "-o", "gpx", "-F", "theirs.gpx"], check=True)
    before = garmin.read("theirs.gpx").summary()
    result = cli("convert", "ours.gpx", "--merge", "-o", "theirs.gpx")
    assert (result.exit_code, garmin.read("theirs.gpx").summary()) == (0, before), result.stderr
