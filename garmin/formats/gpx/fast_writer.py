"""Writing track points column by column, which is many times as fast as making a node for each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import lru_cache
from itertools import chain, repeat
from math import isfinite
from operator import attrgetter
from typing import Any, cast

from ...model import TrackPoint
from ...model.navigation import Extras
from ...model.position import UnitPosition
from ..common.values import EASTERNMOST, format_time
from . import decimals, nodes, speed_course
from .extras import gpx_extras, stored_elements
from .field_writer import valid_node, with_fields
from .fields import SENSORS
from .nodes import Node
from .speed_course import Figures, PackedExtras, Run

_BATCH_SIZE = 256
_CACHE_SIZE = 2**14
_SENSOR_GROUP = "gpxtpx:TrackPointExtension"
_AFTER_COLON = [f":{number:02}" for number in range(60)]
_NEVER = datetime.min.replace(tzinfo=UTC, microsecond=1)
_NO_FIGURES = ("",) * len(speed_course.NAMES)
# What stands for speed, course and distance in a template. XML cannot carry these, so no text has them.
_GAPS = ("\0", "\1", "\2")
_MARKS = ("\ufdd0", "\ufdd1")  # The first two, until the text is escaped. Unicode keeps them for uses like this.

_readings = attrgetter(*SENSORS)
_details = attrgetter("name", "wheel_sensor", *SENSORS)
_NO_DETAILS = _details(TrackPoint(None))


def batches(points: list[TrackPoint]) -> Iterator[str]:
    """The lines of a few hundred points at a time."""
    formatter = _DetailFormatter()
    for start in range(0, len(points), _BATCH_SIZE):
        yield "".join(_lines(points[start : start + _BATCH_SIZE], formatter))


def _lines(points: list[TrackPoint], formatter: "_DetailFormatter") -> list[str]:
    positions: list[Any] = [point.position for point in points]
    heights = [point.altitude for point in points]
    if UnitPosition in set(map(type, positions)):
        for index, (position, height) in enumerate(zip(positions, heights, strict=True)):
            if type(position) is UnitPosition:
                positions[index] = decimals.rounded_degrees(position)
                heights[index] = height and decimals.shortest(height)
        # This copies a point, which is slow, so it serves only the rarer measures.
        points = [decimals.without_noise(point) if point.depth or point.temperature else point for point in points]
    degrees = list(chain.from_iterable(positions))
    if max(degrees) > EASTERNMOST:
        degrees = [min(angle, EASTERNMOST) for angle in degrees]
    angles, altitudes = decimals.format_degrees(degrees), decimals.format_all(heights)
    columns = angles[::2], angles[1::2], altitudes, _times(points), formatter.format_all(points)
    return [
        f'      <trkpt lat="{lat}" lon="{lon}"><ele>{ele}</ele>{time}{rest}</trkpt>\n'
        if ele
        else f'      <trkpt lat="{lat}" lon="{lon}">{time}{rest}</trkpt>\n'
        for lat, lon, ele, time, rest in zip(*columns, strict=True)
    ]


def _times(points: list[TrackPoint]) -> list[str]:
    """The date and the hour are formatted only when they change."""
    texts, hour_starts, hour_ends, hour = [], _NEVER, _NEVER, ""
    for point in points:
        time = point.time
        if not time or time.tzinfo is not UTC or time.microsecond:
            texts.append(f"<time>{format_time(time)}</time>" if time else "")
            continue
        if not hour_starts <= time <= hour_ends:
            hour_starts, hour_ends = time.replace(minute=0, second=0), time.replace(minute=59, second=59)
            hour = f"<time>{time.isoformat()[:13]}"
        texts.append(f"{hour}{_AFTER_COLON[time.minute]}{_AFTER_COLON[time.second]}Z</time>")
    return texts


class _DetailFormatter:
    """All that follows a point's time. But for speed, course and distance it repeats, so it is kept as a template."""

    def __init__(self) -> None:
        self.templates: dict[tuple[object, ...], str] = {}  # By the elements and the details of a point.
        self.contents: dict[tuple[object, ...], tuple[str, str]] = {}  # What `_content` gives, by the elements.
        self.by_extras: dict[int, str] = {}  # The whole text of points that have nothing but extras.
        self.by_details: dict[object, str] = {}  # The same for points that have nothing but details.
        self.last_run: tuple[Run | None, list[str]] = None, []

    def format_all(self, points: list[TrackPoint]) -> Sequence[str]:
        for cache in (self.templates, self.contents, self.by_extras, self.by_details):
            if len(cache) > _CACHE_SIZE:
                cache.clear()
        details, distances = list(map(_details, points)), [point.distance for point in points]
        has_distances = distances.count(None) < len(points)
        if not has_distances and details.count(_NO_DETAILS) == len(points):
            return self._extras_alone([point.extras for point in points])
        if not has_distances and not any(point.extras for point in points):
            return self._details_alone(points, details)
        return list(map(self._format, points, details, decimals.format_all(distances) if has_distances else distances))

    def _format(self, point: TrackPoint, details: object = _NO_DETAILS, distance: Any = None) -> str:
        elements, figures = _parts(point)
        text = self._template(point, elements, figures, details, distance)
        for gap, filler in zip(_GAPS, (*figures, distance), strict=True):
            if filler:
                text = text.replace(gap, filler)
        return text

    def _details_alone(self, points: list[TrackPoint], details: Sequence[object]) -> list[str]:
        """The same readings of sensors come again and again, so each set of them is formatted only once."""
        for point, own in zip(points, details, strict=True):
            if own not in self.by_details:
                self.by_details[own] = self._format(point, own)
        return [self.by_details[own] for own in details]

    def _extras_alone(self, extras: list[Any]) -> list[str]:
        """Points share their extras, or the run that those are packed in, so each of these is formatted only once."""
        if not any(extras):
            return [""] * len(extras)
        texts = []
        run, in_run = self.last_run
        for own in extras:
            if type(own) is PackedExtras:
                if own.run is not run:
                    run, in_run = self.last_run = own.run, self._format_run(own.run)
                texts.append(in_run[own.index])
            elif (text := self.by_extras.get(id(own))) is not None:
                texts.append(text)
            else:
                texts.append(self.by_extras.setdefault(id(own), self._format(TrackPoint(None, extras=own))))
        return texts

    def _format_run(self, run: Run) -> list[str]:
        templates = []
        for index in range(len(run.shapes)):
            example = TrackPoint(None, extras=cast(Extras, PackedExtras(run, run.shape_indexes.index(index))))
            templates.append(self._template(example, *_parts(example), _NO_DETAILS, None))
        texts = list(map(templates.__getitem__, run.shape_indexes))
        for gap, column in zip(_GAPS, run.columns, strict=False):
            if column.strip(","):
                texts = list(map(str.replace, texts, repeat(gap), column.split(",")))
        return texts

    def _template(self, point: TrackPoint, elements: object, figures: Figures, details: object, distance: Any) -> str:
        speed, course = figures
        key = id(elements), details, not speed, not course, not distance
        if (template := self.templates.get(key)) is None:
            template = self.templates[key] = self._new_template(point, elements, figures)
        return template

    def _new_template(self, point: TrackPoint, elements: object, figures: Figures) -> str:
        key = id(elements), *map(bool, figures)
        if key not in self.contents:
            self.contents[key] = _content(_stored_node(point, figures), figures)
        own, extensions = self.contents[key]
        sensors = _sensors(*_readings(point))
        if point.name or point.wheel_sensor or sensors is None or (sensors and _SENSOR_GROUP in extensions):
            rest = replace(point, altitude=None, time=None, distance=None)
            own, extensions = _content(with_fields(_stored_node(point, figures), rest), figures)
        else:
            extensions = sensors + extensions
        if point.distance is not None and isfinite(point.distance):
            extensions += f"<gl:distance>{_GAPS[2]}</gl:distance>"
        text = f"{own}<extensions>{extensions}</extensions>" if extensions else own
        for mark, gap, figure in zip(_MARKS, _GAPS, figures, strict=False):
            if figure:
                text = text.replace(mark, gap)
        return text


