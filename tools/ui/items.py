"""The rows of the page's lists: each item's figures, and its shape for the map. The page never sends them back."""

import sys
from array import array
from base64 import b64encode
from collections.abc import Iterable
from math import nan
from typing import Any

from garmin import Activity, Collection, Course, Route, Track, TrackPoint, Waypoint
from garmin.formats import to_plain
from garmin.overview import summarize

# A part of one of these means nothing to a unit, so each is a single row.
WHOLE_KINDS = ("categories", "almanac", "profile")


def rows(source_id: str, data: Collection) -> list[dict[str, Any]]:
    found: list[dict[str, Any]] = []
    figures = summarize(data)
    for kind, count in data.counts().items():
        if kind in WHOLE_KINDS:
            found.append({"id": f"{source_id}/{kind}/0", "kind": kind, "name": "", "figures": {"entries": count}})
            continue
        for index, (item, row) in enumerate(zip(data.items(kind), figures[kind], strict=True)):
            own = {"id": f"{source_id}/{kind}/{index}", "kind": kind, "name": row.pop("name", "")}
            found.append(own | {"figures": to_plain(row), "comment": _comment(item), "segments": _segments(item)})
    return found


def _comment(item: object) -> str:
    texts = (getattr(item, name, "") for name in ("comment", "description", "notes"))
    return "\n".join(dict.fromkeys(filter(None, texts)))


def _segments(item: object) -> list[str]:
    match item:
        case Route():
            return [_packed(_along(item))] if item.points else []
        case Track():
            return [packed for segment in item.segments if (packed := _packed(segment))]
        case Activity() | Course():
            return _segments(item.track)
    return []


def _along(route: Route) -> Iterable[Waypoint | TrackPoint]:
    for point in route.points:
        yield point
        yield from map(TrackPoint, point.path)


def _packed(points: Iterable[Waypoint | TrackPoint]) -> str:
    """Latitude, longitude and altitude of each point, as little-endian doubles: far quicker than JSON at both ends."""
    numbers = array("d")
    for point in points:
        if point.position:
            numbers.extend(point.position)
            numbers.append(nan if point.altitude is None else point.altitude)
    if sys.byteorder == "big":
        numbers.byteswap()
    return b64encode(numbers).decode()
