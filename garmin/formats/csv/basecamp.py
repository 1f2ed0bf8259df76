"""BaseCamp's CSV: a table for each element of GPX, each under its name, joined by ids."""

import re
from collections import defaultdict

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
    collection = Collection()
    if "wpt" in tables:
        collection += read_sheet(source, tables["wpt"].without("id"), "csv")
    if points := tables.get("rtept"):
        ids = points.values("rteid")
        sheet = _grouped(points.without("id", "rteid"), "route", ids, ids)
        collection.routes += read_sheet(source, sheet, "csv").routes
    if points := tables.get("trkpt"):
        segments = points.values("trksegid")
        track_of = dict(zip(tables["trkseg"].values("id"), tables["trkseg"].values("trkid"), strict=True))
        ids = [track_of.get(segment, "") for segment in segments]
        sheet = _grouped(points.without("id", "trksegid"), "track", ids, segments)
        collection.tracks += read_sheet(source, sheet, "csv").tracks
    for cls, kind, name in ((Route, "routes", "rte"), (Track, "tracks", "trk")):
        lines = collection.items(kind)
        with_points = {line.name for line in lines}
        lines += [cls(line_id) for line_id in tables[name].values("id") if line_id not in with_points]
        for line in lines:
            _describe(line, tables[name])
    unread = [name for name, table in tables.items() if name not in _READ and table.rows]
    for name in ("rte", "trk"):
        rest = tables[name].without(*_OF_LINES)
        unread += [f"{heading} of {name}" for index, heading in enumerate(rest.headings) if rest.sample(index)]
    if unread:
        source.notice(f"did not read these parts of BaseCamp's tables: {listed(unread)}")
    return collection


def _tables(source: Source, rows: list[Row]) -> dict[str, Sheet]:
    """A row with one word in it names the table that follows. A table that the file lacks is empty."""
    parts: dict[str, list[Row]] = {}
    current: list[Row] = []
    for row in rows:
        if row.cells and re.fullmatch(r"[A-Za-z]\w*", row.cells[0]) and not any(row.cells[1:]):
            current = parts.setdefault(row.cells[0], [])
        elif any(row.cells):
            current.append(row)
    tables = {name: sheet_under(source, part[0], [], part[1:]) for name, part in parts.items() if part}
    return defaultdict(lambda: Sheet([], []), tables)


def _grouped(points: Sheet, kind: str, ids: list[str], segments: list[str]) -> Sheet:
    """Each line bears its id as its name, until `_describe` looks that up."""
    return points.extended(kind=[kind] * len(ids), line_name=ids, segment=segments)


def _describe(line: Route | Track, listing: Sheet) -> None:
    entries = zip(*map(listing.values, _OF_LINES), strict=True)
    entry = next((entry[1:] for entry in entries if entry[0] == line.name), [""] * 5)
    line.name, line.comment, line.description, number, color = entry
    line.number = int(number) if re.fullmatch(r"\d{1,9}", number) else None
    line.color = Color.__members__.get("_".join(heading_words(color)).upper())
