"""Waypoints (A100), routes (A200, A201) and tracks (A300 to A302): from records to the model and back."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ...datatypes.waypoints import CATEGORY_SLOTS
from ...link.ids import Pid
from ...model import Route, RouteLink, Track, TrackPoint, Waypoint
from .codec import Codec, Record, Store, grouped, readable

TRACK_PIDS = (Pid.TRACK_HEADER, Pid.TRACK_POINT)
COURSE_TRACK_PIDS = (Pid.COURSE_TRACK_HEADER, Pid.COURSE_TRACK_POINT)
_PLAIN_LINK = RouteLink()


def waypoints_in(store: Store, name: str = "waypoints") -> list[Waypoint]:
    return [_waypoint(record, store) for record in readable(store.get(name, []))]


def _waypoint(record: Record, store: Store) -> Waypoint:
    point: Waypoint = record.value
    names = dict(zip(CATEGORY_SLOTS, categories_in(store), strict=False)) if point.categories else {}
    return replace(
        point,
        categories=tuple(names.get(slot) or slot for slot in point.categories),
        proximity=point.proximity if record.pid == Pid.PROXIMITY else None,  # In other lists the field holds junk.
    )


def categories_in(store: Store) -> list[str]:
    return [record.value or "" for record in store.get("categories", [])]


def routes_in(store: Store) -> list[Route]:
    routes: list[Route] = []
    for group in grouped(readable(store.get("routes", [])), Pid.ROUTE_HEADER):
        route = replace(group[0].value, points=[]) if group[0].pid == Pid.ROUTE_HEADER else Route()
        for record in group:
            if record.pid == Pid.ROUTE_POINT:
                route.points.append(_waypoint(record, store))
            elif record.pid == Pid.ROUTE_LINK and route.points and record.value != _PLAIN_LINK:
                route.points[-1].link = record.value
        routes.append(route)
    return routes


def route_records(route: Route, codec: Codec) -> list[Record]:
    """Links go only between points, and only under A201."""
    records = [codec.write(Pid.ROUTE_HEADER, route)]
    for number, point in enumerate(route.points, 1):
        records.append(codec.write(Pid.ROUTE_POINT, point))
        if number < len(route.points) and codec.carries(Pid.ROUTE_LINK):
            records.append(codec.write(Pid.ROUTE_LINK, point.link or _PLAIN_LINK))
    return records


def tracks_in(records: Iterable[Record], pids: tuple[Pid, Pid] = TRACK_PIDS) -> list[Track]:
    """Under A300 there are no headers: the log is one unnamed track."""
    header, _ = pids
    tracks = []
    for group in grouped(readable(records), header):
        if group[0].pid == header:
            tracks.append(replace(group[0].value, segments=_segments(group[1:])))
        else:
            tracks.append(Track("", _segments(group)))
    return tracks


def _segments(records: list[Record]) -> list[list[TrackPoint]]:
    """Fitness types have no flag for a break. Two empty points mark the start and the end of a pause."""
    segments: list[list[TrackPoint]] = []
    pausing = False
    for record in records:
        point: TrackPoint = record.value
        empty = point.position is None and is_pause_mark(point)
        if not segments or record.joins.get("starts_segment") or (empty and pausing):
            segments.append([])
        pausing = empty and not pausing
        segments[-1].append(point)
    return segments


def is_pause_mark(point: TrackPoint) -> bool:
    return point == TrackPoint(None, point.time, wheel_sensor=point.wheel_sensor)


def track_records(track: Track, codec: Codec, pids: tuple[Pid, Pid] = TRACK_PIDS) -> list[Record]:
    header, point_pid = pids
    records = [codec.write(header, track)] if codec.carries(header) else []
    segments = [segment for segment in track.segments if segment]
    if not codec.type_of(point_pid).holds("starts_segment"):
        segments = list(_with_pause_marks(segments))
    for segment in segments:
        records += [codec.write(point_pid, point, starts_segment=not place) for place, point in enumerate(segment)]
    return records


def _with_pause_marks(segments: list[list[TrackPoint]]) -> Iterator[list[TrackPoint]]:
    for number, segment in enumerate(segments, 1):
        first, last = segment[0], segment[-1]
        before = [TrackPoint(None, first.time)] if number > 1 and not is_pause_mark(first) else []
        after = [TrackPoint(None, last.time)] if number < len(segments) and not is_pause_mark(last) else []
        yield [*before, *segment, *after]
