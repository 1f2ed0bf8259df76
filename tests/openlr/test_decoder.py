from dataclasses import replace

import pytest

from garmin import openlr
from garmin.model.position import path_length
from tests.openlr.cases import PAPER_LINE, agrees, along, at, drawn, ids, sent, stretch_of

TOWN = {"a": (0, 0), "b": (200, 0), "c": (400, 0), "d": (600, 0), "e": (200, 300), "f": (400, 300)}
STREETS = "ab bc cd be ef fc"
REFERENCE = sent(openlr.encode_line(along(town := drawn(TOWN, STREETS), "abcd"), town))


def point_at(east, north, **fields):
    return openlr.ReferencePoint(at(east, north), 4, openlr.FormOfWay(3), lowest_class=4, **fields)


def test_a_reference_keeps_the_name_that_is_made_from_its_content():
    """A unit tells waypoints by name, so a name that changed with the release would give doubles."""
    [route] = openlr.to_collection(openlr.from_base64(PAPER_LINE)).routes
    assert (route.name, route.points[0].name) == ("LRG4MH", "G4MH01")


def test_all_cases_decode_as_the_reference_decoder_does(cases, sample_map):
    assert len(cases) == 87
    for case in cases:
        road_map = sample_map(case["map"])
        location = openlr.decode(openlr.from_base64(case["base64"]), road_map)
        expected = stretch_of(case["decoded"], road_map)
        if location.place:
            assert location.place == (expected.roads[0], pytest.approx(expected.start_offset, abs=1.5)), case
        else:
            assert agrees(location.stretch, expected, 3), case
        assert not location.doubts, case


def test_the_papers_line_on_the_papers_other_map(sample_map):
    stretch = openlr.decode(openlr.from_base64(PAPER_LINE), sample_map("map-white-paper-decoder.json")).stretch
    assert ids(stretch.roads) == [4, 6, 10, 14, 16, 18, 19]
    assert (stretch.start_offset, stretch.end_offset) == (0, 0)


def test_a_map_without_the_nodes_of_the_points():
    longer = drawn({"x": (-300, 4), "y": (900, 4)}, "xy")
    stretch = openlr.decode(REFERENCE, longer).stretch
    assert (ids(stretch.roads), stretch.start_offset, stretch.length) == (
        ["xy"],
        pytest.approx(300, abs=3),
        pytest.approx(600, abs=3),
    )


def test_a_short_cut_over_a_much_lesser_road_is_passed_up():
    bent = TOWN | {"m": (300, 40)}
    reference = sent(openlr.encode_line(along(sender := drawn(bent, "ab bm mc cd"), "abmcd"), sender))
    assert ids(openlr.decode(reference, drawn(bent, "ab bm mc cd bc6")).stretch.roads) == ["ab", "bm", "mc", "cd"]


@pytest.mark.parametrize("outward", [True, False])
def test_a_node_that_only_this_map_has_is_no_place_to_turn_back(outward):
    """The way round by b and c is named by its road at a. With a node at x, turning there is shorter."""
    nodes = {"s": (-90, 0), "a": (0, 0), "x": (0, 25), "b": (0, 50), "c": (60, 50), "d": (60, 0), "e": (150, 0)}
    receiver = drawn(nodes, "sa ax xb bc cd de ad")
    if outward:
        points = (point_at(0, 0, bearing=0, distance=250), point_at(150, 0, bearing=270))
        expected = "ax xb bc cd de"
    else:
        points = (point_at(150, 0, bearing=270, distance=250), point_at(0, 0, bearing=0))
        expected = "ed dc cb bx xa"
    assert ids(openlr.decode(openlr.Line(points), receiver).stretch.roads) == expected.split()


def test_another_bearing_is_cause_for_doubt_where_all_else_is_exact():
    legs = [point_at(east, 0, bearing=bearing, distance=200) for east, bearing in ((0, 90), (200, 103), (400, 90))]
    line = openlr.Line((*legs, point_at(600, 0, bearing=270)))
    assert openlr.decode(line, town).doubts == ("the road at point 2 differs in bearing, class or form",)


def test_points_a_few_metres_apart_may_fall_on_one_node():
    corner = point_at(203, -8, bearing=0, distance=4), point_at(203, -4, bearing=0, distance=300)
    line = openlr.Line((point_at(0, -8, bearing=90, distance=200), *corner, point_at(203, 294, bearing=180)))
    assert ids(openlr.decode(line, drawn(TOWN, "ab be")).stretch.roads) == ["ab", "be"]


def test_a_road_that_the_map_draws_twice_is_no_cause_for_doubt():
    twice = [replace(road, id=f"{road.id} again") for road in town.roads if road.id == "bc"]
    assert not openlr.decode(REFERENCE, openlr.RoadMap([*town.roads, *twice])).doubts


