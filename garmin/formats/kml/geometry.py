"""The points of KML's geometries. One without a usable position is skipped, and costs only itself."""

import re
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from ...messages.words import counted
from ...model import TrackPoint
from ...model.geo import Vertex
from ..common.faults import HIGHEST_ALTITUDE
from ..common.source import Source
from ..common.values import parse_integer, parse_number, parse_time, quoted
from ..common.xml.safe_xml import Element, first_of, local_name, text_in
from .vocabulary import SERIES

_DECIMAL_COMMAS = r"-?\d+,\d+,-?\d+,\d+,-?\d+(?:,\d+)?"  # With four numbers, it is open which have decimals.


def text_at(parent: Element, path: str) -> str:
    element = parent.find(path)
    return "" if element is None else text_in(element)


def series_of(array: Element) -> str | None:
    """The field of a track point whose values this gx:SimpleArrayData holds."""
    return SERIES.get(array.get("name", "").lower().replace("_", ""))


def time_in(element: Element | None, source: Source) -> datetime | None:
    """KML also allows a bare year or month."""
    if element is not None and (text := (element.text or "").strip()):
        with source.optional(line=element.sourceline, field=local_name(element)):
            return parse_time(f"{text}-01-01"[:10] if re.fullmatch(r"\d{4}(-\d\d)?", text) else text)
    return None


def vertices(geometry: Element, source: Source, item: str) -> list[Vertex]:
    """`item` names a point that is skipped."""
    kept = [vertex for numbers, line in _tuples(geometry) if (vertex := _vertex(numbers, source, line, item))]
    return [Vertex(position) for position, _ in kept] if _is_on_the_ground(geometry, kept) else kept


def _tuples(geometry: Element) -> Iterator[tuple[list[str], int]]:
    """The numbers of each position, and its line. Blanks may stand around the commas."""
    for element in geometry.iterfind("{*}coordinates"):
        line = element.sourceline
        for gap, numbers in re.findall(r"(\s*+)([^\s,]*+(?:\s*+,\s*+[^\s,]*+)*+)", "".join(element.itertext())):
            line += gap.count("\n")
            if numbers:
                yield [number.strip() for number in numbers.rstrip().rstrip(",").split(",")], line
                line += numbers.count("\n")


def _is_on_the_ground(geometry: Element, points: list[Any]) -> bool:
    """What is drawn by hand gets the altitude 0 throughout, which does not mean sea level."""
    return text_at(geometry, "{*}altitudeMode") != "absolute" and not any(point.altitude for point in points)


def _vertex(numbers: list[str], source: Source, line: int, item: str) -> Vertex | None:
    if len(numbers) in (5, 6) and re.fullmatch(_DECIMAL_COMMAS, ",".join(numbers)):
        numbers = [",".join(numbers[index : index + 2]) for index in (0, 2, 4)]
    try:
        if len(numbers) not in (2, 3):
            raise ValueError(f"{quoted(','.join(numbers))} is not a longitude, a latitude and perhaps an altitude")
        longitude, latitude = (source.number(text, line=line, largest=180) for text in numbers[:2])
    except ValueError as error:
        source.skip(item, error, line=line, field="coordinates")
        return None
    position = source.position(latitude, longitude, line=line, field="coordinates")
    if numbers[2:]:
        with source.optional(line=line, field="altitude"):
            return Vertex(position, source.number(numbers[2], line=line, largest=HIGHEST_ALTITUDE))
    return Vertex(position)


def timed_points(track: Element, source: Source) -> list[TrackPoint]:
    """The points of a gx:Track, whose positions, times and readings are separate lists."""
    points = [_timed_point(coord, source) for coord in track.iterfind("{*}coord")]
    whens = track.findall("{*}when")
    if len(whens) == len(points) or source.only_cut_off:
        for point, when in zip(points, whens, strict=False):
            if point:
                point.time = time_in(when, source)
    elif whens:
        problem = f"it has {counted(len(whens), 'time')} for {counted(len(points), 'position')}"
        source.skip("the times of a track", problem, line=track.sourceline)
    for field in SERIES.values():
        arrays = [array for array in track.iter("{*}SimpleArrayData") if len(array) and series_of(array) == field]
        if (array := first_of(arrays, source)) is not None:
            _add_readings(points, array, field, source)
    kept = [point for point in points if point]
    if _is_on_the_ground(track, kept):
        for point in kept:
            point.altitude = None
    return kept


def _timed_point(coord: Element, source: Source) -> TrackPoint | None:
    """An empty position is allowed: it marks a point that has only a time and readings."""
    text = (coord.text or "").strip()
    if not text:
        return TrackPoint(None)
    has_only_commas = len(text.split()) == 1 or re.search(r",\s|\s,", text)
    numbers = text.replace(",", " ").split() if has_only_commas else text.split()
    vertex = _vertex(numbers, source, coord.sourceline, "a track point")
    return TrackPoint(vertex.position, None, vertex.altitude) if vertex else None


def _add_readings(points: list[TrackPoint | None], array: Element, field: str, source: Source) -> None:
    if len(array) != len(points) and not source.only_cut_off:
        problem = f"it has {counted(len(array), 'value')} for {counted(len(points), 'position')}"
        source.skip(f"the {field} values of a track", problem, line=array.sourceline)
        return
    parse = parse_integer if field in ("heart_rate", "cadence") else parse_number
    for point, value in zip(points, array, strict=False):
        if point and (value.text or "").strip():
            with source.optional(line=value.sourceline, field=field):
                setattr(point, field, parse(source.with_decimal_point(value.text, line=value.sourceline, field=field)))
