"""Round trips of random paths on a real map, with all its footways, tracks and parking aisles.

The paths are whatever the seed gives. Half are random walks of 200 to 3000 m that visit no node twice, and half are
shortest paths between two random nodes. Half of each start and end on nodes, and half at random places on their
first and last road. Rambles are walks that may also repeat themselves, and that turn back at dead ends.

"The same roads" is judged apart from the library, on the OpenStreetMap segments (from one node of a way to the next)
that a result runs along. They must be those of the path, in order and direction, with nothing added or missing but
up to `END_TOLERANCE` metres along the road at each end.
"""

import random
from collections import Counter
from copy import copy
from functools import cache
from itertools import accumulate, pairwise
from math import cos, exp, inf, pi, radians, sin, sqrt

from garmin import Position, openlr
from garmin.openlr.geometry import project
from garmin.openlr.maps import osm
from garmin.openlr.maps.shortest_paths import Dijkstra

END_TOLERANCE = {
    "same map": 10,
    "altered map": 20,
    "noisy tracks": 20,
    "uneven tracks": 20,
    "rambles": 10,
    "road missing": 20,
}
RIGHT, RIGHT_IN_DOUBT, REFUSED = "right", "right, in doubt", "refused"
WRONG_IN_DOUBT, WRONG = "wrong, in doubt", "wrong, as if sure"
OUTCOMES = (RIGHT, RIGHT_IN_DOUBT, REFUSED, WRONG_IN_DOUBT, WRONG)
NEAR_MISS = "of the wrong, within 10 m"


def moved(position, east, north):
    return Position(
        position.latitude + north / 111_195, position.longitude + east / 111_195 / cos(radians(position.latitude))
    )


class Town:
    """A map that knows which original segments each of its roads runs along."""

    def __init__(self, ways, original=None):
        self.ways = ways
        self.map = openlr.RoadMap(osm.roads_of(ways))
        self.original = original or self
        self.node_at = {position: node for way in ways for node, position in way.nodes}
        self.position_of = {node: position for way in ways for node, position in way.nodes}

    @classmethod
    def read(cls, path):
        return cls(osm.read_ways(path, "pbf"))

    def altered(self, rng):
        """Every node moves on its own, anywhere within 10 m; a fifth of the ways are split, and a tenth reclassed."""
        places = {}
        for node, position in self.position_of.items():
            distance, angle = 10 * sqrt(rng.random()), rng.uniform(0, 2 * pi)
            places[node] = moved(position, distance * cos(angle), distance * sin(angle))
        ladder = ["motorway", "trunk", "primary", "secondary", "tertiary", "residential", "service", "track"]
        ways = []
        for way in self.ways:
            tags, nodes = dict(way.tags), [(node, places[node]) for node, _ in way.nodes]
            if rng.random() < 0.1:
                first, *others = osm.roads_of([way])
                old = first.road_class
                # A motorway is one-way unless it says otherwise, and a new class must not close a direction.
                tags.setdefault("oneway", "no" if any(other.reverses(first) for other in others) else "yes")
                tags["highway"] = ladder[rng.choice([new for new in (old - 1, old + 1) if 0 <= new < 8])]
            cuts = [rng.randrange(1, len(nodes) - 1)] if rng.random() < 0.2 and len(nodes) > 2 else []
            ways += [osm.Way(way.id, tags, nodes[a : b + 1]) for a, b in pairwise([0, *cuts, len(nodes)])]
        return Town(ways, self)

    def segments(self, stretch):
        """Each segment as its two nodes, with the metres of the original map at which its use starts and ends."""
        used = []
        for road, start, end in stretch.parts():
            for ends, (low, high) in zip(pairwise(road.shape), pairwise(road.milestones), strict=True):
                if low < end and high > start and high > low:
                    nodes = tuple(self.node_at[position] for position in ends)
                    first, second = (self.original.position_of[node] for node in nodes)
                    scale = first.distance_to(second) / (high - low)
                    used.append((nodes, (max(start, low) - low) * scale, (min(end, high) - low) * scale))
        return used


def same_roads(one, other, tolerance):
    """Whether two lists of segments are one unbroken run, with ends no further apart along it than the tolerance."""

    def lead(segments, index):
        return sum(end - start for _, start, end in segments[:index])

    def heads(segments):
        return [index for index in range(len(segments)) if lead(segments, index) <= tolerance]

    for i in heads(one):
        for j in heads(other):
            run = 0
            while i + run < len(one) and j + run < len(other) and one[i + run][0] == other[j + run][0]:
                run += 1
            if run:
                before = lead(one, i) + lead(other, j) + abs(one[i][1] - other[j][1])
                after = lead(one[i + run :], None) + lead(other[j + run :], None)
                after += abs(one[i + run - 1][2] - other[j + run - 1][2])
                if before <= tolerance and after <= tolerance:
                    return True
    return False


