"""IGC flight logs: the flight as one track, and the declared task as a route.

GPSBabel stops at the first bad line, gives the flight twice, and adds a day whenever the clock steps back. So it gets
only the records that we have checked, and the dates are ours.
"""

import re
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import zip_longest

from ...model import Collection, Route, Track, Waypoint
from ..common.coordinates import crs
from ..common.coordinates.names import WGS84
from ..common.source import Source
from ..common.text import charsets
from ..common.text.logs import dated, lines_of
from ..common.values import quoted
from .conversion import Converter

_POSITION = r"(?P<north>\d\d[0-5]\d{4})[NS](?P<east>\d{3}[0-5]\d{4})[EW]"
_CLOCK = r"(?:[01]\d|2[0-3])[0-5]\d[0-5]\d"
_FIX = re.compile(rf"B{_CLOCK}{_POSITION}[AV](?:[-\d]\d{{4}}){{2}}", re.ASCII)
_TASK_POINT = re.compile(rf"C{_POSITION}", re.ASCII)
_HEADER = re.compile(r"H[FOPS](?P<code>[A-Z0-9]{3})(?:[^:]*:)?(?P<value>.*)")
_OTHER_RECORD = re.compile(r"C[\d -]{12}|[AD-Z]")  # The first is the heading of the task.
_LABELS = {"PLT": "Pilot", "GTY": "Glider", "GID": "Registration", "CID": "Competition number", "SIT": "Site"}
_PREAMBLE = ("AXXX", "HFDTE010100", "C010100000000010100000199")  # The recorder, a date, and the heading of a task.


@dataclass
class _Log:
    headers: dict[str, str] = field(default_factory=dict)
    fixes: list[str] = field(default_factory=list)
    task: list[str] = field(default_factory=list)
    task_names: list[str] = field(default_factory=list)


def read(source: Source) -> Collection:
    converter = Converter(source, "an IGC flight log")
    log = _parse_log(source)
    locate = _locator(log.headers.get("DTM", ""), source)
    if not log.fixes and not log.task:
        raise source.error("the log has no position")
    converted = converter.convert("\r\n".join([*_PREAMBLE, *log.task, *log.fixes, ""]).encode(), "igc")
    lines: list[Route | Track] = [*converted.routes, *converted.tracks[-1:]]
    for point in (point for line in lines for point in line.points):
        if point.position:
            point.position = locate.checked(point.position.longitude, point.position.latitude)
    collection = Collection()
    if log.task:
        points = converted.routes[0].points
        converter.check_count("points of the task", len(points), len(log.task))
        turns = zip(log.task_names, points, strict=True)
        collection.routes.append(Route("Task", [Waypoint(name, point.position) for name, point in turns]))
    if log.fixes:
        converter.check_count("fixes", len(converted.tracks[-1].points), len(log.fixes))
        collection.tracks.append(_flight(converted.tracks, log.headers, source))
    return collection


def _locator(declared: str, source: Source) -> crs.Locator:
    """The header has Garmin's number for the datum, its name, or both. Only old recorders stray from WGS 84."""
    name = re.sub(r"(?i)^\d{3}(?!\d)|GPS ?DATUM", "", declared).strip(" :") or declared
    return crs.locator(source, WGS84 if re.search(r"(?i)WGS\W*(?:19)?84|^100$", name) else name, degrees=True)


def _parse_log(source: Source) -> _Log:
    log = _Log()
    has_unread_data = False
    data = source.text().encode() if charsets.marked(next(source.chunks())) else source.data()
    for line, written in lines_of(data.decode("latin-1")):
        text = written.strip(" \t")
        if header := _HEADER.match(text):
            code, value = header["code"], header["value"].strip(" \t")
            log.headers[code] = log.headers.get(code) or value
            if value not in ("", log.headers[code]) and code in (*_LABELS, "DTE", "DTM"):
                source.repeated(code, value, line=line)
        elif fix := _FIX.match(text):
            has_unread_data |= fix.end() < len(text)
            if _has_position(fix, line, source):
                log.fixes.append(fix[0])
            else:
                source.skip("a fix", "the recorder had no position", line=line)
        elif point := _TASK_POINT.match(text):
            if _has_position(point, line, source):  # Zeros stand for an undeclared take-off or landing.
                log.task.append(point[0])
                log.task_names.append(text[point.end() :].strip(" \t"))
        elif _OTHER_RECORD.match(text):
            has_unread_data |= text.startswith(("E", "K"))
        else:
            source.skip("a record", f"{quoted(text)} cannot be read", line=line)
    if has_unread_data:
        source.notice("passed over the recorder's events and further figures, such as engine noise and accuracy")
    _decode_names(log, source)
    return log


def _decode_names(log: _Log, source: Source) -> None:
    """The format demands ASCII. Only names stray from it, so they alone tell the code page."""
    described = {code: text for code, text in log.headers.items() if code in _LABELS}
    decode = source.decoder_for([*described.values(), *log.task_names])
    log.headers |= {code: decode(text) for code, text in described.items()}
    log.task_names = list(map(decode, log.task_names))


def _has_position(record: re.Match[str], line: int, source: Source) -> bool:
    """Raises if the position is out of range, where GPSBabel would wrap it around."""
    north, east = (int(angle[:-5]) + int(angle[-5:]) / 60_000 for angle in record.group("north", "east"))
    return source.position(north, east, line=line) != (0, 0)


def _flight(tracks: list[Track], headers: dict[str, str], source: Source) -> Track:
    """GPSBabel gives a track of pressure altitudes, one of GPS altitudes, or both in that order."""
    points = tracks[-1].points
    if len(tracks) > 1:
        for point, other in zip(points, tracks[0].points, strict=True):
            point.extras = None if other.altitude is None else {"igc": {"pressure_altitude": other.altitude}}
    elif tracks[0].name.startswith("PRES"):
        source.notice("the log has no GPS altitudes, so the pressure altitudes were taken")
    day = _day(headers.get("DTE", ""), source)
    clocks = [point.time.time() if point.time else None for point in points]
    readings = list(zip_longest([day], clocks))  # The date is that of the first fix.
    for point, moment in zip(points, dated(readings), strict=True):
        point.time = moment
    description = "\n".join(f"{label}: {headers[code]}" for code, label in _LABELS.items() if headers.get(code))
    return Track(segments=[points], description=description)


def _day(text: str, source: Source) -> date | None:
    try:
        return datetime.strptime(f"{text[:6]}Z", "%d%m%y%z").date()
    except ValueError:
        source.notice("the date of the flight is missing or cannot be read, so its points have no time")
        return None
