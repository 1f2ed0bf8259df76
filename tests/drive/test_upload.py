"""Uploading to a drive."""

import os
import re
import shutil
import signal
from dataclasses import replace
from functools import partial
from itertools import count
from types import SimpleNamespace

import pytest
from lxml import etree

import garmin
from garmin import Collection, Color, Position, Symbol, Waypoint
from garmin.simulator import Simulator
from tests.backup.kills import die_at, in_child
from tests.drive.units import added, edit, files_in, get, handheld, lay, put, real_copy, watch
from tests.storage.mishaps import disk_full_at
from tests.units import place, route, track, waypoints

HUT = Waypoint("Berghütte Süd", Position(47.123456789, 8.5), altitude=1500.5, comment="Две печи", symbol=Symbol.SUMMIT)
TRIP = {"waypoints": [HUT, *waypoints(2)], "routes": [route("Tour", 5)], "tracks": [track("Walk", 30)]}
WORKOUT = Simulator("forerunner305", points=2).contents().workouts[0]


def actions(report):
    return sorted({note.action for note in report.notes})


def test_a_round_trip_and_no_second_copy(tmp_path, connect):
    unit = handheld(tmp_path, empty=True)
    before = files_in(tmp_path)
    report = connect(tmp_path).put(Collection(**TRIP))
    assert (report.notes, report.verified, "Eject" in report.summary()) == ([], True, True)
    assert [bool(re.fullmatch(r"Garmin/GPX/\w{8}\.gpx", name)) for name in added(before, tmp_path)] == [True]
    assert get(tmp_path) == Collection(**TRIP)
    for _ in ("as it was written", "imported and renamed"):
        before = files_in(tmp_path)
        again = put(tmp_path, **TRIP)
        assert (again.sent, again.unchanged, again.notes, added(before, tmp_path)) == ({}, report.sent, [], {})
        unit.restart()
    assert any("Imported_" in name for name in files_in(tmp_path))


@pytest.mark.parametrize("split", [False, True])
def test_the_limits_of_the_model(tmp_path, split):
    unit = handheld(tmp_path, empty=True)
    data = {"routes": [route("Long", 251)], "tracks": [track("", 9)], "waypoints": [Waypoint("Ж" * 31, place(1))]}
    report = put(tmp_path, **data, split=split)
    held = unit.contents()
    assert [len(one.points) for one in held.routes] == ([250, 2] if split else [250])
    assert (held.tracks[0].name, held.waypoints[0].name, held.waypoints[0].comment) == ("Track", "Ж" * 30, "Ж" * 31)
    assert actions(report) == ["renamed", "split" if split else "thinned"]
    assert not put(tmp_path, **data, split=split).sent


def test_what_does_not_fit_is_omitted(tmp_path):
    edit(handheld(tmp_path, empty=True).folder / "Garmin/GarminDevice.xml", b"eTrex 32x", b"eTrex 10")
    routes = [route(f"R{number}", 2) for number in range(51)]
    put(tmp_path, routes=routes[:49])
    report = put(tmp_path, routes=routes)
    assert (report.sent, report.complete, len(get(tmp_path).routes)) == ({"routes": 1}, False, 50)
    assert "at most 50 routes" in str(report)


def test_the_gpx_is_plain_and_valid(shared, tmp_path):
    handheld(tmp_path, empty=True)
    before = files_in(tmp_path)
    foreign = {"gpx": {"elements": [["extensions", {}, ["x:icon", {"xmlns:x": "urn:other"}, "tent"]]]}}
    report = put(tmp_path, waypoints=[replace(HUT, color=Color.RED, depth=3.0, extras=foreign)])
    (content,) = added(before, tmp_path).values()
    etree.XMLSchema(file=next(shared.glob("samples/schemas/gpx*1*1*.xsd"))).assertValid(etree.fromstring(content))
    assert all(re.search(rb"topografix|garmin\.com", uri) for uri in re.findall(rb'xmlns[:\w]*="(.*?)"', content))
    assert (get(tmp_path).waypoints[0].depth, "color left out" in str(report)) == (3.0, True)


def test_geocaches_keep_their_layout(shared, tmp_path):
    handheld(tmp_path, empty=True)
    before = files_in(tmp_path)
    (cache,) = garmin.read(shared / "samples/gpx/geocache.gpx").waypoints
    caches = [cache, replace(cache, name="GC1234", position=place(1))]
    put(tmp_path, waypoints=caches)
    (root,) = map(etree.fromstring, added(before, tmp_path).values())
    assert (root.tag, root.get("version")) == ("{http://www.topografix.com/GPX/1/0}gpx", "1.0")
    assert len({one.get("id") for one in root.findall("{*}wpt/{*}cache")}) == 2
    original = etree.parse(shared / "samples/gpx/geocache.gpx").find("{*}wpt")
    assert [one.tag for one in root[0].iter()] == [one.tag for one in original.iter()]
    assert not put(tmp_path, waypoints=caches).sent


