"""The first paths of one seed of tests/benchmarks/openlr_round_trips.py, which measures the rates in full."""

import random

import pytest

from tests.openlr.trials import RIGHT, RIGHT_IN_DOUBT, WRONG, Town, measure, random_paths, same_roads

SEED = 2


@pytest.fixture(scope="module")
def town(shared):
    return Town.read(shared / "samples/osm/krems.osm.pbf")


def test_paths_come_back_on_the_same_map(town):
    counts = measure("same map", town, SEED, 100)
    assert counts[RIGHT] + counts[RIGHT_IN_DOUBT] >= 0.99 * 100
    assert not counts[WRONG]


@pytest.mark.parametrize("trial", ["altered map", "noisy tracks"])
def test_paths_come_back_through_noise(town, trial):
    counts = measure(trial, town, SEED, 40)
    assert counts[RIGHT] + counts[RIGHT_IN_DOUBT] >= 0.95 * 40
    assert not counts[WRONG]


def test_the_judge_is_strict(town):
    path = town.segments(next(random_paths(town.map, random.Random(SEED), 1)))
    middle = len(path) // 2
    (nodes, start, end), *rest = path
    assert same_roads(path, [(nodes, start + 1, end), *rest], 10)
    assert not same_roads(path, [(nodes, start - 11, end), *rest], 10)
    assert not same_roads(path, path[:middle] + path[middle + 1 :], 10)
    assert not same_roads(path, path[:middle], 10)
    assert not same_roads(path, [(nodes[::-1], start, end) for nodes, start, end in reversed(path)], 10)
