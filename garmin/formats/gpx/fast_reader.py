"""Reading runs of ordinary track points straight from the text, which is many times as fast as through a tree.

The result is the same as the parser's. A run is converted column by column; if anything in it is unusual or wrong, it
is left to the parser, which knows the lines.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from functools import lru_cache, partial
from itertools import repeat
from typing import Any

from ...errors import FormatError
from ...model import Position, TrackPoint
from ...model.plain import default_values
from ..common.faults import Faults
from ..common.values import parse_time
from ..common.xml import safe_xml
from ..common.xml.safe_xml import Element, Namespaces
from . import speed_course
from .field_reader import FieldReader

_CACHE_SIZE, _MOST_ALTITUDES = 21_000, 43_000  # Each is just short of where a dict doubles its size.
_IN_NUMBERS = b"-.0123456789"
_IN_TIMES = _IN_NUMBERS + b"T:+Z"


def _point_pattern(first: str, second: str) -> str:
    """Its groups are the two attributes, the altitude, the time and all the rest. "_" stands for a blank."""
    return rf"""_*+<trkpt_++{first}="([^"]++)"_++{second}="([^"]++)"_*+>_*+
    (?:<ele>([^<]++)</ele>_*+|)
    (?:<time>([^<]++)</time>_*+|)
    ((?:<(?!/trkpt)[^<]*+)*+)
    </trkpt>""".replace("_", r"[ \t\r\n]")


# By the attribute that comes first. The last group takes all that follows a run, so that `findall` ends there.
_RUNS = {
    first: re.compile(f"{_point_pattern(first, second)}|(.+)", re.VERBOSE | re.DOTALL)
    for first, second in (("lat", "lon"), ("lon", "lat"))
}
_UNUSUAL = re.compile("<(?:[!?]|trk|rte|wpt)")
_FIRST_ATTRIBUTE = re.compile(r"\s*+<trkpt\s++(lat|lon)=")


class FastReader:
    def __init__(self, gpx_uri: str, *, compact: bool) -> None:
        self.points: list[TrackPoint] = []  # Of the open segment. The parser adds its own.
        self.compact = compact
        faults = Faults("", on_notice=_leave_to_parser, silent=True)
        # The same heart rates and precisions come again and again, so each spelling is parsed once, and its
        # extras are shared.
        self.fields = lru_cache(maxsize=_CACHE_SIZE)(partial(_fields, FieldReader(faults, gpx_uri)))
        self.altitudes: dict[float | None, float | None] = {}
        self.left_to_parser = ""  # The piece of text in which something was unusual.

    def take_points(self) -> list[TrackPoint]:
        points, self.points = self.points, []
        return points

    def read_run(self, segment: Element, text: str, start: int) -> int:
        """Add the points that follow `start`, which is between two children of the segment. Returns where they end."""
        if text is self.left_to_parser or not (first := _FIRST_ATTRIBUTE.match(text, start)):
            return start
        rows = _RUNS[first[1]].findall(text, start)
        rest = rows.pop()[-1] if rows[-1][-1] else ""
        namespaces = tuple(segment.nsmap.items())
        points: list[TrackPoint] = []
        try:
            for index in range(0, len(rows), speed_course.RUN_LENGTH):
                points += self._converted(rows[index : index + speed_course.RUN_LENGTH], first[1], namespaces)
        except (FormatError, SyntaxError, ValueError):
            self.left_to_parser = text
            return start
        self.points += points
        return len(text) - len(rest)

    def _converted(self, rows: list[tuple[str, ...]], first: str, namespaces: Namespaces) -> Iterable[TrackPoint]:
        firsts, seconds, altitudes, times, details, _ = zip(*rows, strict=True)
        all_times = "".join(times)
        _check_characters(all_times, _IN_TIMES)
        _check_characters("".join(firsts + seconds + altitudes), _IN_NUMBERS)
        positions = _positions(firsts, seconds) if first == "lat" else _positions(seconds, firsts)
        parse = datetime.fromisoformat if all_times.count("Z") == len(times) else parse_time
        points = _points(positions, _column(parse, times), self._altitudes(altitudes))
        if any(details):
            for name, column in self._other_columns(details, namespaces).items():
                for point, value in zip(points, column, strict=True):
                    setattr(point, name, value)
        return points

    def _altitudes(self, texts: Sequence[str]) -> Iterable[float | None]:
        """Points at the same altitude share one number, to save memory."""
        if len(self.altitudes) > _MOST_ALTITUDES:
            self.altitudes.clear()
        altitudes = _column(float, texts)
        return map(self.altitudes.setdefault, altitudes, altitudes)

    def _other_columns(self, details: Sequence[str], namespaces: Namespaces) -> dict[str, list[Any]]:
        """`details` has what follows the time in each point. Points that are alike in it are parsed only once."""
        shapes, figures = speed_course.zeroed(details)
        index_of = {shape: index for index, shape in enumerate(set(shapes))}
        indexes = bytes(map(index_of.__getitem__, shapes))
        parsed = [self.fields(shape, namespaces) for shape in index_of]
        columns = {}
        for name in set[str]().union(*parsed):
            values = [fields.get(name, default_values(TrackPoint)[name]) for fields in parsed]
            if name == "extras" and figures:
                columns[name] = speed_course.with_figures(values, indexes, figures, compact=self.compact)
            else:
                columns[name] = list(map(values.__getitem__, indexes))
        return columns


def _leave_to_parser(notice: str) -> None:
    """Only the parser knows the line that a notice must name."""
    raise ValueError(notice)


def _fields(reader: FieldReader, details: str, namespaces: Namespaces) -> dict[str, Any]:
    if _UNUSUAL.search(details):
        raise ValueError("a comment could hide the end of the point, or it holds another item")
    fields = reader.track_point_fields(safe_xml.fragment(details, namespaces))
    if "time" in fields or "altitude" in fields:
        raise ValueError("the time or the altitude is spelt in an unusual way")
    speed_course.check_zeros(details, fields.get("extras"))
    return fields


def _check_characters(text: str, allowed: bytes) -> None:
    """Once for a whole run, which is faster than in the pattern."""
    if text.encode().translate(None, allowed):
        raise ValueError("a number or a time is spelt in an unusual way")


def _points(positions: list[Position], times: list[Any], altitudes: Iterable[float | None]) -> list[TrackPoint]:
    """The same as calling `TrackPoint`, in half the time."""
    points = list(map(object.__new__, repeat(TrackPoint, len(positions))))
    for point, position, time, altitude in zip(points, positions, times, altitudes, strict=True):
        point.position, point.time, point.altitude = position, time, altitude
        point.depth = point.temperature = point.heart_rate = point.cadence = point.distance = point.extras = None
        point.wheel_sensor, point.name = False, ""
    return points


def _positions(north: Sequence[str], east: Sequence[str]) -> list[Position]:
    latitudes, longitudes = list(map(float, north)), list(map(float, east))
    if min(latitudes) < -90 or max(latitudes) > 90 or min(longitudes) < -180 or max(longitudes) > 180:
        raise ValueError("a position is out of range")
    return list(map(tuple.__new__, repeat(Position), zip(latitudes, longitudes, strict=True)))


def _column(parse: Callable[[str], Any], texts: Sequence[str]) -> list[Any]:
    return list(map(parse, texts)) if all(texts) else [parse(text) if text else None for text in texts]
