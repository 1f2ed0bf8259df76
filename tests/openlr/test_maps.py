import bz2
import gzip
import json
import sys

import pytest

from garmin import FileError, FormatError, MissingDependencyError, Position, openlr
from garmin.openlr import FormOfWay
from tests.openlr.cases import at, drawn

LINE = {"id": 1, "start": 1, "end": 2, "frc": 2, "fow": 3, "length_m": 80, "shape": [[15, 48], [15.001, 48]]}


def osm(*ways, nodes=range(1, 7), ways_first=False):
    """Ways as their node ids and tags."""
    parts = [
        "".join(f'<node id="{node}" lat="48" lon="{15 + node / 1000}"/>' for node in nodes),
        "".join(
            f'<way id="{number}">'
            + "".join(f'<nd ref="{ref}"/>' for ref in refs)
            + "".join('<tag k="{}" v="{}"/>'.format(*tag.split("=")) for tag in tags.split())
            + "</way>"
            for number, (refs, tags) in enumerate(ways, 1)
        ),
    ]
    body = "".join(parts[::-1] if ways_first else parts)
    return f'<?xml version="1.0" encoding="UTF-8"?><osm version="0.6">{body}</osm>'.encode()


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "map").write_bytes(content)
        return openlr.read_map(tmp_path / "map", **options)

    return read


def links(road_map):
    return [(road.start, road.end) for road in road_map.roads]


@pytest.mark.parametrize(
    ("tags", "road_class", "form", "expected"),
    [
        ("highway=residential", 5, FormOfWay.SINGLE_CARRIAGEWAY, [(1, 3), (3, 1)]),
        ("highway=residential oneway=-1", 5, FormOfWay.SINGLE_CARRIAGEWAY, [(3, 1)]),
        ("highway=motorway", 0, FormOfWay.MOTORWAY, [(1, 3)]),
        ("highway=motorway oneway=no", 0, FormOfWay.MOTORWAY, [(1, 3), (3, 1)]),
        ("highway=primary oneway=yes", 2, FormOfWay.MULTIPLE_CARRIAGEWAY, [(1, 3)]),
        ("highway=trunk_link oneway=yes", 1, FormOfWay.SLIP_ROAD, [(1, 3)]),
        ("highway=tertiary junction=roundabout", 4, FormOfWay.ROUNDABOUT, [(1, 3)]),
        ("highway=footway", 7, FormOfWay.OTHER, [(1, 3), (3, 1)]),
    ],
)
def test_tags(read, tags, road_class, form, expected):
    road_map = read(osm(([1, 2, 3], tags), ([2, 4], "highway=proposed"), ([2, 5], "waterway=stream")))
    assert links(road_map) == expected
    assert {(road.road_class, road.form, round(road.length)) for road in road_map.roads} == {(road_class, form, 149)}


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lambda data: data.decode().encode("utf-16")])
@pytest.mark.parametrize("ways_first", [False, True])
def test_ways_are_cut_where_they_meet(read, pack, ways_first):
    ways = ([1, 2, 3], "highway=motorway"), ([2, -4], "highway=motorway")
    assert links(read(pack(osm(*ways, nodes=[-4, 1, 2, 3], ways_first=ways_first)))) == [(1, 2), (2, 3), (2, -4)]


def test_a_missing_node_leaves_a_gap(read):
    assert links(read(osm(([1, 2, 99, 4, 5], "highway=motorway")))) == [(1, 2), (4, 5)]


def test_only_roads_around_the_place_are_kept(read):
    content = osm(([1, 2], "highway=motorway"), ([500, 501], "highway=motorway"), nodes=[1, 2, 500, 501])
    assert links(read(content, around=[Position(48, 15.6)])) == [(500, 501)]


def test_both_forms_of_a_real_map_agree(shared):
    packed, binary = (openlr.read_map(shared / "samples/osm" / name) for name in ("krems.osm.gz", "krems.osm.pbf"))
    assert [vars(road) for road in packed.roads] == [vars(road) for road in binary.roads]
    assert len({road.id[0] for road in binary.roads if road.form == FormOfWay.ROUNDABOUT}) == 6


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (osm(([1, 2], "highway=motorway"))[:-20], "damaged"),
        (b"<gpx/>", "not an OpenStreetMap file"),
        (osm(([1, 2], "building=yes")), "has no roads"),
        (b"hello", "not a road map"),
        ({"version": 2, "lines": [LINE]}, "only version 1"),
        ({"lines": [LINE, {"id": 2}]}, r"lines\[1\]: 'shape' is missing"),
        ({"lines": [LINE | {"frc": 8}]}, "road class 8"),
        ({"lines": [LINE | {"frc": 2.7}]}, "frc 2.7 is not a whole number"),
        ({"lines": [LINE | {"fow": -0.5}]}, "fow -0.5 is not a whole number"),
        ({"lines": [LINE | {"frc": True}]}, "wrong type"),
        ({"lines": [LINE | {"length_m": True}]}, "wrong type"),
        ({"lines": [LINE | {"length_m": 10**400}]}, "too large"),
        ({"lines": [LINE | {"start": True}]}, "an id must be"),
        ({"lines": [LINE | {"shape": ["15", "16"]}]}, "'15' is not a longitude and a latitude"),
        ({"lines": [LINE | {"shape": 5}]}, "wrong type"),
        ({"lines": [LINE | {"length_m": -1}]}, "not a length"),
    ],
)
def test_bad_maps(read, content, complaint):
    with pytest.raises(FormatError, match=complaint):
        read(content if isinstance(content, bytes) else json.dumps(content).encode())


def test_whole_codes_may_be_written_as_decimals_or_text(read):
    [road] = read(json.dumps({"lines": [LINE | {"frc": 2.0, "fow": "3"}]}).encode()).roads
    assert (road.road_class, road.form) == (2, FormOfWay.SINGLE_CARRIAGEWAY)


def test_a_missing_file(tmp_path):
    with pytest.raises(FileError, match="No such file"):
        openlr.read_map(tmp_path / "nowhere.pbf")


def test_only_openstreetmap_needs_the_extra(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "osmium", None)
    assert links(read(json.dumps({"lines": [LINE]}).encode())) == [(1, 2)]
    with pytest.raises(MissingDependencyError, match=r'pip install "\.\[maps\]"'):
        read(osm())


def test_the_index_finds_the_middle_of_a_long_road():
    road_map = drawn({"a": (0, 0), "b": (3000, 4000)}, ">ab")
    [(distance, place)] = road_map.near(at(1540, 1970), 60)
    assert (distance, place.along) == pytest.approx((50, 2500), abs=2)
    assert not road_map.near(at(1540, 1970), 40)
