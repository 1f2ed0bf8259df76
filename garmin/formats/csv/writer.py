"""Writing one table, with only the columns that are used."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from math import isfinite
from typing import Any

from ...model import Collection, Position, Route, Track
from ..common.features import own_extras
from ..common.plain import default_values, to_plain
from ..common.safe_xml import clean
from ..common.target import Target
from ..common.values import format_number, format_time
from ..table import suffix_of
from .columns import GROUPING, ROW_CLASSES, columns_of, guarded, position_columns, value_types

_PLAIN = re.compile(r"[\w .:-]*")
_ALWAYS = {"waypoints": "name latitude longitude", "routes": "name latitude longitude", "tracks": "latitude longitude"}
_ALWAYS |= {"laps": "duration", "flights": "landings"}  # By these, the reader knows the header.


def write(collection: Collection, target: Target) -> None:
    lines: list[Route | Track] = [*collection.routes, *collection.tracks]
    target.leave_out(sum(not route.points for route in collection.routes), "route", "{} without points")
    target.leave_out(sum(not any(track.segments) for track in collection.tracks), "track", "{} without points")
    target.leave_out(
        sum(track.segments.count([]) for track in collection.tracks if any(track.segments)), "empty segment"
    )
    rows = list(_rows(collection))
    if lines and not rows:
        raise target.nothing_fits()

    kinds = list(collection.counts()) or ["waypoints"]
    used = dict.fromkeys(column for kind in kinds for column in _ALWAYS[kind].split())
    used |= dict.fromkeys(column for row in rows for column in row)
    if kinds == ["waypoints"]:
        used.pop("kind", None)
    known = [*GROUPING, *(column for kind in kinds for column in columns_of(ROW_CLASSES[kind.removesuffix("s")]))]
    columns = [column for column in dict.fromkeys([*known, *used]) if column in used]
    separator = "\t" if suffix_of(target.name) == ".tsv" else ","
    table = [_joined((guarded(column.strip()) for column in columns), separator)]
    table += (_joined((row.get(column, "") for column in columns), separator) for row in rows)
    # Without a byte-order mark, Excel takes UTF-8 for the local code page.
    target.write_text(["" if all(map(str.isascii, table)) else "\N{BYTE ORDER MARK}"])
    target.write_text(f"{line}\r\n" for line in table)


def _rows(collection: Collection) -> Iterator[dict[str, str]]:
    for waypoint in collection.waypoints:
        yield {"kind": "waypoint"} | _cells(waypoint)
    for number, route in enumerate(collection.routes, start=1):
        group = {"kind": "route", "line": str(number), "line_name": guarded(route.name)}
        yield from (group | _cells(point) for point in route.points)
    for number, track in enumerate(collection.tracks, start=1):
        for part, segment in enumerate(filter(None, track.segments), start=1):
            group = {"kind": "track", "line": str(number), "line_name": guarded(track.name), "segment": str(part)}
            yield from (group | _cells(point) for point in segment)
    yield from ({"kind": "lap"} | _cells(lap) for lap in collection.laps)
    yield from ({"kind": "flight"} | _cells(flight) for flight in collection.flights)


def _cells(item: Any) -> dict[str, str]:
    cls: type = type(item)
    cells: dict[str, str] = {}
    unset = default_values(cls)
    for field in value_types(cls):
        value = getattr(item, field)
        if isinstance(value, Position):
            cells.update(zip(position_columns(field), map(_cell, value), strict=True))
        elif value != unset[field] or type(value) in (int, float):
            cells[field] = _cell(value)
    # The blank keeps another program's column apart from one of ours that has the same heading.
    others = own_extras(getattr(item, "extras", None), "csv")
    return cells | {f" {heading}": _other_cell(str(text)) for heading, text in others.items()}


def _cell(value: Any) -> str:
    match value:
        case float():
            return format_number(value) if isfinite(value) else ""
        case datetime():
            return format_time(value)
        case bytes():
            return f"0x{value.hex()}"  # Or a spreadsheet would round the digits.
        case tuple():
            return guarded(_joined(value, ";"))
    plain = to_plain(value)
    return guarded(plain) if isinstance(plain, str) else str(plain).lower()


def _other_cell(text: str) -> str:
    return text if re.fullmatch(r"[+-][\d.,]+", text) else guarded(text)


def _joined(cells: Iterable[str], separator: str) -> str:
    """Quotes go around any usual separator, since a spreadsheet may split at another than ours."""
    texts = list(cells)
    if _PLAIN.fullmatch("".join(texts)):
        return separator.join(texts)
    texts = list(map(clean, texts))
    return separator.join(
        '"' + text.replace('"', '""') + '"' if re.search('[,;\t|"\r\n]', text) else text for text in texts
    )
