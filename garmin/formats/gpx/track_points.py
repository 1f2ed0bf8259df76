"""Spelling track points column by column, which is many times as fast as filling a node for each."""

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
from . import decimals, filling, motion, nodes
from .fields import SENSORS
from .motion import Figures, PackedExtras, Run
from .nodes import Node

_BATCH_SIZE = 256
_CACHE_SIZE = 2**14
_SENSOR_GROUP = "gpxtpx:TrackPointExtension"
_AFTER_COLON = [f":{number:02}" for number in range(60)]
_NEVER = datetime.min.replace(tzinfo=UTC, microsecond=1)
_NO_FIGURES = ("",) * len(motion.NAMES)
# What stands for speed, course and distance in a template. XML cannot carry these, so no text has them.
_GAPS = ("\0", "\1", "\2")
_MARKS = ("\ufdd0", "\ufdd1")  # The first two, until the text is escaped. Unicode keeps them for uses like this.

_readings = attrgetter(*SENSORS)
_details = attrgetter("name", "wheel_sensor", *SENSORS)
_NO_DETAILS = _details(TrackPoint(None))


def batches(points: list[TrackPoint]) -> Iterator[str]:
    """The lines of a few hundred points at a time."""
    speller = _Speller()
    for start in range(0, len(points), _BATCH_SIZE):
        yield "".join(_lines(points[start : start + _BATCH_SIZE], speller))


def _lines(points: list[TrackPoint], speller: "_Speller") -> list[str]:
    positions: list[Any] = [point.position for point in points]
    if UnitPosition in set(map(type, positions)):
        return _lines(list(map(decimals.without_noise, points)), speller)
    degrees = list(chain.from_iterable(positions))
    if max(degrees) > EASTERNMOST:
        degrees = [min(angle, EASTERNMOST) for angle in degrees]
    angles, altitudes = decimals.spell_degrees(degrees), decimals.spell_all([point.altitude for point in points])
    columns = angles[::2], angles[1::2], altitudes, _times(points), speller.spell_all(points)
    return [
        f'      <trkpt lat="{lat}" lon="{lon}"><ele>{ele}</ele>{time}{rest}</trkpt>\n'
        if ele
        else f'      <trkpt lat="{lat}" lon="{lon}">{time}{rest}</trkpt>\n'
        for lat, lon, ele, time, rest in zip(*columns, strict=True)
    ]


def _times(points: list[TrackPoint]) -> list[str]:
    spelt, hour_starts, hour_ends, hour = [], _NEVER, _NEVER, ""
    for point in points:
        time = point.time
        if not time or time.tzinfo is not UTC or time.microsecond:
            spelt.append(f"<time>{format_time(time)}</time>" if time else "")
            continue
        if not hour_starts <= time <= hour_ends:
            hour_starts, hour_ends = time.replace(minute=0, second=0), time.replace(minute=59, second=59)
            hour = f"<time>{time.isoformat()[:13]}"
        spelt.append(f"{hour}{_AFTER_COLON[time.minute]}{_AFTER_COLON[time.second]}Z</time>")
    return spelt


