"""Run by openlr_speed in the peer's own environment: decode the references on standard input with openlr-dereferencer.

The peer gets a map that is all in memory, with shapely's index, so that only its decoder is timed.
"""

import json
import sys
import time
from math import cos, radians
from pathlib import Path

import openlr
from openlr_dereferencer import decode
from openlr_dereferencer.decoding import LRDecodeError
from openlr_dereferencer.maps import Line, MapReader, Node
from shapely import LineString, STRtree, box


class JsonNode(Node):
    node_id = coordinates = None

    def __init__(self, node):
        self.node_id, self.coordinates = node["id"], openlr.Coordinates(node["lon"], node["lat"])
        self.leaving, self.arriving = [], []

    def outgoing_lines(self):
        return self.leaving

    def incoming_lines(self):
        return self.arriving

    def connected_lines(self):
        return self.leaving + self.arriving


class JsonLine(Line):
    line_id = start_node = end_node = frc = fow = geometry = length = None

    def __init__(self, line, nodes):
        self.line_id, self.start_node, self.end_node = line["id"], nodes[line["start"]], nodes[line["end"]]
        self.frc, self.fow = openlr.FRC(line["frc"]), openlr.FOW(line["fow"])
        self.geometry, self.length = LineString(line["shape"]), line["length_m"]
        self.start_node.leaving.append(self)
        self.end_node.arriving.append(self)

    def distance_to(self, coord):
        raise NotImplementedError("the decoder does not ask")


class JsonMap(MapReader):
    def __init__(self, document):
        self.nodes = {node["id"]: JsonNode(node) for node in document["nodes"]}
        self.lines = [JsonLine(line, self.nodes) for line in document["lines"]]
        self.index = STRtree([line.geometry for line in self.lines])

    def find_lines_close_to(self, coord, dist):
        tall = dist / 111_195
        wide = tall / cos(radians(coord.lat))
        around = box(coord.lon - wide, coord.lat - tall, coord.lon + wide, coord.lat + tall)
        return [self.lines[index] for index in self.index.query(around, predicate="intersects")]


def main(map_path):
    JsonMap.__abstractmethods__ = frozenset()  # The decoder asks for nothing else.
    road_map = JsonMap(json.loads(Path(map_path).read_text()))
    found, start = [], time.process_time()
    for text in sys.stdin.read().split():
        try:
            location = decode(openlr.binary_decode(text), road_map)
        except LRDecodeError:
            found.append(None)
        else:
            found.append([[line.line_id for line in location.lines], location.p_off, location.n_off])
    print(json.dumps({"seconds": time.process_time() - start, "found": found}))


if __name__ == "__main__":
    main(sys.argv[1])
