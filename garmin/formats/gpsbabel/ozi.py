"""OziExplorer waypoints (.wpt), routes (.rte) and tracks (.plt).

GPSBabel takes any bad number as 0, proximities as miles, and times with an error of up to a second. So it gets only
the rows that we have checked, and the times and proximities are ours.
"""

import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from ...model import Collection, TrackPoint, Waypoint
from ..common.coordinates.names import is_wgs84
from ..common.source import Source
from ..common.text.logs import lines_of
from ..common.values import parse_number, quoted
from .conversion import Converter, places_in

_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)
_NO_ALTITUDE = "-777"
_MOST_CELLS = 15


class _Layout(NamedTuple):
    """The lines before the rows, and the place of each field in a row. The longitude follows the latitude."""

    header_lines: int
    latitude: int
    time: int
    altitude: int | None = None
    proximity: int | None = None


class _Row(NamedTuple):
    time: datetime | None
    proximity: float | None


_LAYOUTS = {
    "Waypoint": _Layout(header_lines=4, latitude=2, time=4, altitude=14, proximity=13),
    "Route": _Layout(header_lines=4, latitude=5, time=7),
    "Track Point": _Layout(header_lines=6, latitude=0, time=4, altitude=3),
}


def read(source: Source) -> Collection:
    converter = Converter(source, "an OziExplorer file")
    text = source.text().replace("\N{NO-BREAK SPACE}", " ")
    lines = dict(lines_of(text))
    first = min(lines, default=1)
    if not (title := re.match(r"\s*OziExplorer (Waypoint|Route|Track Point) File", text)):
        raise source.error("this is not an OziExplorer file of waypoints, routes or a track")
    kind, layout = title[1], _LAYOUTS[title[1]]
    header = [lines.pop(first + offset, "").strip() for offset in range(layout.header_lines)]
    if not (datum := header[1].partition(",")[0].strip()):
        raise source.error("the datum is missing", line=first + 1)
    header[1] = "WGS 84" if is_wgs84(datum) else datum
    header[3] = "Reserved"
    checked, rows = _checked_lines(lines, kind, source)

    collection = converter.convert("\r\n".join([*header, *checked, ""]).encode(), "ozi,codec=UTF-8")
    points: list[Waypoint | TrackPoint] = [*places_in(collection)]
    points += [point for track in collection.tracks for point in track.points]
    converter.check_count("points", len(points), len(rows))
    for point, row in zip(points, rows, strict=True):
        point.time = row.time
        if isinstance(point, Waypoint):
            point.proximity = row.proximity
            _keep_symbol_number(point)
    if collection.tracks:  # GPSBabel begins a new track at each break.
        segments = [segment for track in collection.tracks for segment in track.segments if segment]
        collection.tracks = [replace(collection.tracks[0], segments=segments)] if segments else []
    collection.routes = [route for route in collection.routes if route.points]  # Ozi saves its empty slots too.
    if not is_wgs84(datum):
        converter.note_datum(datum)
    return collection


def _checked_lines(lines: dict[int, str], kind: str, source: Source) -> tuple[list[str], list[_Row]]:
    """The lines for GPSBabel, and what we take ourselves from each line that is a point."""
    checked: list[str] = []
    rows = []
    for line, text in lines.items():
        cells = [cell.strip() for cell in text.split(",")]
        if kind == "Route" and cells[0] == "R":
            checked.append(",".join([*cells, ""]))
            continue
        with source.skipping("a point", line=line):
            rows.append(_checked_row(cells, _LAYOUTS[kind], line, source))
            if kind == "Route":
                cells[0] = "W"
                if not checked:
                    checked.append("R,0,,")
            checked.append(",".join(cells))
    return checked, rows


def _checked_row(cells: list[str], layout: _Layout, line: int, source: Source) -> _Row:
    """Also clears an altitude that cannot be read. Raises a ValueError if the position cannot."""
    cells += [""] * (_MOST_CELLS - len(cells))
    latitude, longitude = map(parse_number, cells[layout.latitude : layout.latitude + 2])
    source.position(latitude, longitude, line=line)
    cells[layout.latitude : layout.latitude + 2] = repr(latitude), repr(longitude)

    def number(place: int | None, field: str) -> float | None:
        if place is not None and cells[place]:
            with source.optional(line=line, field=field):
                return parse_number(cells[place])
        return None

    if layout.altitude is not None:
        altitude = number(layout.altitude, "altitude")
        cells[layout.altitude] = _NO_ALTITUDE if altitude is None else repr(altitude)
    time = None
    if days := number(layout.time, "date"):
        try:
            time = _EPOCH + timedelta(seconds=round(days * 86400))
        except OverflowError:
            source.leave_out(f"{quoted(cells[layout.time])} is not a date", line=line, field="date")
    cells[layout.time] = ""
    return _Row(time, number(layout.proximity, "proximity") or None)


def _keep_symbol_number(waypoint: Waypoint) -> None:
    """Its meaning depends on the make of unit that OziExplorer was set to."""
    if waypoint.symbol is not None:
        waypoint.extras = (waypoint.extras or {}) | {"ozi": {"symbol": str(waypoint.symbol)}}
        waypoint.symbol = None
