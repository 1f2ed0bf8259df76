import base64
from contextlib import suppress

import openlr as peer
import pytest
from hypothesis import given
from hypothesis import strategies as st

from garmin import DataError, FormatError, Position, openlr
from tests.openlr.cases import PAPER_CIRCLE, PAPER_LINE, PAPER_POINT, sent

HERE = Position(49.6, 6.1)
SIZE_FIELDS = {"name", "source", "base64", "size", "version", "encoder_input"}


def lon_lat(position):
    return pytest.approx([position.longitude, position.latitude], abs=2e-7)


def road(point):
    return {"frc": point.road_class, "fow": point.form, "bearing_sector": point.bearing / 11.25 - 0.5}


def points(reference):
    found = [
        {"lon": pytest.approx(point.position[1], abs=2e-7), "lat": pytest.approx(point.position[0], abs=2e-7)}
        | road(point)
        for point in reference.points
    ]
    for values, point in zip(found[:-1], reference.points, strict=False):
        values |= {"lfrcnp": point.lowest_class, "dnp_bucket": pytest.approx(point.distance / 58.6 - 0.5)}
    return found


def bucket(offset):
    return pytest.approx(offset.amount * (256 if offset.relative else 1 / 58.6) - 0.5) if offset.amount else None


def values_of(reference):
    """A reference in the terms of the vectors."""
    match reference:
        case openlr.Line(_, start, end):
            offsets = {"pos_offset_bucket": bucket(start), "neg_offset_bucket": bucket(end)}
            return {"type": "line", "points": points(reference)} | offsets
        case openlr.ClosedLine():
            return {"type": "closed_line", "points": points(reference)[:-1], "last_line": road(reference.points[-1])}
        case openlr.PointAlongLine(_, offset, side, orientation):
            rest = {"pos_offset_bucket": bucket(offset), "side_of_road": side, "orientation": orientation}
            return {"type": "point_along_line", "points": points(reference)} | rest
        case openlr.PointWithAccess(position, access):
            return values_of(access) | {"type": "poi_with_access_point", "poi": lon_lat(position)}
        case openlr.GeoCoordinate(position):
            return {"type": "geo_coordinate", "point": lon_lat(position)}
        case openlr.Circle(centre, radius):
            return {"type": "circle", "centre": lon_lat(centre), "radius_m": radius}
        case openlr.Rectangle(low, high):
            return {"type": "rectangle", "lower_left": lon_lat(low), "upper_right": lon_lat(high)}
        case openlr.Grid(cell, columns, rows):
            return values_of(cell) | {"type": "grid", "columns": columns, "rows": rows}
        case openlr.Polygon(corners):
            return {"type": "polygon", "corners": [lon_lat(corner) for corner in corners]}


def test_vectors_decode_to_their_values_and_encode_to_their_bytes(vectors):
    assert len(vectors) == 46
    for vector in vectors:
        reference = openlr.from_base64(vector["base64"])
        assert {key: vector[key] for key in vector.keys() - SIZE_FIELDS} == values_of(reference), vector["name"]
        assert (openlr.to_base64(reference) == vector["base64"]) == (vector["version"] == 3), vector["name"]


def test_circles_and_coordinates_encode_from_degrees(vectors):
    given_degrees = [v for v in vectors if "encoder_input" in v and v["type"] in ("circle", "geo_coordinate")]
    assert len(given_degrees) == 10
    for vector in given_degrees:
        longitude, latitude, *radius = vector["encoder_input"]
        reference = (openlr.Circle if radius else openlr.GeoCoordinate)(Position(latitude, longitude), *radius)
        assert openlr.to_base64(reference) == vector["base64"]


