from copy import deepcopy
from datetime import UTC, datetime, timedelta

import pytest

from garmin import Position, Route, Track, TrackPoint, Waypoint
from garmin.model.courses import START, as_course

NOON = datetime(2024, 5, 1, 12, tzinfo=UTC)
A, B, C, D = (Position(50 + step / 100, 8) for step in range(4))


def test_a_route_is_followed_along_its_road():
    stops = [Waypoint("Home", A, path=(A, B, C), time=NOON), Waypoint("", C), Waypoint("Top", D, altitude=300)]
    course = as_course(Route("Up", stops))
    points = course.track.points
    assert [point.position for point in points] == [A, B, C, D]
    assert [point.distance for point in points] == pytest.approx([0, 1112, 2224, 3336], abs=1)
    assert [(point.time - START).total_seconds() for point in points] == [0, 400, 801, 1201]
    assert [(cue.name, cue.time, cue.altitude) for cue in course.points] == [
        ("Home", START, None),
        ("Top", points[-1].time, 300),
    ]
    (lap,) = course.laps
    assert (course.name, lap.start, lap.end, lap.duration, lap.distance) == ("Up", A, D, 1201, points[-1].distance)


def test_points_in_one_place_get_times_of_their_own():
    course = as_course(Route("", [Waypoint(name, A) for name in "abc"]))
    assert [cue.time for cue in course.points] == [START + timedelta(seconds=second) for second in range(3)]


def test_a_timed_track_keeps_its_times_and_segments_and_is_left_alone():
    later = NOON + timedelta(minutes=9)
    track = Track("Run", [[TrackPoint(None, NOON), TrackPoint(A, NOON)], [], [TrackPoint(B, later)]])
    before = deepcopy(track)
    course = as_course(track)
    assert [[point.time for point in segment] for segment in course.track.segments] == [[NOON], [later]]
    assert track == before


@pytest.mark.parametrize("second", [None, NOON - timedelta(hours=1), NOON.replace(year=4096)])
def test_times_that_a_unit_cannot_follow_are_replaced(second):
    course = as_course(Track("", [[TrackPoint(A, NOON), TrackPoint(B, second)]]))
    assert [point.time for point in course.track.points] == [START, START + timedelta(seconds=400)]


def test_an_empty_line_is_an_empty_course():
    course = as_course(Route("Nothing"))
    assert (course.name, course.laps, course.track.points) == ("Nothing", [], [])
