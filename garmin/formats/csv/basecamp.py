"""BaseCamp's CSV: a table for each element of GPX, each under its name, joined by ids."""

import re

from ...messages.words import listed
from ...model import Collection, Color, Route, Track
from ..common.features import heading_words
from ..common.source import Source
from .find_table import sheet_under
from .items import read_sheet
from .sheet import Row, Sheet

SIGNATURE = re.compile(r'(?m)^"?(?:wpt|rte|trk|trkpt|rtept)"?[,;\t ]*\r?\n"?ID"?([,;\t])')

_READ = ("metadata", "wpt", "rte", "rtept", "trk", "trkseg", "trkpt")
_OF_LINES = ("id", "name", "cmt", "desc", "number", "displaycolor")


def read(source: Source, rows: list[Row]) -> Collection:
    tables = _tables(source, rows)
    empty = Sheet([], [])
    collection = Collection()
    if "wpt" in tables:
        collection += read_sheet(source, tables["wpt"].without("id"), "csv")
    if points := tables.get("rtept"):
        ids = points.values("rteid")
        routes = read_sheet(source, _grouped(points.without("id", "rteid"), "route", ids, ids), "csv").routes
        for route in routes:
            _describe(route, tables.get("rte", empty))
        collection.routes += routes
    if points := tables.get("trkpt"):
        segments, listing = points.values("trksegid"), tables.get("trkseg", empty)
        owners = dict(zip(listing.values("id"), listing.values("trkid"), strict=True))
        ids = [owners.get(segment, "") for segment in segments]
        tracks = read_sheet(source, _grouped(points.without("id", "trksegid"), "track", ids, segments), "csv").tracks
        for track in tracks:
            _describe(track, tables.get("trk", empty))
        collection.tracks += tracks
    unread = [name for name, table in tables.items() if name not in _READ and table.rows]
    for name in ("rte", "trk"):
        rest = tables.get(name, empty).without(*_OF_LINES)
        unread += [f"{heading} of {name}" for index, heading in enumerate(rest.headings) if rest.sample(index)]
    if unread:
        source.notice(f"did not read these parts of BaseCamp's tables: {listed(unread)}")
    return collection


def _tables(source: Source, rows: list[Row]) -> dict[str, Sheet]:
    """A row with one word in it names the table that follows."""
    parts: dict[str, list[Row]] = {}
    current: list[Row] = []
    for row in rows:
        if row.cells and re.fullmatch(r"[A-Za-z]\w*", row.cells[0]) and not any(row.cells[1:]):
            current = parts.setdefault(row.cells[0], [])
        elif any(row.cells):
            current.append(row)
    return {name: sheet_under(source, part[0], [], part[1:]) for name, part in parts.items() if part}


def _grouped(points: Sheet, kind: str, ids: list[str], segments: list[str]) -> Sheet:
    """Each line bears its id as its name, until `_describe` looks that up."""
    return points.extended(kind=[kind] * len(ids), line_name=ids, segment=segments)


def _describe(line: Route | Track, listing: Sheet) -> None:
    entries = zip(*map(listing.values, _OF_LINES), strict=True)
    entry = next((entry[1:] for entry in entries if entry[0] == line.name), [""] * 5)
    line.name, line.comment, line.description, number, color = entry
    line.number = int(number) if re.fullmatch(r"\d{1,9}", number) else None
    line.color = Color.__members__.get("_".join(heading_words(color)).upper())
