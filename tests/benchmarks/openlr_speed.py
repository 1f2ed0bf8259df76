"""Decoding beside openlr-dereferencer, and on a map ten times larger: python -m tests.benchmarks.openlr_speed

All times are CPU time, the best of several runs, without loading the map.
"""

import json
import random
import subprocess
import tempfile
import time
import venv
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from garmin import Position, openlr
from tests.openlr.cases import CASES, agrees, sent, stretch_of
from tests.openlr.trials import random_paths
from tests.support import SHARED

RUNS = 5
BERLIN = SHARED / "samples/openlr/map-berlin.json"


def seconds(work, items, road_map):
    start = time.process_time()
    for item in items:
        work(item, road_map)
    return time.process_time() - start


def decode_text(text, road_map):
    return openlr.decode(openlr.from_base64(text), road_map).stretch


def run_peer(texts):
    """The peer pins its own version of a package that the tests use, so it gets an environment of its own."""
    with tempfile.TemporaryDirectory() as folder:
        builder = venv.EnvBuilder(with_pip=True)
        builder.create(folder)
        python = builder.ensure_directories(folder).env_exec_cmd
        subprocess.run([python, "-m", "pip", "install", "--quiet", "openlr-dereferencer==1.2.0"], check=True)
        command = [python, "-I", Path(__file__).with_name("openlr_peer.py"), BERLIN]
        runs = [json.loads(subprocess.check_output(command, input="\n".join(texts), text=True)) for _ in range(RUNS)]
    return min(runs, key=lambda run: run["seconds"])


def beside_the_peer():
    road_map = openlr.read_map(BERLIN)
    cases = json.loads((SHARED / CASES).read_text())["cases"]
    cases = [case for case in cases if case["map"] == BERLIN.name and case["location"]["type"] == "line"]
    texts = [case["base64"] for case in cases]

    peer = run_peer(texts)
    ours = min(seconds(decode_text, texts, road_map) for _ in range(RUNS))
    decoded = [decode_text(text, road_map) for text in texts]
    keys = ("lines", "pos_off_m", "neg_off_m")
    theirs = [found and stretch_of(dict(zip(keys, found, strict=True)), road_map) for found in peer["found"]]
    for name, taken, found in (("garmin-link", ours, decoded), ("openlr-dereferencer", peer["seconds"], theirs)):
        pairs = zip(found, cases, strict=True)
        right = sum(
            bool(stretch) and agrees(stretch, stretch_of(case["location"], road_map)) for stretch, case in pairs
        )
        print(f"{name}: {right} of {len(cases)} Berlin lines right, {taken / len(cases) * 1000:.2f} ms a line")
    print(f"garmin-link is {peer['seconds'] / ours:.1f} times as fast")


def tenfold(road_map):
    """The map, and nine copies to the north, each joined to the one before by a road."""
    latitudes = [position.latitude for road in road_map.roads for position in road.shape]
    height = max(latitudes) - min(latitudes)
    hub = max(road_map.roads, key=lambda road: (len(road_map.leaving(road.start)), road.length))
    roads = list(road_map.roads)
    for copy in range(1, 10):
        for road in road_map.roads:
            shape = tuple(Position(latitude + copy * height, longitude) for latitude, longitude in road.shape)
            roads.append(replace(road, start=(copy, road.start), end=(copy, road.end), shape=shape))
        ends = [Position(hub.shape[0].latitude + step * height, hub.shape[0].longitude) for step in (copy - 1, copy)]
        nodes = [(copy - 1, hub.start) if copy > 1 else hub.start, (copy, hub.start)]
        for way in (1, -1):
            length = ends[0].distance_to(ends[1])
            roads.append(
                openlr.Road((copy, way), *nodes[::way], 0, openlr.FormOfWay.MOTORWAY, length, tuple(ends[::way]))
            )
    return openlr.RoadMap(roads)


def on_a_larger_map():
    small = openlr.read_map(SHARED / "samples/osm/krems.osm.pbf")
    large = tenfold(small)
    paths, references = [], []
    for path in random_paths(small, random.Random(2), 100):
        with suppress(openlr.NoMatchError):
            references.append(sent(openlr.encode_line(path, small)))
            paths.append(path)
    for name, work, items in (("decode", openlr.decode, references), ("encode", openlr.encode_line, paths)):
        runs = [[seconds(work, items, road_map) for road_map in (small, large)] for _ in range(3)]
        few, many = (min(times) / len(items) * 1000 for times in zip(*runs, strict=True))
        print(
            f"{name}: {few:.1f} ms a reference on {len(small.roads)} roads, "
            f"{many:.1f} ms on {len(large.roads)} ({many / few:.2f} times)"
        )


if __name__ == "__main__":
    beside_the_peer()
    on_a_larger_map()
