"""The commands on Krems and on a map thirty times its size: python -m tests.benchmarks.openlr_large_map

The large map is copies of Krems side by side, with Krems itself in the middle. Times are CPU time of the whole process.
"""

import os
import random
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

import osmium

import garmin
from garmin import Collection, Position, Track, TrackPoint, Waypoint, openlr
from tests.openlr.trials import random_paths
from tests.support import SHARED

KREMS = SHARED / "samples/osm/krems.osm.pbf"
COPIES = list(product(range(-2, 3), range(-2, 4)))  # Rows and columns.
HEIGHT, WIDTH = 0.12, 0.22  # Degrees from one copy to the next.
RUNS = 3


def write_large_map(path):
    nodes = [(node.id, node.lon, node.lat) for node in osmium.FileProcessor(KREMS, osmium.osm.NODE)]
    ways = [(way.id, [n.ref for n in way.nodes], dict(way.tags)) for way in osmium.FileProcessor(KREMS, osmium.osm.WAY)]
    with osmium.SimpleWriter(path) as writer:
        for copy, (row, column) in enumerate(COPIES):
            for node, longitude, latitude in nodes:
                location = longitude + column * WIDTH, latitude + row * HEIGHT
                writer.add_node(osmium.osm.mutable.Node(id=node + copy * 2**32, location=location))
        for copy in range(len(COPIES)):
            for way, refs, tags in ways:
                moved = [ref + copy * 2**32 for ref in refs]
                writer.add_way(osmium.osm.mutable.Way(id=way + copy * 2**32, nodes=moved, tags=tags))


def run(folder, *arguments):
    """CPU seconds, and megabytes at the peak."""
    report = "import atexit; atexit.register(lambda: print(open('/proc/self/status').read()))"
    command = [sys.executable, "-c", f"{report}; from garmin_tools.main import main; main()", "openlr", *arguments]
    before = os.times()
    environment = os.environ | {"GARMIN_CACHE_DIR": str(folder)}
    output = subprocess.run(command, env=environment, check=True, capture_output=True, text=True).stdout
    after = os.times()
    seconds = after.children_user + after.children_system - before.children_user - before.children_system
    return seconds, int(output.partition("VmHWM:")[2].split()[0]) / 1024


def compare(label, folder, one, other):
    pairs = [(run(folder, *one), run(folder, *other)) for _ in range(RUNS)]
    (time, memory), (other_time, other_memory) = map(min, zip(*pairs, strict=True))
    print(
        f"{label}: {time:.2f} s, {memory:.0f} MB against {other_time:.2f} s, {other_memory:.0f} MB "
        f"({time / other_time:.2f}x the time, {memory / other_memory:.2f}x the memory)"
    )


def main(folder):
    write_large_map(large := folder / "large.osm.pbf")
    road_map = openlr.read_map(KREMS)
    path = next(random_paths(road_map, random.Random(2), 1))
    garmin.write(Collection(tracks=[Track("", [list(map(TrackPoint, path.shape))])]), folder / "track.gpx")
    decode = ["decode", openlr.to_base64(openlr.encode_line(path, road_map)), "-o", folder / "out.gpx", "--map"]
    for name, map_path in ("Krems", KREMS), ("30 times Krems", large):
        print("first command on {}: {:.2f} s, {:.0f} MB".format(name, *run(folder, *decode, map_path)))
    for command in decode, ["encode", folder / "track.gpx", "--map"]:
        compare(f"second {command[0]}, 30 times Krems against Krems", folder, [*command, large], [*command, KREMS])

    latitude, longitude = path.start.position
    points = [Waypoint("", Position(latitude, longitude + column * WIDTH)) for column in (-2, 3)]
    for count in 1, 2:
        garmin.write(Collection(points[:count]), folder / f"{count}.gpx")
    apart = points[0].position.distance_to(points[1].position) / 1000
    two, one = (["encode", folder / f"{count}.gpx", "--map", large] for count in (2, 1))
    compare(f"two points {apart:.0f} km apart against one", folder, two, one)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