class _Speller:
    """All that follows a point's time. But for speed, course and distance it repeats, so it is kept as a template."""

    def __init__(self) -> None:
        self.templates: dict[tuple[object, ...], str] = {}
        self.shapes: dict[tuple[object, ...], tuple[str, str]] = {}
        self.by_extras: dict[int, str] = {}
        self.last_run: tuple[Run | None, list[str]] = None, []

    def spell_all(self, points: list[TrackPoint]) -> Sequence[str]:
        for cache in (self.templates, self.shapes, self.by_extras):
            if len(cache) > _CACHE_SIZE:
                cache.clear()
        details, distances = list(map(_details, points)), [point.distance for point in points]
        has_distances = distances.count(None) < len(points)
        if not has_distances and details.count(_NO_DETAILS) == len(points):
            return self._extras_alone([point.extras for point in points])
        return list(map(self._spell, points, details, decimals.spell_all(distances) if has_distances else distances))

    def _spell(self, point: TrackPoint, details: object = _NO_DETAILS, distance: Any = None) -> str:
        elements, figures = _parts(point)
        text = self._cached_template(point, elements, figures, details, not distance)
        for gap, filler in zip(_GAPS, (*figures, distance), strict=True):
            if filler:
                text = text.replace(gap, filler)
        return text

    def _extras_alone(self, extras: list[Any]) -> list[str]:
        """Points share their extras, or the run that those are packed in, so each of these is spelt only once."""
        if not any(extras):
            return [""] * len(extras)
        spelt, (run, in_run) = [], self.last_run
        for own in extras:
            if type(own) is PackedExtras:
                if own.run is not run:
                    run, in_run = self.last_run = own.run, self._spell_run(own.run)
                spelt.append(in_run[own.index])
            elif (text := self.by_extras.get(id(own))) is not None:
                spelt.append(text)
            else:
                spelt.append(self.by_extras.setdefault(id(own), self._spell(TrackPoint(None, extras=own))))
        return spelt

    def _spell_run(self, run: Run) -> list[str]:
        templates = []
        for index in range(len(run.shapes)):
            example = TrackPoint(None, extras=cast(Extras, PackedExtras(run, run.shape_indexes.index(index))))
            templates.append(self._cached_template(example, *_parts(example), _NO_DETAILS, True))
        texts = list(map(templates.__getitem__, run.shape_indexes))
        for gap, column in zip(_GAPS, run.columns, strict=False):
            if column.strip(","):
                texts = list(map(str.replace, texts, repeat(gap), column.split(",")))
        return texts

    def _cached_template(self, point: TrackPoint, elements: object, figures: Figures, *all_else: object) -> str:
        speed, course = figures
        if (template := self.templates.get(key := (id(elements), not speed, not course, all_else))) is None:
            template = self.templates[key] = self._template(point, elements, figures)
        return template

    def _template(self, point: TrackPoint, elements: object, figures: Figures) -> str:
        has_distance = point.distance is not None and isfinite(point.distance)
        if (key := (id(elements), *map(bool, figures))) not in self.shapes:
            self.shapes[key] = _halves(_stored(point, figures), figures)
        own, extensions = self.shapes[key]
        sensors = _sensors(*_readings(point))
        if point.name or point.wheel_sensor or sensors is None or (sensors and _SENSOR_GROUP in extensions):
            rest = replace(point, altitude=None, time=None, distance=None)
            (own, extensions), sensors = _halves(filling.fill(_stored(point, figures), rest), figures), ""
        extensions = sensors + extensions + (f"<gl:distance>{_GAPS[2]}</gl:distance>" if has_distance else "")
        text = f"{own}<extensions>{extensions}</extensions>" if extensions else own
        for mark, gap, figure in zip(_MARKS, _GAPS, figures, strict=False):
            if figure:
                text = text.replace(mark, gap)
        return text


def _parts(point: TrackPoint) -> tuple[object, Figures]:
    extras: object = point.extras
    if type(extras) is PackedExtras:
        return extras.parts()
    if not extras:
        return None, _NO_FIGURES
    kept = filling.own_extras(point)
    elements = kept.get("elements")
    return elements, motion.figures_in(kept) if len(kept) > 1 else _NO_FIGURES


def _stored(point: TrackPoint, figures: Figures) -> Node:
    elements = filling.stored_elements(point)
    motion.put_back(elements, figures)
    return filling.valid("trkpt", elements)


def _halves(node: Node, figures: Figures) -> tuple[str, str]:
    """A point's content with gaps for its figures: GPX's own elements, and what goes into <extensions>."""
    elements = node[2:]
    motion.put_back(elements, tuple(figure and mark for figure, mark in zip(figures, _MARKS, strict=True)))
    inner = elements.pop()[2:] if elements and elements[-1][0] == "extensions" else []
    return nodes.content(elements), nodes.content(inner)


@lru_cache(maxsize=_CACHE_SIZE)
def _sensors(*readings: float | None) -> str | None:
    """None if Garmin's extension cannot hold them."""
    elements: list[Any] = [
        [f"gpxtpx:{tag}", {}, codec.spell(reading)]
        for (tag, codec), reading in zip(SENSORS.values(), readings, strict=True)
        if reading is not None
    ]
    if not elements:
        return ""
    return nodes.inline([_SENSOR_GROUP, {}, *elements]) if all(element[2] for element in elements) else None
