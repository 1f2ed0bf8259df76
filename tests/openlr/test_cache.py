import json
import os
import random

import pytest

from garmin import FormatError, Position, openlr
from garmin.openlr.maps import osm, tile_file
from tests.openlr.cases import sent
from tests.openlr.test_maps import LINE, links
from tests.openlr.test_maps import osm as osm_file
from tests.openlr.trials import random_paths

NODES = [1, 2, 3, 500, 501]
WAYS = ([1, 2, 3], "highway=motorway"), ([2, 500], "highway=motorway"), ([500, 501], "highway=motorway")
LINKS = [(1, 2), (2, 3), (2, 500), (500, 501)]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("GARMIN_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache/maps"


@pytest.fixture
def path(tmp_path, folder):
    (tmp_path / "map.osm").write_bytes(osm_file(*WAYS, nodes=NODES))
    return tmp_path / "map.osm"


def is_prepared_again(path):
    calls = []
    assert links(openlr.open_map(path, progress=lambda *call: calls.append(call))) == LINKS
    return bool(calls)


def test_a_map_is_prepared_once_for_each_version(path, monkeypatch):
    assert [is_prepared_again(path), is_prepared_again(path)] == [True, False]
    monkeypatch.setattr(tile_file, "VERSION", tile_file.VERSION + 1)
    assert [is_prepared_again(path), is_prepared_again(path)] == [True, False]


def test_a_changed_map_is_noticed_even_with_its_old_size_and_time(path):
    openlr.open_map(path)
    before = path.stat()
    path.write_bytes(path.read_bytes().replace(b'"501"', b'"502"'))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert links(openlr.open_map(path))[-1] == (500, 502)


def test_damage_anywhere_costs_only_time(path, folder):
    openlr.open_map(path)
    [entry] = folder.iterdir()
    whole, rng = entry.read_bytes(), random.Random(1)
    places = [0, 30, 60, len(whole) - 20, len(whole) - 8, len(whole) - 1, *rng.sample(range(len(whole)), 10)]
    for place in places:
        for damaged in whole[:place], whole[:place] + bytes([whole[place] ^ 0x90]) + whole[place + 1 :]:
            entry.write_bytes(damaged)
            assert links(openlr.open_map(path)) == LINKS
    assert list(folder.iterdir()) == [entry]


def test_a_cache_that_cannot_be_written(path, folder, caplog):
    folder.parent.write_text("a file, not a folder")
    assert is_prepared_again(path)
    assert "cannot be kept" in caplog.text


def test_nothing_is_kept_without_the_cache_or_of_a_bad_map(path, folder):
    assert links(openlr.open_map(path, cache=False)) == LINKS
    assert not folder.exists()
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(FormatError, match="damaged"):
        openlr.open_map(path)
    assert not list(folder.iterdir())


def test_only_the_latest_maps_are_kept(tmp_path, folder):
    for number in range(12):
        (tmp_path / f"{number}.json").write_text(json.dumps({"lines": [LINE]}))
        openlr.open_map(tmp_path / f"{number}.json")
    assert len(list(folder.iterdir())) == 10


def test_only_what_a_search_reaches_is_loaded(path, monkeypatch):
    cut, roads_along = [], osm.roads_along
    monkeypatch.setattr(osm, "roads_along", lambda way, uses: cut.append(way.id) or roads_along(way, uses))
    road_map = openlr.open_map(path)
    assert road_map.near(Position(48, 15.0015), 10)
    assert cut == [1, 2]
    assert [road.end for road in road_map.leaving(500)] == [501]
    assert not road_map.leaving("no such node")


def test_lines_join_by_their_nodes_even_where_their_shapes_do_not(tmp_path):
    onward = LINE | {"id": 2, "start": 2, "end": 3, "shape": [[15.5, 48], [15.501, 48]]}
    (tmp_path / "map").write_text(json.dumps({"lines": [LINE, onward]}))
    road_map = openlr.open_map(tmp_path / "map")
    [(_, place)] = road_map.near(Position(48, 15), 10)
    assert [road.id for road in road_map.leaving(place.road.end)] == [2]


def test_a_prepared_map_is_the_same_map(shared):
    whole, tiled = (read(shared / "samples/osm/krems.osm.pbf") for read in (openlr.read_map, openlr.open_map))
    for stretch in random_paths(whole, random.Random(2), 4):
        reference = sent(openlr.encode_line(stretch, whole))
        assert openlr.decode(reference, tiled).stretch.shape == openlr.decode(reference, whole).stretch.shape
    assert [(road.id, road.length, road.shape) for road in tiled.roads] == [
        (road.id, road.length, road.shape) for road in whole.roads
    ]
