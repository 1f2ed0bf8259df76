from math import cos, pi, sin

import pytest

from garmin import DataError, Position, openlr
from garmin.openlr.maps import osm
from tests.openlr.cases import PAPER_CLOSED_LINE, PAPER_LINE, agrees, along, at, drawn, ids, sent, stretch_of

BLOCK = drawn(
    {"a": (0, 0), "b": (200, 0), "c": (400, 0), "d": (600, 0), "e": (275, 100), "f": (325, 100)}, "ab bc cd be ef fc"
)


def encoded(location, road_map):
    if location["type"] == "line":
        return openlr.encode_line(stretch_of(location, road_map), road_map)
    if location["type"] == "closed_line":
        return openlr.encode_closed_line(stretch_of(location, road_map), road_map)
    point = openlr.encode_point(stretch_of(location, road_map).start, road_map, openlr.Side(location["side_of_road"]))
    return openlr.PointWithAccess(Position(*location["poi"][::-1]), point) if "poi" in location else point


def test_the_papers_bytes(cases, sample_map):
    texts = [openlr.to_base64(encoded(case["location"], sample_map(case["map"]))) for case in cases[:4]]
    assert texts == [PAPER_LINE, "KwRboCNGfhNRAf/O/7STQ00=", "KwRboCNGfhNRAf/O/7STQ03/fgCD", PAPER_CLOSED_LINE]


def test_every_case_makes_the_round_trip(cases, sample_map):
    for case in filter(lambda case: "location" in case, cases):
        road_map = sample_map(case["map"])
        expected = stretch_of(case["location"], road_map)
        location = openlr.decode(sent(encoded(case["location"], road_map)), road_map)
        if location.place:
            assert location.place == (expected.roads[0], pytest.approx(expected.start_offset, abs=1)), case
        else:
            assert agrees(location.stretch, expected, 3), case


def test_ends_move_out_to_junctions():
    line = openlr.encode_line(along(BLOCK, "ef", 10, 20), BLOCK)
    assert (line.points[0].position, line.points[-1].position) == (at(200, 0), at(400, 0))
    assert (line.start_offset.amount, line.end_offset.amount) == pytest.approx((135, 145), abs=0.1)


def test_an_end_far_from_any_junction_moves_out_only_to_a_bend():
    nodes = {"a": (0, 0), "b": (3000, 0), "c": (3500, 200), "d": (6500, 200)}
    road_map = drawn(nodes, "ab bc cd")
    line = openlr.encode_line(along(road_map, "bc", 100, 100), road_map)
    assert [point.position for point in line.points] == [at(*nodes["b"]), at(*nodes["c"])]


def test_an_offset_is_measured_from_a_bend_near_the_end_if_no_junction_is():
    nodes = {"a": (0, 0), "j": (100, 0), "k": (100, 90), "b": (1400, 0), "c": (1500, 50), "d": (1800, 50)}
    road_map = drawn(nodes, "aj jk jb bc cd")
    line = openlr.encode_line(along(road_map, "ajbc"), road_map)
    assert line.points[-2].position == at(*nodes["b"])


def test_offsets_longer_than_a_road_drop_it():
    line = openlr.encode_line(along(BLOCK, "abcd", 250, 200), BLOCK)
    assert [point.position for point in line.points] == [at(200, 0), at(400, 0)]


@pytest.mark.parametrize(("nodes", "count"), [("abcd", 2), ("abefcd", 3), ("abcdcb", 3), ("abcfebcd", 5)])
def test_only_detours_get_further_points(nodes, count):
    line = sent(openlr.encode_line(along(BLOCK, nodes), BLOCK))
    assert len(line.points) == count
    assert openlr.decode(line, BLOCK).stretch == along(BLOCK, nodes)


@pytest.mark.parametrize(("latitude", "longest"), [(48, 15000), (75, 9450)])
@pytest.mark.parametrize(("nodes", "streets"), [("abc", "ab bc bd"), ("ac", "ac")])
def test_long_roads_are_cut_into_legs_that_binary_holds(latitude, longest, nodes, streets):
    road_map = drawn({"a": (0, 0), "b": (9000, 0), "c": (40000, 0), "d": (9000, 500)}, streets, latitude)
    path = along(road_map, nodes, 100, 16000)
    line = sent(openlr.encode_line(path, road_map))
    assert max(point.distance for point in line.points) <= longest
    assert agrees(openlr.decode(line, road_map).stretch, path, 15000 / 256)

    place = path.place_at(30000)
    assert openlr.decode(sent(openlr.encode_point(place, road_map)), road_map).position.distance_to(place.position) < 35