def test_a_watch_gets_a_geocache_once(shared, tmp_path):
    unit, caches = watch(tmp_path, empty=True), garmin.read(shared / "samples/gpx/geocache.gpx").waypoints
    put(tmp_path, waypoints=caches)
    unit.restart()
    assert put(tmp_path, waypoints=caches).unchanged == {"waypoints": 1}


def test_overwrite_changes_no_file_and_says_so(tmp_path):
    handheld(tmp_path, empty=True)
    put(tmp_path, **TRIP)
    before = files_in(tmp_path)
    report = put(tmp_path, waypoints=[replace(HUT, comment="Closed")], overwrite=True)
    assert (actions(report), added(before, tmp_path)) == (["omitted"], {})
    report = put(tmp_path, waypoints=[replace(HUT, position=place(9))], routes=[route("Tour", 3)], overwrite=True)
    assert (actions(report), len(added(before, tmp_path))) == (["kept", "renamed"], 1)
    assert "no file on the unit is ever changed" in str(report)
    assert sorted(one.name for one in get(tmp_path).routes) == ["Tour", "Tour 2"]


def test_a_dry_run_writes_nothing(tmp_path):
    handheld(tmp_path)
    before = files_in(tmp_path)
    assert (put(tmp_path, **TRIP, dry_run=True).sent.total(), added(before, tmp_path)) == (5, {})


def test_a_watch_takes_courses_workouts_and_places(tmp_path):
    unit = watch(tmp_path, empty=True)
    data = TRIP | {"workouts": [WORKOUT], "waypoints": [Waypoint("A name beyond fifteen letters", place(3))]}
    before = files_in(tmp_path)
    assert put(tmp_path, **data).sent == {"waypoints": 1, "workouts": 1, "courses": 2}
    assert {name.rpartition("/")[0] for name in added(before, tmp_path)} == {"GARMIN/NEWFILES"}
    assert not put(tmp_path, **data).sent
    assert unit.contents().counts() == {"waypoints": 1, "workouts": 1, "courses": 2}
    assert not list(tmp_path.glob("GARMIN/NEWFILES/*"))
    assert not put(tmp_path, **data).sent


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("edge-705", r"Garmin/Courses/\w+\.tcx"),
        ("forerunner-920xt", r"GARMIN/NEWFILES/\w+\.fit"),
        ("fenix-3", r"GARMIN/NEWFILES/\w+\.fit"),
    ],
)
def test_real_units_get_courses_where_they_declare(shared, tmp_path, name, pattern):
    before = files_in(real_copy(shared, name, tmp_path))
    for _ in range(2):
        put(tmp_path, routes=TRIP["routes"], as_course=True)
        ((path, _),) = added(before, tmp_path).items()
    assert re.fullmatch(pattern, path)
    assert len(garmin.read(tmp_path / path).courses[0].track.points) == 5


def test_a_unit_that_takes_nothing(shared, tmp_path):
    with pytest.raises(garmin.UnsupportedError, match="It takes nothing"):
        put(real_copy(shared, "forerunner-110", tmp_path), **TRIP)


@pytest.mark.parametrize("mishap", ["full", "fills up", "read-only", "gone", "failing"])
def test_a_drive_that_takes_no_file_keeps_no_stub(tmp_path, monkeypatch, mishap):
    gps = garmin.connect(handheld(tmp_path, empty=True).folder)
    gps.put(Collection(**TRIP), dry_run=True)  # Which loads the modules.
    if mishap == "full":
        monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(total=10**6, free=100))
    elif mishap == "read-only":
        monkeypatch.setattr(os, "statvfs", lambda path: SimpleNamespace(f_flag=os.ST_RDONLY))
    elif mishap == "gone":
        shutil.rmtree(tmp_path / "Garmin")
    elif mishap == "failing":
        monkeypatch.setattr(os, "fsync", lambda file: os.write(file, b"\0"))
    before, cause = set(tmp_path.rglob("*")), {"fills up": "disk", "failing": "did not read back"}.get(mishap, mishap)
    with disk_full_at(100 if mishap == "fills up" else 2**30), pytest.raises(garmin.GarminError, match=cause):
        gps.put(Collection(**TRIP))
    assert set(tmp_path.rglob("*")) == before


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs POSIX")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_kill_at_each_step(tmp_path, monkeypatch):
    unit = watch(tmp_path / "unit", empty=True).folder
    before, data, outcomes = files_in(unit), {"waypoints": [HUT], "routes": [route("Tour", 3)]}, set()
    put(shutil.copytree(unit, tmp_path / "whole"), **data)
    whole = added(before, tmp_path / "whole")

    def upload(folder, step):
        """Until it has checked for room, an upload only reads."""
        monkeypatch.setattr("garmin.drive.upload.check_room", lambda *_: die_at(step))
        put(folder, **data)

    for step in count():
        killed = shutil.copytree(unit, tmp_path / str(step))
        status = in_child(partial(upload, killed, step))
        new = added(before, killed)
        seen = {name: content for name, content in new.items() if name.endswith((".gpx", ".fit"))}
        assert seen.items() <= whole.items()
        if (outcome := (len(seen), len(new) - len(seen))) not in outcomes:
            put(killed, **data)
            assert added(before, killed) == whole
        outcomes.add(outcome)
        if status != -signal.SIGKILL:
            break
    assert (status, outcomes) == (0, {(0, 0), (0, 1), (1, 0), (1, 1), (2, 0)})  # Whole files, and hidden drafts.


