from types import SimpleNamespace

import pytest

from garmin import Activity, Collection, DataError, Position, Route, Track, TrackPoint, Waypoint
from garmin.formats.geojson import from_geo_interface
from tests.formats.navigation_data import NOON, trip

HUT = Position(47.25, 9.34)


def test_longitude_comes_first():
    assert HUT.__geo_interface__ == {"type": "Point", "coordinates": (9.34, 47.25)}
    assert Waypoint("Hut", HUT, altitude=1520, time=NOON).__geo_interface__ == {
        "type": "Feature",
        "properties": {"name": "Hut", "time": "2024-05-01T12:00:00Z"},
        "geometry": {"type": "Point", "coordinates": [9.34, 47.25, 1520]},
    }
    assert TrackPoint(None, NOON).__geo_interface__["geometry"] is None


def test_there_and_back():
    assert from_geo_interface(trip()) == trip()
    assert from_geo_interface(trip().waypoints) == Collection(trip().waypoints)


def test_lines_are_as_geometry_libraries_demand():
    track = Track("Walk", [[TrackPoint(HUT, altitude=5), TrackPoint(None)], [], [TrackPoint(HUT), TrackPoint(HUT)]])
    assert track.__geo_interface__["geometry"]["coordinates"] == [[[9.34, 47.25]] * 2] * 2
    assert from_geo_interface(track).tracks[0].points[0].altitude == 5
    assert Route("R", [Waypoint("A", HUT)]).__geo_interface__["geometry"]["coordinates"] == [[9.34, 47.25]] * 2
    (feature,) = Collection(activities=[Activity(name="Run", track=track)]).__geo_interface__["features"]
    assert feature["properties"]["name"] == "Run"


def test_the_system_of_another_librarys_object_is_honoured():
    frame = SimpleNamespace(__geo_interface__={"type": "Point", "coordinates": (525729, 5233003)}, crs="EPSG:32632")
    assert from_geo_interface(frame).waypoints[0].position == pytest.approx(HUT, abs=1e-4)
    assert from_geo_interface(frame, crs="EPSG:32633").waypoints[0].position.longitude == pytest.approx(15.34, abs=1e-4)


@pytest.mark.parametrize("thing", [7, "POINT (1 2)", [HUT, None]])
def test_other_objects_are_refused(thing):
    with pytest.raises(DataError, match="has no __geo_interface__"):
        from_geo_interface(thing)
