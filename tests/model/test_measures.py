import pytest

from garmin import Lap, Position, Route, Track, TrackPoint, Waypoint
from garmin.model import measures
from tests.formats.training_data import at


@pytest.mark.parametrize(
    ("altitudes", "metres"),
    [([], 0), ([5, 6, 5, 7, 5], 0), ([0, 1, 2, 3, 4], 4), ([9, 8, 20, 19, None, 21, 10, 15], 18), ([9, 0], 0)],
)
def test_ascent_passes_over_noise(altitudes, metres):
    assert measures.ascent(altitudes) == metres


def test_gaps_do_not_count():
    points = [TrackPoint(Position(degrees, 0), at(degrees * 60), degrees * 10) for degrees in (0, 1, 5, 7)]
    track = Track(segments=[points[:2], [], [points[2], TrackPoint(None), points[3]]])
    assert measures.length(track) == pytest.approx(333_585, abs=1)
    assert (measures.climb(track), measures.duration(track)) == (30, 180)
    assert (measures.climb(Track()), measures.duration(Track())) == (None, None)


def test_a_route_is_as_long_as_its_road():
    route = Route("", [Waypoint("", Position(0, 179.5), path=(Position(0, -179.5),)), Waypoint("", Position(0, 179.5))])
    assert measures.route_length(route) == pytest.approx(222_390, abs=1)


def test_longer_laps_weigh_more():
    laps = [Lap(duration=30, average_heart_rate=100), Lap(duration=10, average_heart_rate=140), Lap(duration=99)]
    assert measures.lap_average(laps, "average_heart_rate") == 110
