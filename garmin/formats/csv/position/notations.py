"""A whole position in one cell: a pair of coordinates, a grid reference or a geometry."""

import re
from contextlib import suppress
from typing import Any, NamedTuple

from ...common.json import safe_json
from ...common.values import parse_number, quoted
from ..numbers import parse_degrees
from . import grid_references, well_known

_LETTERED_PAIRS = (
    re.compile(r"(?i)(?P<y>[NS][^a-z]*?)[,;/ ]*(?P<x>[EW][^a-z]*)"),
    re.compile(r"(?i)(?P<y>[^a-z]*[NS])[,;/ ]*(?P<x>[^a-z]*[EW])"),
    re.compile(r"(?i)(?P<x>[EW][^a-z]*?)[,;/ ]*(?P<y>[NS][^a-z]*)"),
    re.compile(r"(?i)(?P<x>[^a-z]*[EW])[,;/ ]*(?P<y>[^a-z]*[NS])"),
    re.compile(r"(?i)lat[a-z]*[:= ]+(?P<y>.*?)[,;/ ]*l(?:on|ng)[a-z]*[:= ]+(?P<x>.*)"),
)
# What stands between two bare numbers, and what each must then look like.
_PAIR_SHAPES = (
    (";", ".+"),
    (", ", ".+"),
    ("/", ".*[.°].*"),
    (" ", r"-?\d+[.,]\d+°?|-?\d+°\d.*|\d{5,8}"),
    (",", r".*[.°].*|\d{5,8}"),
)
_UNMISTAKABLE = re.compile(
    r"[(\[]?-?\d{1,3}\.\d{3,}(?:, ?| )-?\d{1,3}\.\d{3,}[)\]]?"
    r"|\d\d? ?[A-Z](?: ?[A-Z]{2} ?\d{4,5} ?\d{4,5}| \d{6,7} \d{7})|[HNOST][A-Z] \d{3,5} \d{3,5}"
)
_GRID_METRES = re.compile(r"-?\d{4,8}(?:\.\d+)?")
_MAX_LENGTH = 120  # Of anything but a geometry.


class Coordinates(NamedTuple):
    """A geometry in the file's own numbers, and what its cells say of them."""

    geometry: well_known.Geometry
    system: str | None = None
    zone: str | None = None  # Empty if it has a column, but this cell is blank.
    remark: str = ""  # On what had to be assumed.


def point(*numbers: float) -> dict[str, Any]:
    """From x, y and perhaps a height."""
    return {"type": "Point", "coordinates": list(numbers)}


def parse_cell(text: str, x_first: bool | None = None) -> Coordinates:
    """`x_first` is the order of two bare numbers, if the heading gives it. Raises a ValueError."""
    if geometry := _geometry(text):
        return Coordinates(geometry, f"EPSG:{geometry['srid']}" if geometry.get("srid") else None)
    if len(text) <= _MAX_LENGTH:
        if found := _lettered_pair(text) or _bare_pair(text, x_first):
            return found
        if reference := grid_references.parse_reference(text):
            return on_grid(reference)
    raise ValueError(f"{quoted(text)} is not a position like 47.25, 9.34")


def on_grid(reference: grid_references.Reference) -> Coordinates:
    easting, northing, system, zone, size = reference
    remark = f"a grid reference names a square of {size} m, and its position is no better than that"
    return Coordinates(point(easting, northing), system, zone, remark if size > 10 else "")


def is_position(text: str) -> bool:
    with suppress(ValueError):
        return bool(parse_cell(text))
    return False


def is_unmistakable(text: str) -> bool:
    """Whether the text is a position, whatever its heading says. "SN123456" may be a serial number."""
    has_shape = (
        well_known.WKT.match(text)
        or _UNMISTAKABLE.fullmatch(text)
        or (len(text) <= _MAX_LENGTH and re.search("[°.]", text) and _lettered_pair(text))
    )
    return bool(has_shape) and is_position(text)


def is_more_than_a_code(text: str) -> bool:
    """Whether the text is a position, and could not be a name like "A1234", which is also an Irish grid reference."""
    could_be_a_code = text.isalnum() or text[:1].isalpha()
    return is_unmistakable(text) or (not could_be_a_code and is_position(text))


def _geometry(text: str) -> well_known.Geometry | None:
    if well_known.HEX_WKB.fullmatch(text):
        return well_known.parse_binary(bytes.fromhex(text))
    if text.startswith("{"):
        with suppress(ValueError):
            return dict(safe_json.parse(text))
    return well_known.parse_text(text) if well_known.WKT.match(text) else None


def _lettered_pair(text: str) -> Coordinates | None:
    for pattern in _LETTERED_PAIRS:
        if match := pattern.fullmatch(text.replace("º", "°")):
            with suppress(ValueError):
                return Coordinates(point(parse_degrees(match["x"], "longitude"), parse_degrees(match["y"], "latitude")))
    return None


def _bare_pair(text: str, x_first: bool | None) -> Coordinates | None:
    if not (parts := _split(text.removeprefix("geo:").strip("()[] "))):
        return None
    if len(parts) == 2 and all(map(_GRID_METRES.fullmatch, parts)):
        x, y = reversed(parts) if x_first is False else parts
        return Coordinates(point(float(x), float(y)))
    remark = ""
    if x_first is None:
        # JSON's lists and KML's triples have the longitude first; people and maps have the latitude first.
        x_first = text.startswith("[") or (len(parts) == 3 and " " not in text and not text.startswith("geo:"))
        remark = f"read each pair of numbers with the {'longitude' if x_first else 'latitude'} first"
    x, y = parts[:2] if x_first else reversed(parts[:2])
    with suppress(ValueError):
        numbers = parse_degrees(x, "longitude"), parse_degrees(y, "latitude"), *map(parse_number, parts[2:3])
        return Coordinates(point(*numbers), remark=remark)
    return None


def _split(text: str) -> list[str]:
    """Two numbers, and perhaps a height. Neither "47,25" nor "47 15.5" is a pair."""
    for separator, number in _PAIR_SHAPES:
        parts = [part.strip() for part in text.split(separator) if part.strip()]
        # A survey form adds the accuracy after the height.
        if 2 <= len(parts) <= (4 if separator == " " else 3) and all(re.fullmatch(number, part) for part in parts[:2]):
            return parts
    return []