def random_paths(road_map, rng, count, rambles=False):
    for number in range(count):
        roads = (_ramble if rambles else _walk if number % 2 else _shortest)(road_map, rng)
        shares = (rng.random(), rng.random()) if number % 4 >= 2 else (0, 0)
        scale = 0.5 if len(roads) == 1 else 1
        yield openlr.Stretch(tuple(roads), shares[0] * roads[0].length * scale, shares[1] * roads[-1].length * scale)


def _walk(road_map, rng):
    """At random, and never to a node twice; a walk that is cornered before 200 m starts afresh."""
    while True:
        roads, length = [rng.choice(road_map.roads)], rng.uniform(200, 3000)
        seen = {roads[0].start, roads[0].end}
        while sum(road.length for road in roads) < length:
            if not (onward := [road for road in road_map.leaving(roads[-1].end) if road.end not in seen]):
                break
            roads.append(rng.choice(onward))
            seen.add(roads[-1].end)
        if sum(road.length for road in roads) >= 200:
            return roads


def _ramble(road_map, rng):
    roads, length = [rng.choice(road_map.roads)], rng.uniform(200, 3000)
    while sum(road.length for road in roads) < length and (onward := road_map.leaving(roads[-1].end)):
        roads.append(rng.choice([road for road in onward if not road.reverses(roads[-1])] or onward))
    return roads


def _shortest(road_map, rng):
    while True:
        start, end = rng.choice(road_map.roads).start, rng.choice(road_map.roads).end
        search = Dijkstra(road_map, start)
        if start != end and search.distance(end, inf) < inf:
            return search.roads_to(end)


def noisy_track(stretch, rng):
    """A fix every 5 to 25 m, the same for one track, each off by a normal error of 5 m to the east and to the north."""
    steps = max(round(stretch.length / rng.uniform(5, 25)), 1)
    return _fixes(stretch, accumulate([stretch.length / steps] * steps, initial=0), rng)


def uneven_track(stretch, rng):
    """The same at a speed that changes by a tenth from fix to fix, and strays a quarter from its usual."""
    usual, haste, marks = rng.uniform(5, 25), 0, [0]
    while marks[-1] < stretch.length:
        haste = 0.9 * haste + rng.gauss(0, 0.11)
        marks.append(min(marks[-1] + usual * exp(haste), stretch.length))
    return _fixes(stretch, marks, rng)


def _fixes(stretch, marks, rng):
    places = (stretch.place_at(stretch.start_offset + mark) for mark in marks)
    return [moved(place.position, rng.gauss(0, 5), rng.gauss(0, 5)) for place in places]


RECORDERS = {"noisy tracks": noisy_track, "uneven tracks": uneven_track}


def stays_near(one, other, town, metres=10):
    """Whether no node of either list of segments is further than this from the other list. Ends are not compared."""

    def covered(segments, by):
        lines = [[town.position_of[node] for node in nodes] for nodes, *_ in by]
        inner = [town.position_of[nodes[0]] for nodes, *_ in segments[1:]]
        return all(any(project(position, *line)[0] <= metres for line in lines) for position in inner)

    return covered(one, other) and covered(other, one)


def outcomes(trial, path, town, receiver, rng):
    """Send one path through base64, and judge what comes back."""
    try:
        sent, doubt = path, None
        if trial in RECORDERS:
            stretches, strays, doubt = openlr.match(RECORDERS[trial](path, rng), town.map)
            if len(stretches) != 1 or strays:
                return [REFUSED]
            sent = stretches[0]
        text = _encoded(sent, town.map)
        road_map = _without(town.map, rng.choice(path.roads)) if trial == "road missing" else receiver.map
        location = openlr.decode(openlr.from_base64(text), road_map)
    except openlr.NoMatchError:
        return [REFUSED]
    expected, found = town.segments(path), receiver.segments(location.stretch)
    in_doubt = doubt or location.doubts
    if same_roads(expected, found, END_TOLERANCE[trial]):
        return [RIGHT_IN_DOUBT if in_doubt else RIGHT]
    return [WRONG_IN_DOUBT if in_doubt else WRONG] + [NEAR_MISS] * stays_near(expected, found, town)


@cache
def _encoded(path, road_map):
    """Encoding is the slow part, and three trials send the same paths."""
    return openlr.to_base64(openlr.encode_line(path, road_map))


def _without(road_map, gone):
    """The map less one street. It shares the index, which is too slow to build for every path."""
    lost = {gone, *(road for road in road_map.leaving(gone.end) if road.reverses(gone))}
    lesser = copy(road_map)
    lesser.leaving = lambda node: [road for road in road_map.leaving(node) if road not in lost]
    lesser.arriving = lambda node: [road for road in road_map.arriving(node) if road not in lost]
    lesser.near = lambda *where: [found for found in road_map.near(*where) if found[1].road not in lost]
    return lesser


def measure(trial, town, seed, count=500):
    paths = random_paths(town.map, random.Random(seed), count, rambles=trial == "rambles")
    rng = random.Random(f"{trial} {seed}")
    receiver = town.altered(rng) if trial == "altered map" else town
    return Counter(outcome for path in paths for outcome in outcomes(trial, path, town, receiver, rng))
