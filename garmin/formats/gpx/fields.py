"""Where each field of the model lives in GPX: one table for reading and writing.

A field has one place or several. All are read, and it is written to the first that can hold its value.
"""

import re
from collections.abc import Callable
from enum import IntEnum
from typing import Any, NamedTuple

from ...model import Color, Display, LinkClass, Route, Track, TrackPoint, Waypoint, WaypointClass
from ..common.values import format_time, parse_integer, parse_number, parse_symbol, parse_time
from . import decimals
from .nodes import unindented


class Codec(NamedTuple):
    """Either function gives None for what it cannot express. An element that is not understood stays in the extras."""

    parse: Callable[[str], Any]
    format: Callable[[Any], str | None]


class Place(NamedTuple):
    field: str
    path: tuple[str, ...]
    codec: Codec


def _names(names: dict[Any, str]) -> Codec:
    values = {name.lower(): value for value, name in names.items()}
    return Codec(lambda text: values.get(text.strip().lower()), names.get)


def _integer(low: float, high: float) -> Codec:
    return Codec(parse_integer, lambda value: str(round(value)) if low <= value <= high else None)


def _numbered(enum: type[IntEnum]) -> Codec:
    return Codec(lambda text: enum(parse_integer(text)), lambda member: str(int(member)))


def _parse_measure(text: str) -> float | None:
    return None if text in ("NaN", "nan") else parse_number(text)


def _parse_map_subclass(text: str) -> bytes | None:
    is_set = re.fullmatch("[0-9A-F]{36}", text.upper()) and text.upper() != "0" * 12 + "F" * 24
    return bytes.fromhex(text) if is_set else None


TEXT = Codec(unindented, str)
TIME = Codec(parse_time, format_time)
NUMBER = Codec(_parse_measure, decimals.format_one)
INTEGER = Codec(parse_integer, str)
FLAG = _names({True: "true", False: "false"})
BYTES = Codec(bytes.fromhex, lambda value: value.hex().upper())
MAP_SUBCLASS = Codec(
    _parse_map_subclass, lambda value: value.hex().upper() if _parse_map_subclass(value.hex()) else None
)
SYMBOL = Codec(lambda text: parse_symbol(unindented(text)), lambda symbol: getattr(symbol, "label", symbol))
COLOR = _names({color: color.name.title().replace("_", "") for color in Color})
DISPLAY = _names(
    {
        Display.SYMBOL_AND_NAME: "SymbolAndName",
        Display.SYMBOL_ONLY: "SymbolOnly",
        Display.SYMBOL_AND_COMMENT: "SymbolAndDescription",
    }
)


def _plain(**tags: tuple[str, Codec]) -> list[Place]:
    return [Place(field, (tag,), codec) for field, (tag, codec) in tags.items()]


def _extension(name: str, **tags: tuple[str, Codec]) -> list[Place]:
    prefix = name.partition(":")[0]
    return [
        Place(field, ("extensions", name, *(f"{prefix}:{tag}" for tag in path.split("/"))), codec)
        for field, (path, codec) in tags.items()
    ]


def _ours(**codecs: Codec) -> list[Place]:
    return [Place(field, ("extensions", f"gl:{field}"), codec) for field, codec in codecs.items()]


_POINT = _plain(altitude=("ele", NUMBER), time=("time", TIME), name=("name", TEXT))
_NOTES = _plain(comment=("cmt", TEXT), description=("desc", TEXT))
_LINE = _plain(name=("name", TEXT), number=("number", _integer(0, float("inf")))) + _NOTES
_WAYPOINT_EXTENSION = {
    "proximity": ("Proximity", NUMBER),
    "temperature": ("Temperature", NUMBER),
    "depth": ("Depth", NUMBER),
    "display": ("DisplayMode", DISPLAY),
    "categories": ("Categories/Category", TEXT),
    "address": ("Address/StreetAddress", TEXT),
    "city": ("Address/City", TEXT),
    "state": ("Address/State", TEXT),
    "country": ("Address/Country", TEXT),
}
SENSORS = {
    "temperature": ("atemp", NUMBER),
    "depth": ("depth", NUMBER),
    "heart_rate": ("hr", _integer(1, 255)),
    "cadence": ("cad", _integer(0, 254)),
}

LINK = "link."  # Begins the names of the fields of a waypoint's link.
PLACES: dict[type, list[Place]] = {
    Waypoint: [
        *_POINT,
        *_NOTES,
        *_plain(symbol=("sym", SYMBOL)),
        *_extension("gpxx:WaypointExtension", **_WAYPOINT_EXTENSION),
        *_extension("wptx1:WaypointExtension", **_WAYPOINT_EXTENSION),
        *_extension("gpxx:RoutePointExtension", subclass=("Subclass", MAP_SUBCLASS)),
        *_ours(color=_numbered(Color), display=_numbered(Display), waypoint_class=_numbered(WaypointClass)),
        *_ours(subclass=BYTES, facility=TEXT, cross_road=TEXT, arrives_by=TEXT, leg_duration=NUMBER),
        Place(f"{LINK}link_class", ("extensions", "gl:link", "gl:class"), _numbered(LinkClass)),
        Place(f"{LINK}subclass", ("extensions", "gl:link", "gl:subclass"), BYTES),
        Place(f"{LINK}name", ("extensions", "gl:link", "gl:name"), TEXT),
    ],
    Route: [
        *_LINE,
        *_extension("gpxx:RouteExtension", color=("DisplayColor", COLOR)),
        *_ours(number=INTEGER, color=_numbered(Color)),
    ],
    Track: [
        *_LINE,
        *_extension("gpxx:TrackExtension", color=("DisplayColor", COLOR)),
        *_ours(number=INTEGER, color=_numbered(Color), displayed=FLAG),
    ],
    TrackPoint: [
        *_POINT,
        *_extension("gpxtpx:TrackPointExtension", **SENSORS),
        *_extension("gpxtpx2:TrackPointExtension", **SENSORS),
        *_extension("gpxx:TrackPointExtension", temperature=("Temperature", NUMBER), depth=("Depth", NUMBER)),
        *_ours(heart_rate=INTEGER, cadence=INTEGER, distance=NUMBER, wheel_sensor=FLAG),
    ],
}
# For each of GPX's elements, the tags that the model's fields are written to, and that must not come twice.
MODEL_TAGS = {
    tag: {place.path[0] for place in PLACES[cls]}
    for tag, cls in {"wpt": Waypoint, "rtept": Waypoint, "rte": Route, "trk": Track, "trkpt": TrackPoint}.items()
}
PATH_POINTS = ("extensions", "gpxx:RoutePointExtension", "gpxx:rpt")
AUTO_NAMED = ("extensions", "gpxx:RouteExtension", "gpxx:IsAutoNamed")
CREATOR = "garmin-link"
