import json

import pytest
from hypothesis import given

from garmin import FormatError, Position, Waypoint
from tests.formats.navigation_data import NOON, navigation, notices, parsed, trip, written


def feature(kind, coordinates, **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}


def document(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


@given(navigation())
def test_round_trip(collection):
    assert parsed(written(collection, "geojson")) == collection


def test_every_field_survives_without_a_notice():
    assert parsed(written(trip(), "geojson")) == trip()
    assert not notices(trip(), "geojson")


def test_longitude_comes_first_and_a_route_follows_the_road():
    waypoint, _, route, track = (item["geometry"] for item in json.loads(written(trip(), "geojson"))["features"])
    assert waypoint == {"type": "Point", "coordinates": [8.548056, 47.458056, 432.5]}
    assert route["coordinates"][1:] == [[8.55, 47.45], [8.56, 47.42], [8.5, 47.4]]
    assert (track["type"], list(map(len, track["coordinates"]))) == ("MultiLineString", [3, 2])


def test_other_programs_properties_are_understood_or_kept():
    theirs = feature("Point", ["8.5", 47], Title=7, desc=None, ele=12, color="#f00", tags={"a": [1]}) | {"id": 4}
    held = parsed(document(theirs))
    kept = {"id": 4, "properties": {"color": "#f00", "tags": {"a": [1]}}}
    assert held.waypoints == [Waypoint("7", Position(47, 8.5), altitude=12, extras={"geojson": kept})]
    assert parsed(written(held, "geojson")) == held


@pytest.mark.parametrize(
    "shape", [lambda times: {"coordTimes": times}, lambda times: {"coordinateProperties": {"times": times}}]
)
def test_times_beside_a_line(shape):
    (track,) = parsed(document(feature("LineString", [[1, 2], [3, 4]], **shape(["2024-05-01T12:00:00Z", None])))).tracks
    assert ([point.time for point in track.points], track.extras) == ([NOON, None], None)


def test_times_that_do_not_match_the_line_stay_in_the_extras():
    (track,) = parsed(document(feature("LineString", [[1, 2], [3, 4]], coordTimes=["2024-05-01T12:00:00Z"]))).tracks
    assert track.points[0].time is None
    assert "coordTimes" in track.extras["geojson"]["properties"]


def test_every_type_of_geometry(caplog):
    ring = [[0, 0], [1, 0], [1, 1], [0, 0]]
    parts = [{"type": "MultiPoint", "coordinates": ring[:2]}, {"type": "MultiPolygon", "coordinates": [[ring], [ring]]}]
    several = {"type": "Feature", "properties": None, "geometry": {"type": "GeometryCollection", "geometries": parts}}
    held = parsed(document(several, {"type": "Feature", "geometry": None}))
    assert held.summary() == "2 waypoints and 1 track (8 points)"
    assert "skipped 1 feature without a geometry" in caplog.text
    assert "outline of 1 polygon" in caplog.text
    assert parsed(json.dumps(parts[0])).summary() == "2 waypoints"


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (feature("Point", [47, 95]), "latitude 95"),
        (feature("LineString", [1, 2]), "1 is not a position"),
        (feature("Circle", [1, 2]), "'Circle' is not a type"),
    ],
)
def test_errors_name_the_feature(bad, message):
    with pytest.raises(FormatError, match=rf"features\[1\]: {message}"):
        parsed(document(feature("Point", [1, 2]), bad))


def test_what_describes_the_file_is_kept_or_counted(caplog):
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [1, 2, 3, 1714550400]}}
    held = parsed(json.dumps({"type": "FeatureCollection", "name": "Huts", "features": [point]}))
    assert "skipped the numbers after the altitude in 1 feature" in caplog.text
    assert json.loads(written(held, "geojson"))["name"] == "Huts"
    written(held, "gpx")
    assert "the GeoJSON metadata of 1 file" in caplog.text
