"""Reading a road map from a file: OpenStreetMap, or a JSON list of directed lines."""

import gzip
import zlib
from collections.abc import Iterable, Iterator
from math import isfinite
from pathlib import Path
from typing import Any

from ...errors import FileError, FormatError
from ...formats.common.json import safe_json
from ...formats.common.source import open_source
from ...formats.common.values import expect
from ...model import Position
from ...storage import FilePath
from ..geometry import Box
from ..references import LONGEST_LEG, FormOfWay, check_road_class, require
from . import osm
from .road_map import RoadMap
from .roads import SHORTEST_ROAD, Road

_JSON_VERSION = 1


def read_map(path: FilePath, *, around: Iterable[Position] = ()) -> RoadMap:
    """Return a map that is wholly in memory. For a large one, `open_map` is much quicker.

    Given `around`, only the OpenStreetMap roads within 15 km of the box around those positions are kept. The format is
    told by the content. Raises a FileError if the file is no sound map.
    """
    positions = list(around)
    box = Box.around(positions, LONGEST_LEG) if positions else None
    file_format = osm_format(path)
    road_map = RoadMap(osm.roads_of(osm.read_ways(path, file_format, box)) if file_format else json_roads(path))
    if not road_map.roads and not box:
        raise no_roads(path)
    return road_map


def no_roads(path: FilePath) -> FormatError:
    return FormatError(f"{path} has no roads. Check that it is the right file.")


def osm_format(path: FilePath) -> str | None:
    """The format's name in osmium, or None if this is no OpenStreetMap file."""
    try:
        with Path(path).open("rb") as file:
            packed = file.peek().startswith(b"\x1f\x8b")
            head = (gzip.GzipFile(fileobj=file) if packed else file).read(256)
    except (OSError, EOFError, zlib.error) as error:
        raise FileError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from error
    if b"OSMHeader" in head[:20]:
        return "pbf"
    if head.startswith(b"BZh"):
        return "osm.bz2"
    if head.lstrip(b"\xef\xbb\xbf\xfe\xff\0 \t\r\n").startswith(b"<"):
        if b"\0" in head:
            return osm.UTF16
        return "osm.gz" if packed else "osm"
    return None


def json_roads(path: FilePath) -> Iterator[Road]:
    with open_source(path, recoverable=False) as source:
        document = safe_json.load(source) if source.head().lstrip().startswith("{") else {}
    if not isinstance(document.get("lines"), list):
        raise source.error('this is not a road map. Give an OpenStreetMap file, or JSON with a list of "lines"')
    if document.get("version", _JSON_VERSION) != _JSON_VERSION:
        raise source.error(f"this release reads only version {_JSON_VERSION} of the map format. Upgrade garmin-link")
    for index, line in enumerate(document["lines"]):
        with source.at(field=f"lines[{index}]"):
            try:
                yield _json_road(line)
            except KeyError as error:
                raise ValueError(f"{error} is missing") from error
            except TypeError as error:
                raise ValueError("a value has the wrong type") from error


def _json_road(line: Any) -> Road:
    shape = tuple(map(_position, line["shape"]))
    length, road_class, form = _number(line["length_m"]), _code(line, "frc"), FormOfWay(_code(line, "fow"))
    road_id, start, end = line["id"], line["start"], line["end"]
    for value in (road_id, start, end):
        require(type(value) in (int, float, str), "an id must be a number or a text")
    require(len(shape) >= 2, "a shape needs two positions")
    require(isfinite(length) and length >= 0, f"{length:g} is not a length")
    check_road_class(road_class)
    return Road(road_id, start, end, road_class, form, max(length, SHORTEST_ROAD), shape, str(line.get("name") or ""))


def _position(numbers: Any) -> Position:
    longitude, latitude, *_ = expect(list, "a longitude and a latitude", numbers)
    return Position(_number(latitude), _number(longitude)).checked()


def _code(line: Any, key: str) -> int:
    number = _number(line[key])
    require(number.is_integer(), f"{key} {number} is not a whole number")
    return int(number)


def _number(value: Any) -> float:
    """Some programs write numbers as text. Python would also take true for 1."""
    if isinstance(value, bool):
        raise TypeError
    return float(value)
