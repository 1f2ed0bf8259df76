import random

import pytest

from garmin import Position, openlr
from tests.openlr.cases import along, at, drawn, ids

NODES = {"a": (0, 0), "b": (200, 0), "c": (400, 0), "d": (600, 0), "e": (200, 300), "f": (400, 300)}
TOWN = drawn(NODES, "ab bc cd be ef fc")


def matched(places, road_map=TOWN):
    stretches, strays, _ = openlr.match([at(*place) for place in places], road_map)
    return [" ".join(ids(stretch.roads)) for stretch in stretches], strays


def test_a_fix_in_a_side_street_is_not_a_turn():
    assert matched([(100, 0), (150, 3), (185, -2), (201, 14), (215, 2), (260, 0), (300, 1)]) == (["ab bc"], 0)


def test_standing_still_adds_nothing():
    [stretch], *_ = openlr.match([at(east, 0) for east in (50, 100, 108, 97, 104, 93, 106, 150)], TOWN)
    assert (ids(stretch.roads), stretch.length) == (["ab"], pytest.approx(100, abs=0.1))


@pytest.mark.parametrize("seed", range(5))
def test_a_long_noisy_stop_does_not_break_the_track(seed):
    rng = random.Random(seed)
    easts = [*range(20, 300, 10), *[300] * 200, *range(300, 580, 10)]
    assert matched([(rng.gauss(east, 3), rng.gauss(0, 3)) for east in easts]) == (["ab bc cd"], 0)


@pytest.mark.parametrize(("streets", "roads"), [("ab bx by", ["ab"]), ("ab bx bz", ["ab", "bx"])])
def test_a_short_end_is_kept_only_if_no_other_road_fits_it(streets, roads):
    fork = drawn({"a": (0, 0), "b": (200, 0), "x": (400, 20), "y": (400, -20), "z": (200, -200)}, streets)
    [stretch], _, doubt = openlr.match([at(east, 3) for east in range(14, 215, 20)], fork)
    assert (ids(stretch.roads), doubt) == (roads, None)


def test_distant_points_are_joined_by_road():
    assert matched([(10, 0), (300, 300), (590, 0)]) == (["ab be ef fc cd"], 0)


def test_one_way_streets_are_obeyed():
    assert matched([(10, 0), (590, 0)], drawn(NODES, "ab >cb cd be ef fc")) == (["ab be ef fc cd"], 0)


def test_a_wild_fix_is_counted_and_bridged():
    assert matched([(250, 0), (280, 0), (300, -60), (320, 0), (350, 0)]) == (["bc"], 1)


def test_a_way_across_country_is_not_invented():
    assert matched([(20, 0), (100, 0), (200, -200), (400, -200), (500, 0), (580, 0)]) == (["ab", "cd"], 2)


def test_turning_back_in_the_middle_of_a_road_loses_neither_half():
    there = [(east, 0) for east in range(0, 1001, 20)]
    assert matched(there + there[::-1], drawn({"a": (0, 0), "b": (3000, 0)}, "ab")) == (["ab", "ba"], 0)


def test_an_end_that_cannot_be_reached_is_counted():
    assert matched([(20, 0), (100, 0), (500, 0)], drawn(NODES, "ab cd")) == (["ab"], 1)


def test_a_track_between_two_roads_is_in_doubt():
    twins = drawn({"a": (0, 0), "b": (200, 0), "x": (0, 12), "y": (200, 12)}, "ab xy")
    between, beside = ([at(east, north) for east in range(10, 200, 20)] for north in (6, -2))
    assert openlr.match(between, twins).doubt.distance_to(at(100, 6)) < 7
    assert openlr.match(beside, twins).doubt is None


def test_the_pace_tells_a_straight_road_from_a_winding_one_beside_it():
    bends = {name: (200 + 10 * number, 12 if number % 2 else -4) for number, name in enumerate("mnopq", 1)}
    town = drawn({"a": (0, 0), "b": (200, 0), "c": (260, 0), "d": (500, 0)} | bends, "ab bc cd bm mn no op pq qc")
    for nodes in ("abcd", "abmnopqcd"):
        path = along(town, nodes)
        fixes = [(path.place_at(metres).position.longitude, at(0, 3).latitude) for metres in range(10, 490, 20)]
        [stretch], *_ = openlr.match([Position(latitude, longitude) for longitude, latitude in fixes], town)
        assert stretch.roads == path.roads


def test_nothing_to_match():
    assert matched([]) == ([], 0)
    assert matched([(0, 900), (100, 900)]) == ([], 2)


def with_side_path(length):
    return drawn({"a": (0, 0), "b": (480, 0), "c": (900, 0), "x": (480, length)}, "ab bc bx7")


@pytest.mark.parametrize("length", [45, 80, 200])
@pytest.mark.parametrize("north", [20, 30, 45])
@pytest.mark.parametrize("east", [480, 484])
def test_a_sparse_track_takes_no_detour_up_a_side_path(length, north, east):
    assert matched([(0, 0), (200, 0), (east, north), (900, 0)], with_side_path(length)) == (["ab bc"], 0)


def test_a_side_path_that_the_track_shows_is_taken():
    planned = [(0, 0), (480, 0), (480, 45), (480, 0), (900, 0)]
    assert matched(planned, with_side_path(45)) == (["ab bx xb bc"], 0)
    assert matched([(0, 0), (200, 0), (480, 195), (900, 0)], with_side_path(200)) == (["ab bx xb bc"], 0)


def test_a_detour_far_beyond_its_one_fix_is_in_doubt():
    assert openlr.match([at(0, 0), at(200, 0), at(480, 60), at(900, 0)], with_side_path(200)).doubt