@given(st.floats(-89, 89).filter(lambda x: abs(x) > 1e-4), st.floats(-179, 179).filter(lambda x: abs(x) > 1e-4))
def test_another_implementation_reads_our_coordinates(latitude, longitude):
    point = peer.binary_decode(openlr.to_base64(openlr.GeoCoordinate(Position(latitude, longitude)))).point
    assert (point.lat, point.lon) == pytest.approx((latitude, longitude), abs=1.1e-5)


@pytest.mark.parametrize("corner", [Position(90, 180), Position(-90, -180)])
def test_the_ends_of_the_earth_keep_their_sign(corner):
    assert sent(openlr.GeoCoordinate(corner)).position == pytest.approx(corner, abs=4e-5)


@pytest.mark.parametrize("text", [f" {PAPER_POINT}\n", PAPER_POINT.rstrip("="), PAPER_POINT.replace("/", "_")])
def test_loosely_copied_base64(text):
    assert openlr.to_base64(openlr.from_base64(text)) == PAPER_POINT


def test_a_line_of_any_other_size_is_refused():
    data = base64.b64decode(PAPER_LINE)
    for other in [*(data[:size] for size in range(len(data))), data + b"\0", data + b"\0\0"]:
        with pytest.raises(FormatError, match=r"cut off|empty"):
            openlr.from_bytes(other)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("not base64!", "not base64"),
        ("Ünïcode", "not base64"),
        ("/wRbYyNGuw==", "0xFF"),
        ("IwRbY39Guw==", "latitude 178"),
        ("AwRbYyNGuwA=", "radius 0"),
        (PAPER_CIRCLE[:-1] + "AAAAA", "radius is cut off or too long"),
        ("QwRbICNGef7AAH0=", "not west"),
        ("QwRbICNGeQBKAB8AAQAD", "2 to 65535"),
        ("EwRbHSNGdQFiAA8=", "three different corners"),
        ("CwmTaSVYpTPZCP4a/5UjYcjI", "offsets together"),
    ],
)
def test_damage_is_named(text, complaint):
    with pytest.raises(FormatError, match=complaint):
        openlr.from_base64(text)


@given(st.sampled_from(b"\x0a\x0b\x23\x2b\x03\x43\x13\x5b"), st.binary(min_size=6, max_size=24))
def test_any_bytes_give_a_reference_or_a_format_error(status, rest):
    with suppress(FormatError):
        reference = openlr.from_bytes(bytes([status]) + rest)
        assert type(sent(reference)) is type(reference)


@pytest.mark.parametrize(
    ("corners", "complaint"),
    [([(0, 179.9), (0, -179.9), (0.1, 179.9)], "antimeridian"), ([(0, 0), (0, 0.4), (0.1, 0)], "degrees apart")],
)
def test_steps_that_binary_cannot_hold(corners, complaint):
    with pytest.raises(FormatError, match=complaint):
        openlr.to_bytes(openlr.Polygon(tuple(Position(*corner) for corner in corners)))


def test_rounding_errors_do_not_add_up():
    corners = (*(Position(48 + step * 0.001004, 15) for step in range(200)), Position(48.1, 15.1))
    assert max(map(Position.distance_to, corners, sent(openlr.Polygon(corners)).corners)) < 2.5


def test_rules_hold_for_references_made_in_code():
    point = openlr.ReferencePoint(HERE, 3, openlr.FormOfWay.OTHER, 0, 3, 100)
    for complaint, make in {
        "crosses itself": lambda: openlr.Polygon(tuple(map(Position, (0, 1, 0, 1), (0, 1, 1, 0)))),
        "two reference points": lambda: openlr.Line((point,)),
        "longer than its leg": lambda: openlr.Line((point, point), openlr.Offset(101)),
        "15001 m": lambda: openlr.ReferencePoint(HERE, 3, openlr.FormOfWay.OTHER, 0, 3, 15001),
        "more than 15000 m": lambda: openlr.PointWithAccess(Position(50, 6), openlr.PointAlongLine((point, point))),
    }.items():
        with pytest.raises(DataError, match=complaint):
            make()
