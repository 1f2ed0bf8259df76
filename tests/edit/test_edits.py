"""Choosing, cutting, splitting, converting, thinning and reversing."""

import copy
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest

from garmin import (
    Activity,
    Collection,
    CoursePointType,
    DataError,
    Position,
    Remedy,
    Route,
    Track,
    TrackPoint,
    Waypoint,
    edit,
    read,
    write,
)
from garmin.edit.kinds import as_route
from garmin.edit.thinning import split_track
from garmin.model import CoursePoint
from garmin.model.courses import as_course
from garmin.simulator import Simulator
from tests.edit.logs import START, of, point, points_of, track

ZURICH = ZoneInfo("Europe/Zurich")
WATCH = Simulator("forerunner305").contents()


def line(*positions):
    return Track("", [[TrackPoint(Position(*position)) for position in positions]])


def at_hours(*hours, start=START):
    return of(Track("ACTIVE LOG", [[replace(point(hour), time=start + timedelta(hours=hour)) for hour in hours]]))


def sizes(collection):
    return [[len(segment) for segment in one.segments] for one in collection.tracks]


@pytest.mark.parametrize(
    ("patterns", "found"),
    [
        (["camp*"], ["Camp 1", "CAMP [2]"]),
        (["camp [2]"], ["CAMP [2]"]),
        (["hütte", "c??? 1"], ["Camp 1", "HU\u0308TTE"]),
    ],
)
def test_names(patterns, found):
    data = Collection([Waypoint(name, Position(1, 1)) for name in ("Camp 1", "CAMP [2]", "HU\u0308TTE")])
    assert [one.name for one in edit.named(data, *patterns).waypoints] == found


def test_a_track_that_comes_back_gets_a_new_segment():
    assert sizes(edit.within(of(line((1, 1), (1, 2), (5, 5), (2, 2))), 0, 0, 2, 2)) == [[2, 1]]


def test_across_the_180th_meridian():
    data = of(line((0, 178), (0, 179.99), (0, 180), (0, -180), (0, -179.99), (0, -178), (0, 0)))
    assert points_of(edit.within(data, 179, -1, -179, 1)) == points_of(data)[1:5]
    assert points_of(edit.near(data, (0, 180), 5000)) == points_of(data)[1:5]
    assert points_of(edit.within(data, 179, -1, 180, 1)) == points_of(data)[1:4]
    assert edit.within(data, -180, -90, 180, 90) == data


def test_a_route_is_chosen_whole():
    route = Route("", [Waypoint("A", Position(1, 1)), Waypoint("B", Position(9, 9))])
    assert edit.near(Collection(routes=[route]), (1, 1), 10).routes == [route]
    assert not edit.near(Collection(routes=[route]), (5, 5), 10)


def test_a_date_is_the_whole_local_day_even_of_25_hours():
    day = date(2024, 10, 27)
    data = at_hours(*range(-1, 27), start=datetime(2024, 10, 26, 22, tzinfo=UTC))
    assert points_of(edit.between(data, day, day, zone=ZURICH)) == points_of(data)[1:26]
    assert sizes(edit.between(data, None, day, zone=ZURICH)) == [[26]]
    assert sizes(edit.split_at(data, "day", zone=ZURICH)) == [[1], [25], [2]]


def test_a_point_without_a_time_goes_with_the_one_before():
    data = of(Track("", [[point(0), point(1, timed=False), point(2), point(3, timed=False)]]), track([7], timed=False))
    assert points_of(edit.between(data, point(2).time)) == points_of(data)[2:4]


def test_a_track_that_two_sports_share_is_taken_once():
    sports = [Activity(track=track(span, name="")) for span in (range(3), range(3, 6))]
    session = Collection(tracks=[track(range(6), name="")], activities=sports)
    assert points_of(edit.as_tracks(session)) == session.tracks[0].points


@pytest.mark.parametrize("richer", [Track("", [[point(0, altitude=500)]]), track([0], name="", description="Windy")])
def test_a_track_that_says_more_than_its_activity_is_written_too(tmp_path, richer):
    data = Collection(tracks=[richer], activities=[Activity(track=track([0], name=""))])
    write(data, tmp_path / "run.gpx")
    first, _ = read(tmp_path / "run.gpx").tracks
    assert (first.description, first.points[0].altitude) == (richer.description, richer.points[0].altitude)


def test_an_activity_that_is_cut_loses_its_laps(caplog):
    run = WATCH.activities[0]
    assert edit.between(WATCH, date(2024, 6, 15), date(2024, 6, 15), zone=UTC).activities == [run]
    (part,) = edit.between(WATCH, None, run.track.points[30].time).activities
    assert (part.laps, part.track.points, "laps are left out" in caplog.text) == ([], run.track.points[:31], True)


def test_trips_are_named_by_their_dates():
    trips = edit.split_at(at_hours(0, 6, 13, 14, 30), timedelta(hours=6), zone=UTC)
    assert [one.name for one in trips.tracks] == ["2024-06-15", "2024-06-15 #2", "2024-06-16"]
    assert sizes(trips) == [[2], [2], [1]]
    assert edit.split_at(at_hours(0), "day", zone=timezone(timedelta(hours=-9))).tracks[0].name == "2024-06-14"


def test_a_trip_that_came_as_several_logs_is_one_track():
    saved = track(range(3), name="PLAN", timed=False)
    trips = edit.split_at(of(track(range(3)), track(range(5, 9), name="ACTIVE LOG 001"), saved), "day", zone=UTC)
    assert trips == of(track(range(3), range(5, 9), name="2024-06-15"), saved)