def test_ends_that_lie_close_on_a_curling_road_are_told_apart():
    curl = [at(*place) for place in ((0, 0), (300, 0), (312, 0), (312, 17), (275, 17), (275, 9), (300, 9))]
    road = openlr.Road("curl", "a", "b", 4, openlr.FormOfWay(3), path_length(curl), tuple(curl))
    line = openlr.Line((point_at(0, 5, bearing=90, distance=345), point_at(300, 4, bearing=270)))
    assert openlr.decode(line, openlr.RoadMap([road])).doubts == ("other roads fit nearly as well",)


@pytest.mark.parametrize(
    ("streets", "point", "reason"),
    [
        ("ef", 1, "no road within 100 m of point 1"),
        ("ab bc", 2, "no road within 100 m of point 2"),
        (">ba bc cd", 1, "has its bearing of 84|has its bearing of 96"),
        ("ab cd be ef fc", 1, "No way of about 615 m .* from point 1 .* to point 2"),
        ("ab bc7 cd", 1, "class 4"),
    ],
)
def test_a_failure_names_the_point_and_the_reason(streets, point, reason):
    with pytest.raises(openlr.NoMatchError, match=reason) as failure:
        openlr.decode(REFERENCE, drawn(TOWN, streets))
    assert failure.value.point == point


@pytest.mark.parametrize(
    ("nodes", "streets", "doubt"),
    [
        ({"a": (0, 60), "d": (600, 60)}, "ad", "m from its place"),
        ({"a": (0, 12), "d": (600, 12), "x": (0, -12), "y": (600, -12)}, "ad xy", "other roads fit"),
        ({"a": (0, 11), "d": (600, 11), "x": (0, -20), "y": (600, -20)}, "ad2 xy", "other roads fit"),
        (TOWN | {"m": (300, 10)}, "ab bm5 mc5 cd", "a lesser road"),
        (TOWN | {"e": (200, 90), "f": (400, 90)}, "ab be ef fc cd", "780 m long instead of 615 m"),
    ],
)
def test_a_poor_or_ambiguous_fit_is_not_passed_off_as_sure(nodes, streets, doubt):
    assert doubt in " ".join(openlr.decode(REFERENCE, drawn(nodes, streets)).doubts)


@pytest.mark.parametrize(
    ("area", "inside", "partly"),
    [
        (openlr.Circle(at(300, 0), 150), "bc", "ab cd be cf"),
        (openlr.Circle(at(300, 0), 20), "", "bc"),
        (openlr.Circle(at(0, 0), 2**32 - 1), STREETS, ""),
        (openlr.Rectangle(at(150, 250), at(450, 350)), "ef", "be cf"),
        (openlr.Grid(openlr.Rectangle(at(-10, -10), at(100, 10)), 2, 3), "ab", "bc be"),
        (openlr.Polygon((at(290, -50), at(310, -50), at(300, 400))), "", "bc ef"),
        (openlr.encode_closed_line(along(town, "bcfeb"), town), "bc cf ef be", ""),
    ],
)
def test_the_roads_that_an_area_covers(area, inside, partly):
    location = openlr.decode(area, town)
    for roads, streets in ((location.inside, inside), (location.partly_inside, partly)):
        assert sorted(ids(roads)) == sorted(street[::way] for street in streets.split() for way in (1, -1))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("CwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE", "LRG4MH"),
        ("CgRbWyNG9BpsCQCb/jsbtAT/6/+jK1kC", "LRX2KK"),
        ("IwRbYyNGuw==", "LRA12H"),
        ("KwRboCNGfhJRAf/O/7SSQ00=", "LR0NB8"),
        ("KwRboCNGfhJRAf/O/7SSQ03/fgCD", "LR3XYX"),
        ("AwRbYyNGu6o=", "LRZYCB"),
        ("QwRbICNGeQFAAH0=", "LRGCMQ"),
        ("QwRbICNGeQBKAB8ABQAD", "LRAGJJ"),
        ("EwRbHSNGdQFiAA//XADz/64AJP9b/7U=", "LR6W47"),
        ("WwRboCNGfhJrBAAJ/zkb9AgTFQ==", "LRGW0J"),
    ],
)
def test_each_kind_of_reference_keeps_the_name_that_the_first_release_gave_it(text, name, monkeypatch):
    reference = openlr.from_base64(text)
    for cls in (type(reference), openlr.ReferencePoint, openlr.Offset, type(at(0, 0))):
        monkeypatch.setattr(cls, "__repr__", lambda _: "changed")
    collection = openlr.to_collection(reference)
    assert collection.items(next(iter(collection.counts())))[0].name == name


def test_reprs_count_points_and_roads():
    assert repr(REFERENCE) == "Line(points=<2 points>)"
    assert repr(openlr.Location(stretch=along(town, "abefcd"))) == "Location(stretch=Stretch(roads=<5 items>))"