def test_drafts_of_any_name_and_folder_go_with_the_next_upload(tmp_path):
    unit = watch(tmp_path, empty=True).folder
    before = files_in(lay(unit, {"GARMIN/NEWFILES/.own.tmp": b"the unit's"}))
    lay(unit, {"GARMIN/ACTIVITY/.2024.FIT.0123abcd.tmp": b".F", "GARMIN/NEWFILES/.SETTINGS.FIT.0123abcd.tmp": b".F"})
    put(unit, waypoints=[HUT])
    assert [name[-4:] for name in added(before, unit)] == [".gpx"]


def test_the_course_limits_that_a_unit_states(tmp_path):
    unit = watch(tmp_path, empty=True).folder
    limits = {"MaxCourses": 1, "MaxCourseLaps": 2, "MaxCoursePoints": 3, "MaxCourseTrackPoints": 10}
    stated = "".join(f"<{tag}>{number}</{tag}>" for tag, number in limits.items())
    extension = f'<Extensions><CourseLimits xmlns="urn:any">{stated}</CourseLimits></Extensions></Device>'
    edit(unit / "GARMIN/GarminDevice.xml", b"</Device>", extension.encode())
    report = put(unit, routes=[route("Long", 20), route("More", 3)])
    (course,) = garmin.read(*unit.glob("GARMIN/NEWFILES/*")).courses
    assert (len(course.track.points), len(course.points)) == (10, 3)
    assert [note.name for note in report.notes if note.action == "omitted"] == ["More"]
    assert not put(unit, routes=[route("Long", 20)]).sent


def test_a_course_on_the_date_line_is_sent_once(tmp_path):
    unit = watch(tmp_path, empty=True).folder
    line = garmin.Track("Taveuni", [[garmin.TrackPoint(Position(-16.8, east)) for east in (179.99, 180)]])
    assert [put(unit, tracks=[line]).sent for _ in range(2)] == [{"courses": 1}, {}]
    assert line.points[1].position.longitude == 180


def test_a_workout_for_another_sport_is_another_workout(tmp_path):
    watch(tmp_path, empty=True)
    sports = [garmin.Sport.RUNNING, garmin.Sport.BIKING] * 2
    assert [put(tmp_path, workouts=[replace(WORKOUT, sport=sport)]).sent.total() for sport in sports] == [1, 1, 0, 0]


def test_a_route_with_other_names_for_its_points_is_told(tmp_path):
    handheld(tmp_path, empty=True)
    names = [" Old\tmill ", "", "A\x01b  c\n", "No\xa0break"]
    first = garmin.Route("Tour", [Waypoint(name, place(number)) for number, name in enumerate(names)])
    renamed = replace(first, points=[replace(first.points[0], name="Start"), *first.points[1:]])
    put(tmp_path, routes=[first])
    reports = [put(tmp_path, routes=[one]) for one in (first, renamed)]
    assert [(report.sent, actions(report)) for report in reports] == [({}, []), ({}, ["kept"])]
    assert actions(put(tmp_path, routes=[renamed], overwrite=True)) == ["omitted"]


def test_a_watch_that_cuts_names_alike_gets_each_place_once(tmp_path):
    unit, names = watch(tmp_path, empty=True), ["Car park by the river", "Car park by the station", "Ж" * 12]
    points = [Waypoint(name, place(number)) for number, name in enumerate(names)]
    put(tmp_path, waypoints=points)
    unit.restart()
    put(tmp_path, waypoints=[Waypoint("A long name that waits in its file", place(9))])
    again = put(tmp_path, waypoints=points)
    assert (again.sent, again.unchanged) == ({}, {"waypoints": 3})


def test_each_of_two_waypoints_of_one_name_is_known_though_rounded(tmp_path):
    handheld(tmp_path, empty=True)
    huts = [Waypoint("Hut", Position(north, 8)) for north in (47.000005, 48.000005)]
    garmin.write(Collection(huts), tmp_path / "Garmin/GPX/huts.gpx")
    rounded = [Waypoint("Hut", Position(north, 8)) for north in (47.000004, 48.000006)]
    assert put(tmp_path, waypoints=rounded).unchanged == {"waypoints": 2}