def test_a_route_is_made_of_the_turns():
    east = [(50 + step % 2 * 3e-5, 10 + step / 1000) for step in range(21)]
    north = [(50 + step / 1000, 10.02) for step in range(1, 21)]
    (route,) = edit.as_routes(of(line(*east, *north))).routes
    assert [one.position for one in route.points] == [east[0], east[-1], north[-1]]


def test_a_table_becomes_a_track_that_can_be_split():
    table = edit.as_waypoints(at_hours(0, 1, 30))
    assert (len(table.waypoints), points_of(edit.as_tracks(table))) == (3, points_of(at_hours(0, 1, 30)))
    assert sizes(edit.Edits(as_kind="tracks", split_at="day", zone=UTC).apply(table)) == [[2], [1]]
    assert str(Remedy("edit", "as", "tracks")) == f"garmin.edit.{edit.as_tracks.__name__}()"


def test_waypoints_beside_a_line_stay_waypoints():
    converted = edit.as_tracks(WATCH)
    assert (converted.waypoints, len(converted.tracks), converted.routes) == (WATCH.waypoints, 5, [])


def test_thinning_keeps_the_shape():
    data = of(line((0, 0), (0, 1), (0, 2), (1, 2), (2, 2)))
    assert edit.thin(data, 3) == of(line((0, 0), (0, 2), (2, 2)))
    thinned = edit.thin(WATCH, 5)
    lines = [*thinned.routes, *thinned.tracks, thinned.activities[0].track, thinned.courses[0].track]
    assert {len(one.points) for one in lines} == {5}


def test_the_details_of_a_segment_stay_with_it_when_a_track_is_thinned_or_cut_into_parts():
    def details(*notes):
        return {"gpx": {"parts": {str(number): [note] for number, note in enumerate(notes)}}}

    whole = track([], range(5), range(10, 15), extras=details("empty", "first", "second"))
    assert edit.thin(of(whole), 4).tracks[0].extras == details("first", "second")
    assert [part.extras for part in split_track(whole, 6)] == [details("first", "second"), details("second")]


def test_a_route_made_of_a_course_names_each_cue_once():
    course = as_course(line((0, 0), (0, 1), (0, 2), (0, 1), (0, 0)))
    times = [one.time for one in course.track.points]
    course.points = [
        CoursePoint(name="Beside", position=Position(0.0001, 0)),
        CoursePoint(name="Turn", time=times[2]),
        CoursePoint(name="Water", time=times[2], position=Position(0.0001, 2)),
        CoursePoint(name="Way back", time=times[3], position=Position(0, 1)),
    ]
    stops = [(one.name, one.position.longitude) for one in as_route(course).points]
    assert stops == [("Beside", 0), ("", 1), ("Turn", 2), ("Water", 2), ("Way back", 1), ("", 0)]


def test_a_reversed_route_keeps_its_roads():
    bends = (Position(1.1, 1), Position(1.2, 1))
    start = Waypoint("A", Position(1, 1), path=bends, leg_duration=60)
    data = Collection(routes=[Route("", [start, Waypoint("B", Position(2, 1), arrives_by="High Street")])])
    first, last = edit.reverse(data).routes[0].points
    assert (first.name, first.path, first.leg_duration, last.arrives_by) == ("B", bends[::-1], 60, "High Street")
    assert edit.reverse(edit.reverse(data)) == data


def test_a_reversed_track_and_course(caplog):
    data = of(track(range(3), range(5, 9)))
    back = points_of(edit.reverse(data))
    assert [one.position for one in back] == [one.position for one in reversed(points_of(data))]
    assert [(one.time - START).seconds for one in back] == [0, 10, 20, 30, 60, 70, 80]
    assert "not as recorded" in caplog.text
    assert edit.reverse(edit.reverse(data)) == data
    stops = [Waypoint(name, point(number).position) for number, name in enumerate(["", "Turn", "", ""])]
    course = as_course(Route("", stops))
    course.points[0].point_type = CoursePointType.LEFT
    (turned,) = edit.reverse(Collection(courses=[course])).courses
    times = [one.time for one in turned.track.points]
    assert (times, turned.points[0].time, turned.points[0].point_type) == (
        sorted(times),
        times[2],
        CoursePointType.RIGHT,
    )


@pytest.mark.parametrize(
    "edits",
    [
        {"names": ["*o*"]},
        {"near": (51.77, 10.65, 900)},
        {"time": (START + timedelta(minutes=5), None)},
        {"split_at": timedelta(seconds=30)},
        *({"as_kind": kind} for kind in ("waypoints", "routes", "tracks")),
        {"reverse": True},
        {"max_points": 4},
    ],
)
def test_nothing_changes_in_place(edits):
    data = copy.deepcopy(WATCH)
    assert edit.Edits(**edits).apply(data) != WATCH
    assert data == WATCH


@pytest.mark.parametrize(
    "call",
    [
        lambda: edit.within(WATCH, 0, 5, 1, 4),
        lambda: edit.near(WATCH, (91, 0), 1),
        lambda: edit.near(WATCH, (0, 0), -1),
        lambda: edit.between(WATCH, date(2024, 2, 1), date(2024, 1, 1)),
        lambda: edit.split_at(WATCH, "week"),
        lambda: edit.thin(WATCH, 1),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(DataError):
        call()
