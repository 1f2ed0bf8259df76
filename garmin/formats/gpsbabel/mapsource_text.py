"""MapSource's text export: tables of waypoints, routes and tracks, in any of its grids and datums.

GPSBabel knows one code page and one way to write a date, loses its place after a column that it does not know, and
stops at the first bad cell. So it gets a clean copy in ASCII, and the times and categories are ours.
"""

import re
import string
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple
from urllib.parse import quote, unquote

from ...messages.words import listed
from ...model import Collection
from ..common import dates
from ..common.coordinates.names import is_wgs84
from ..common.features import free_name
from ..common.source import Source
from ..common.text.logs import lines_of
from ..common.values import quoted
from .conversion import Converter, change_texts

_MEASURES = ("Altitude", "Depth", "Proximity", "Temperature")
_PLACE = ("Facility", "City", "State", "Country")
# For each kind of row, the columns that GPSBabel gets.
_COLUMNS = {
    "Waypoint": ("Name", "Description", "Type", "Position", *_MEASURES, "Display Mode", "Symbol", *_PLACE),
    "Route": ("Name",),
    "Route Waypoint": ("Waypoint Name",),
    "Track": ("Name",),
    "Trackpoint": ("Position", "Altitude", "Depth", "Temperature"),
}
_TIMES = {"Waypoint": "Date Modified", "Trackpoint": "Time"}
_DERIVED = re.compile("Leg .*|Length|Course|Distance|Waypoints|Start Time|Elapsed Time|Average Speed|Categories")
_MEASURE = re.compile(r"-?\d+(?:\.\d+)? ?(?:m|km|ft|mi|nm|fa|C|F)")
_ANGLE = r"(\d+(?:\.\d+)?)(?: [0-5]?\d(?:\.\d+)?){0,2}"
_LATITUDE_LONGITUDE = re.compile(rf"[NS]{_ANGLE} [EW]{_ANGLE}")
_GRID_REFERENCE = re.compile(r"(?:\w{1,3} ){0,2}\d+ \d+")
_PLAIN = string.punctuation.replace("%", "") + " "


class _Row(NamedTuple):
    line: int
    kind: str
    cells: dict[str, str]


def read(source: Source) -> Collection:
    converter = Converter(source, "a MapSource text export")
    settings: dict[str, str] = {}
    rows = list(_usable(_rows(source, settings), source))
    if settings.keys() != {"Grid", "Datum"}:
        raise source.error("the lines that name its grid and its datum are missing")
    datum = settings["Datum"]
    header = [f"Grid\t{settings['Grid']}", f"Datum\t{'WGS 84' if is_wgs84(datum) else datum}"]
    text = "\r\n".join([*header, *_clean_lines(rows, source), ""])
    collection = converter.convert(text.encode("cp1252", "replace"), "garmin_txt")
    change_texts(collection, unquote)

    waypoint_rows, point_rows = ([row for row in rows if row.kind == kind] for kind in _TIMES)
    points = [point for track in collection.tracks for point in track.points]
    converter.check_count("waypoints", len(collection.waypoints), len(waypoint_rows))
    converter.check_count("track points", len(points), len(point_rows))
    times = _times(waypoint_rows + point_rows, source)
    for waypoint, row in zip(collection.waypoints, waypoint_rows, strict=True):
        waypoint.time = times.get(row.line)
        waypoint.categories = tuple(filter(None, map(str.strip, row.cells.get("Categories", "").split(","))))
    for point, row in zip(points, point_rows, strict=True):
        point.time = times.get(row.line)
    if not is_wgs84(datum):
        converter.note_datum(datum)
    if unread := sorted({column for row in rows for column in _unread(row)}):
        source.notice(f"passed over the columns {listed(map(quoted, unread))}")
    return collection