def _parts(point: TrackPoint) -> tuple[object, Figures]:
    """The elements in its extras, which points share and which so can key a cache; and its speed and course."""
    extras: object = point.extras
    if type(extras) is PackedExtras:
        return extras.parts()
    if not extras:
        return None, _NO_FIGURES
    kept = gpx_extras(point)
    elements = kept.get("elements")
    return elements, speed_course.figures_in(kept) if len(kept) > 1 else _NO_FIGURES


def _stored_node(point: TrackPoint, figures: Figures) -> Node:
    elements = stored_elements(point)
    speed_course.put_back(elements, figures)
    return valid_node("trkpt", elements)


def _content(node: Node, figures: Figures) -> tuple[str, str]:
    """A point's content with gaps for its figures: GPX's own elements, and what goes into <extensions>."""
    elements = node[2:]
    speed_course.put_back(elements, tuple(figure and mark for figure, mark in zip(figures, _MARKS, strict=True)))
    inner = elements.pop()[2:] if elements and elements[-1][0] == "extensions" else []
    return nodes.content(elements), nodes.content(inner)


@lru_cache(maxsize=_CACHE_SIZE)
def _sensors(*readings: float | None) -> str | None:
    """None if Garmin's extension cannot hold them."""
    elements: list[Any] = [
        [f"gpxtpx:{tag}", {}, codec.format(reading)]
        for (tag, codec), reading in zip(SENSORS.values(), readings, strict=True)
        if reading is not None
    ]
    if not elements:
        return ""
    return nodes.inline([_SENSOR_GROUP, {}, *elements]) if all(element[2] for element in elements) else None
