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
    assert "features[1]: skipped a feature: it has no geometry" in caplog.text
    assert "outline of 1 polygon" in caplog.text
    assert parsed(json.dumps(parts[0])).summary() == "2 waypoints"


def test_a_position_out_of_range_is_an_error():
    with pytest.raises(FormatError, match=r"features\[1\]: latitude 95 .* swapped"):
        parsed(document(feature("Point", [1, 2]), feature("Point", [47, 95])))
    with pytest.raises(FormatError, match=r"are not degrees.* crs="):
        parsed(document(feature("Point", [525729, 5233003])))


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (feature("LineString", [1, 2]), "1 is not a position"),
        (feature("Circle", [1, 2]), "'Circle' is not a type"),
        (feature("Point", [None, None], name="Hut"), "skipped the feature 'Hut'"),
        ("junk", "'junk' is not an object"),
    ],
)
def test_a_bad_feature_is_skipped_and_named(bad, message):
    told = []
    assert parsed(document(feature("Point", [1, 2]), bad), on_notice=told.append).summary() == "1 waypoint"
    assert "features[1]" in told[0]
    assert message in told[0]
    assert told[0].partial


def test_a_bad_vertex_does_not_shift_the_times():
    times = [None, "2024-05-01T11:00:00Z", "2024-05-01T12:00:00Z"]
    (track,) = parsed(document(feature("LineString", [[1, 2, "high"], [], [3, 4]], coordTimes=times))).tracks
    assert [(point.position, point.time) for point in track.points] == [((2, 1), None), ((4, 3), NOON)]


@pytest.mark.parametrize("key", ["NAME", "Site", "site_name", "STATIONNAME", "label", "name:en", "Nom"])
def test_names_under_the_usual_attributes(key):
    given = {"id": 7, "filename": "a.jpg", "name": None} | {key: "Hut"}
    assert parsed(document(feature("Point", [1, 2], **given))).waypoints[0].name == "Hut"


@pytest.mark.parametrize(
    "member",
    [
        {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::27700"}},
        {"type": "EPSG", "properties": {"code": 27700}},
        {"type": "link", "properties": {"href": "http://www.opengis.net/def/crs/EPSG/0/27700"}},
    ],
)
def test_a_declared_system_is_honoured_and_not_written_back(member, caplog):
    held = parsed(
        json.dumps({"type": "FeatureCollection", "crs": member, "features": [feature("Point", [216671, 771282])]})
    )
    assert held.waypoints[0].position == pytest.approx((56.79685, -5.00361), abs=1e-5)
    assert "accuracy of about" in caplog.text
    assert b"crs" not in written(held, "geojson")


def test_what_describes_the_file_is_kept_or_counted(caplog):
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [1, 2, 3, 1714550400]}}
    held = parsed(json.dumps({"type": "FeatureCollection", "name": "Huts", "features": [point]}))
    assert "skipped the numbers after the altitude in 1 feature" in caplog.text
    assert json.loads(written(held, "geojson"))["name"] == "Huts"
    written(held, "gpx")
    assert "the GeoJSON metadata of 1 file" in caplog.text


def test_a_second_height_is_kept_and_pointed_out(caplog):
    held = parsed(document(feature("Point", [1, 2, 0], ele=1500), feature("Point", [1, 2, 12], ele=12)))
    kept = {"geojson": {"properties": {"ele": 1500}}}
    assert [(point.altitude, point.extras) for point in held.waypoints] == [(0, kept), (12, None)]
    assert "not used for a position, height or time: 'ele'" in caplog.text
    assert parsed(written(held, "geojson")) == held