def _rows(source: Source, settings: dict[str, str]) -> Iterator[_Row]:
    """A header serves the kind of row that follows it, until there is another for that kind."""
    headers: dict[str, list[str]] = {}
    header: list[str] = []
    for line, text in lines_of(source.text().replace("\N{NO-BREAK SPACE}", " ")):
        kind, *cells = (cell.strip() for cell in text.split("\t"))
        if kind in ("Grid", "Datum") and cells:
            if settings.setdefault(kind, cells[0]) != cells[0]:
                raise source.error(f"the {kind.lower()} changes within the file", line=line)
        elif kind == "Header":
            header = []
            for column in cells:
                header.append(free_name(column, header))
        elif kind in _COLUMNS:
            headers[kind], header = header or headers.get(kind, []), []
            yield _Row(line, kind, dict(zip(headers[kind], cells, strict=False)))
        elif kind == "Map":
            source.leave_out("a selected map is no waypoint, route or track", line=line)
        else:
            source.skip("a line", f"{quoted(kind)} is no kind of row that MapSource writes", line=line)


def _usable(rows: Iterator[_Row], source: Source) -> Iterator[_Row]:
    """Those that GPSBabel can read. Points that come before any route or track get one without a name."""
    names, begun = set(), set()
    for row in rows:
        if row.kind in _TIMES:
            position = row.cells["Position"] = " ".join(row.cells.get("Position", "").replace(",", ".").split())
            if angles := _LATITUDE_LONGITUDE.fullmatch(position):
                source.position(float(angles[1]), float(angles[2]), line=row.line)
            elif re.match(r"[NS]\d", position) or not _GRID_REFERENCE.fullmatch(position):
                source.skip(f"a {row.kind.lower()}", f"{quoted(position)} is not a position", line=row.line)
                continue
        if row.kind == "Waypoint" and row.cells.get("Name"):
            names.add(row.cells["Name"])
        elif row.kind == "Route Waypoint" and (name := row.cells.get("Waypoint Name", "")) not in names:
            source.skip("a route point", f"there is no waypoint {quoted(name)}", line=row.line)
            continue
        parent = {"Route Waypoint": "Route", "Trackpoint": "Track"}.get(row.kind)
        if parent and parent not in begun:
            yield _Row(row.line, parent, {})
        begun.add(parent or row.kind)
        yield row


def _clean_lines(rows: list[_Row], source: Source) -> Iterator[str]:
    previous = None
    for row in rows:
        if row.kind != previous:
            yield "\t".join(["Header", *_COLUMNS[row.kind]])
        previous = row.kind
        yield "\t".join([row.kind, *(_clean_cell(row, column, source) for column in _COLUMNS[row.kind])])


def _clean_cell(row: _Row, column: str, source: Source) -> str:
    text = row.cells.get(column, "")
    if column not in _MEASURES or not text:
        return quote(text, safe=_PLAIN)
    measure = re.sub(r"\s*°\s*", " ", text.replace(",", "."))
    if _MEASURE.fullmatch(measure) and (column == "Temperature") == measure.endswith(("C", "F")):
        return measure
    source.leave_out(f"{quoted(text)} is not a number with its unit", line=row.line, field=column)
    return ""


def _times(rows: list[_Row], source: Source) -> dict[int, datetime]:
    """By line. MapSource writes them as the computer shows them, and only late versions add the zone."""
    cells = {row.line: text for row in rows if (text := row.cells.get(_TIMES[row.kind]))}
    texts = {line: dates.with_offset(re.split(r"\s*\(?UTC", cell)[0], cell) for line, cell in cells.items()}
    order = source.date_order or dates.order_shown(texts.values())
    if not order and any(re.match(r"\d\d?\.\d\d?\.", text) for text in texts.values()):
        order = "dmy"  # No country puts the month first between dots.
    times = {}
    for line, text in texts.items():
        # The user must settle day and month, rather than lose every time.
        is_ambiguous = not order and re.match(r"(?:0?[1-9]|1[0-2])[/-](?:0?[1-9]|1[0-2])[/-]", text)
        on_bad_value = source.at if is_ambiguous else source.optional
        with on_bad_value(line=line, field="time"):
            times[line] = dates.parse_date(text, order)
    if any("UTC" not in cells[line] for line in times):
        source.notice("its times name no zone, and were taken as UTC. MapSource writes the computer's local time")
    return times


def _unread(row: _Row) -> Iterator[str]:
    for column, text in row.cells.items():
        is_read = column in _COLUMNS[row.kind] or column == _TIMES.get(row.kind)
        if text not in ("", "Unknown") and not is_read and not _DERIVED.fullmatch(column):
            yield column