def test_a_ring_without_junctions():
    ring = drawn({"a": (0, 0), "b": (200, 0), "c": (100, 200)}, ">ab >bc >ca")
    assert ids(openlr.decode(sent(openlr.encode_line(along(ring, "ab"), ring)), ring).stretch.roads) == ["ab"]
    closed = sent(openlr.encode_closed_line(along(ring, "abca"), ring))
    assert ids(openlr.decode(closed, ring).stretch.roads) == ["ab", "bc", "ca"]


@pytest.mark.parametrize("end_offset", [0, 40, 320])
def test_a_walk_may_begin_deep_in_a_loop_and_go_round_again(end_offset):
    corners = [(1, at(0, 0)), (2, at(100, 0)), (3, at(100, 100)), (4, at(0, 100))]
    ways = [[(0, at(-200, -200)), corners[0]], [*corners, corners[0]]]
    road_map = openlr.RoadMap(osm.roads_of([osm.Way(n, {"highway": "path"}, way) for n, way in enumerate(ways)]))
    walk = stretch_of({"lines": [(1, 1, 2), (1, 1, 2)], "pos_off_m": 320, "neg_off_m": end_offset}, road_map)
    line = openlr.encode_line(walk, road_map)
    assert 0 < line.start_offset.amount < line.points[0].distance
    assert agrees(openlr.decode(sent(line), road_map).stretch, walk, 3)


def test_roads_that_cannot_be_told_apart_are_refused():
    stacked = drawn({"a": (0, 0), "b": (200, 0), "x": (0, 0), "y": (200, 0)}, "ab xy")
    with pytest.raises(openlr.NoMatchError, match="cannot tell"):
        openlr.encode_line(along(stacked, "xy"), stacked)


def test_invalid_locations():
    for complaint, attempt in {
        "not connected": lambda: stretch_of({"lines": ["ab", "cd"]}, BLOCK),
        "longer than the stretch": lambda: along(BLOCK, "ab", 150, 60),
        "must end at the node": lambda: openlr.encode_closed_line(along(BLOCK, "bcfe"), BLOCK),
        "not on its road": lambda: openlr.encode_point(openlr.Place(BLOCK.roads[0], 201), BLOCK),
    }.items():
        with pytest.raises(DataError, match=complaint):
            attempt()


def roundabout(radius, corners, arms):
    ring = [(k, at(radius * sin(2 * pi * k / corners), -radius * cos(2 * pi * k / corners))) for k in range(corners)]
    ends = {k: at(300 * sin(2 * pi * k / corners), -300 * cos(2 * pi * k / corners)) for k in arms}
    ways = [osm.Way(k, {"highway": "primary"}, [(100 + k, end), ring[k]]) for k, end in ends.items()]
    return openlr.RoadMap(
        osm.roads_of([*ways, osm.Way(99, {"highway": "primary", "junction": "roundabout"}, [*ring, ring[0]])])
    )


@pytest.mark.parametrize(("radius", "arms"), [(4, [0, 1, 2, 3, 9]), (6, [0, 7, 8, 9]), (8, [0]), (40, [0])])
def test_a_line_may_end_anywhere_on_a_roundabout(radius, arms):
    road_map = roundabout(radius, 16, arms)
    roads = [*road_map.leaving(100)]
    for _ in range(len(arms) + 1):
        roads += [road for road in road_map.leaving(roads[-1].end) if road.form == openlr.FormOfWay.ROUNDABOUT]
        for share in (0, 0.4, 0.8):
            path = openlr.Stretch(tuple(roads), 0, share * roads[-1].length)
            assert agrees(openlr.decode(sent(openlr.encode_line(path, road_map)), road_map).stretch, path, 5)


def test_a_refusal_names_the_place():
    nodes = {"a": (0, 0), "b": (2000, 0), "x": (2200, 0), "y": (2200, 0), "c": (2400, 0), "d": (3000, 0)}
    stacked = drawn(nodes, "ab bx xc by yc cd")
    refusals = []
    for way in ("abxcd", "abycd"):
        try:
            openlr.encode_line(along(stacked, way), stacked)
        except openlr.NoMatchError as error:
            refusals.append(str(error))
    assert len(refusals) == 1
    assert "at {:.5f}, {:.5f} ".format(*at(*nodes["b"])) in refusals[0]
