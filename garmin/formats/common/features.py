"""What the formats share in which an item is a geometry with attributes: KML, GeoJSON, tables and GIS files."""

import re
import unicodedata
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import chain, count
from typing import Any, NamedTuple

from ...model import Position, Route, Waypoint
from ...model.geo import Vertex, shape
from ...model.navigation import Extras
from .faults import Faults
from .values import expect, quoted

ATTRIBUTE_FORMATS = ("csv", "xlsx", "gpkg", "shapefile", "geojson")
"""Each of these also writes the attributes that an item has from the others."""

SAME_HEIGHT = 0.01  # Metres, between that of a geometry and that of an attribute.
_SAME_PLACE = 0.2  # Metres. Map programs round to six decimals when they save.
# How deep in lists the positions lie.
DEPTHS = {"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3}

# The best comes first. Between these two come all other headings that begin or end in a word for "name".
_NAMES = (
    "name waypoint waypointname wpt wptname wp title label ident tident nom nombre nome naam navn namn nimi nazwa "
    "nazev bezeichnung titel titre titulo название имя наименование 名称 名前"
)
_NAME_WORDS = ("name", "nom", "nombre", "nome", "naam", "navn", "namn")
_NOT_OF_THE_PLACE = r"file|user|first|last|sur|owner|observer|layer|sym|symbol|icon|datum|crs|line|country|state|county"
_LESSER_NAMES = (
    "site station place poi point location locality plot spot feature landmark ort standort punkt lieu sitio lugar "
    "siteid stationid pointid plotid waypointid wptid locationid sampleid sitecode stationcode siteno stationno "
    "pointno plotno sample code identifier id"
)


class Figure(NamedTuple):
    """A geometry of one type, with its coordinates as the file has them. Points come as one line."""

    kind: str  # As in GeoJSON.
    lines: list[list[Any]]

    @property
    def is_points(self) -> bool:
        return self.kind.endswith("Point")

    @property
    def is_area(self) -> bool:
        return self.kind.endswith("Polygon")


def figures(geometry: Any) -> Iterator[Figure]:
    """The parts of a GeoJSON geometry that are not empty points. Raises a ValueError."""
    if geometry is None:
        return
    kind = expect(dict, "an object", geometry).get("type")
    if kind == "GeometryCollection":
        for part in expect(list, "a list", geometry.get("geometries")):
            yield from figures(part)
    elif not isinstance(kind, str) or kind not in DEPTHS:
        raise ValueError(f"{quoted(kind)} is not a type of GeoJSON")
    elif not kind.endswith("Point") or geometry.get("coordinates") != []:
        yield Figure(kind, lines_in(geometry.get("coordinates"), DEPTHS[kind]))


def lines_in(coordinates: Any, depth: int) -> list[list[Any]]:
    if not depth:
        return [[coordinates]]
    parts = expect(list, "a list", coordinates)
    return [parts] if depth == 1 else [line for part in parts for line in lines_in(part, depth - 1)]


def follow(route: Route, line: list[Vertex]) -> Route:
    """The route along this line. If the line was edited since we wrote it, the points that have not moved are kept."""
    stored = shape(route.points)
    if len(stored) != len(line) or any(
        old.position.distance_to(new.position) > _SAME_PLACE for old, new in zip(stored, line, strict=True)
    ):
        known = {_rounded(point.position): point for point in route.points}
        route.points = [
            replace(known.get(_rounded(position)) or Waypoint("", position, altitude=altitude), path=())
            for position, altitude in line
        ]
    return route


def _rounded(position: Position) -> tuple[float, float]:
    return round(position.latitude, 6), round(position.longitude, 6)


def own_extras(extras: Extras | None, key: str) -> dict[str, Any]:
    """The object that the extras hold under this key, or an empty one."""
    held = (extras or {}).get(key)
    return held if isinstance(held, dict) else {}


def attributes(extras: Extras | None) -> dict[str, Any]:
    """The columns and properties that an item has beyond the model, from whichever of the formats it came."""
    if not extras:
        return {}
    columns = {key: value for owner in ATTRIBUTE_FORMATS[:-1] for key, value in own_extras(extras, owner).items()}
    return columns | own_extras(own_extras(extras, "geojson"), "properties")


def free_name(name: str, taken: Container[str]) -> str:
    """The name, or if that is taken, the first that is not of "name 2", "name 3" and so on."""
    numbered = (f"{name} {number}" for number in count(2))
    return next(free for free in chain([name], numbered) if free not in taken)


def by_name(entries: Iterable[tuple[str, str]], faults: Faults, line: int) -> dict[str, str]:
    """Attributes whose names may repeat. A further value for a name is kept under a numbered one."""
    distinct = list(dict.fromkeys(entries))
    taken, values = {name for name, _ in distinct}, dict[str, str]()
    for name, value in distinct:
        if not values.get(name):
            values[name] = value
        elif value:
            free = free_name(name, taken)
            taken.add(free)
            values[free] = value
            faults.repaired(f"kept a further value for {quoted(name)} as {quoted(free)}", line=line)
    return values


@lru_cache(maxsize=4096)
def heading_words(heading: str) -> tuple[str, ...]:
    """In lower case and without accents. For "GPSLatitude_2 (°)", these are "gps", "latitude" and "2"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", heading[:100])
    bare = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return tuple(re.findall(r"[^\W\d_]+|\d+", bare.lower()))


def name_key(given: Mapping[str, Any]) -> str | None:
    """Which of these attributes holds the item's name."""
    filled = (key for key in name_headings(given) if type(given[key]) in (str, int, float) and given[key] != "")
    return next(filled, None)


def name_headings(headings: Iterable[str]) -> list[str]:
    """Those of the headings or attributes under which a name may stand, the likeliest first."""
    ranks = {heading: rank for heading in headings if (rank := _name_rank(heading)) is not None}
    return sorted(ranks, key=ranks.__getitem__)


@lru_cache(maxsize=4096)
def _name_rank(heading: str) -> tuple[int, int] | None:
    words = heading_words(heading.partition("(")[0])
    key, names, lesser = "".join(words), _NAMES.split(), _LESSER_NAMES.split()
    if key in names:
        return 0, names.index(key)
    if key in lesser:
        return 2, lesser.index(key)
    for word in _NAME_WORDS:
        rest = key.removesuffix(word).removeprefix(word)
        is_named = word in words[:1] + words[-1:]
        if word == "name" and word not in words:  # As in "STATIONNAME".
            is_named = key.endswith("name")
        if is_named and not re.fullmatch(_NOT_OF_THE_PLACE, rest):
            return 1, lesser.index(rest) if rest in lesser else len(lesser)
    return None
