"""Writing POSEIDON routes: from the stored JSON where it still tells the truth, and otherwise from the model."""

import json
from itertools import groupby, zip_longest
from typing import Any

import polyline

from ...errors import DataError
from ...model import Collection, Position, Route, Track, Waypoint
from ...model.position import path_length
from ..common.features import own_extras
from ..common.target import Target
from . import schema
from .reader import close_steps_warning, name_of, points_of, step_path


def write(collection: Collection, target: Target) -> None:
    lines = collection.routes + [_from_track(track, target) for track in collection.tracks]
    routes = [route for route in lines if route.points or _stored(route, "route", schema.ROUTE)]
    target.leave_out(len(lines) - len(routes), "empty route")
    if not routes:
        raise target.nothing_fits()
    heads = [_stored(route, "file", schema.HEAD) for route in routes]
    if any(head != heads[0] or not head for head in heads[1:]):
        target.notice(f"A POSEIDON file is one trip, so the {len(routes)} routes are alternatives under one meta.")
    title = routes[0].name
    if not title and not heads[0]:
        title = "Route"
    meta = _meta(routes[0], title)
    written = [_route(route, meta, index, target) for index, route in enumerate(routes)]
    for index, (route, held) in enumerate(zip(routes, written, strict=True)):
        if index and route.name and route.name != name_of(held, index, title):
            held["summary"] = route.name
    if warning := close_steps_warning(written):
        target.notice(f"{target.name}: {warning}.")
    document = (heads[0] or {}) | {"meta": meta, "routes": written}
    target.write_text([json.dumps(document, ensure_ascii=False, indent=2), "\n"])


def _stored(item: Route | Waypoint, key: str, rules: Any) -> Any:
    extras = own_extras(item.extras, "poseidon")
    if key not in extras:
        return None
    try:
        return schema.checked(extras[key], rules)
    except DataError as error:
        raise DataError(f"The POSEIDON extras of {item.name!r} are damaged: {error}.") from error


def _from_track(track: Track, target: Target) -> Route:
    """A step at each end, and the whole track as the path between them."""
    path = tuple(point.position for point in track.points if point.position)
    segments = [segment for segment in track.segments if segment]
    target.leave_out(len(segments[1:]), "break", "{} between segments")
    return Route(track.name, [Waypoint("Start", path[0], path=path), Waypoint("Destination", path[-1])] if path else [])


def _meta(route: Route, title: str) -> dict[str, Any]:
    meta: dict[str, Any] = (_stored(route, "file", schema.HEAD) or {}).get("meta", {}) | {"title": title}
    held = _stored(route, "route", schema.ROUTE)
    before = points_of(held, meta, 0) if held and "start_location" in meta else []
    for end, index, word in ("start", 0, "Start"), ("end", -1, "Destination"):
        if route.points and not (before and before[index].position == route.points[index].position):
            point = route.points[index]
            meta[f"{end}_location"] = point.name or word
            meta[f"{end}_latitude"], meta[f"{end}_longitude"] = point.position
    return meta


def _route(route: Route, meta: Any, index: int, target: Target) -> Any:
    held = _stored(route, "route", schema.ROUTE)
    if held and points_of(held, meta, index) == route.points:
        return held
    if held:
        target.leave_out(1, "edited route", "the old legs of {}")
    steps = [_step(point, following) for point, following in zip_longest(route.points, route.points[1:])]
    runs = [list(run) for _, run in groupby(steps, lambda step: step["travel_mode"])]
    ends = [run[0] for run in runs[1:]] + steps[-1:]
    legs = [
        {"start_location": run[0]["start_location"], "end_location": end["start_location"], "steps": run}
        for run, end in zip(runs, ends, strict=True)
    ]
    return _without(held or {}, "polyline", "overview_polyline") | {"legs": legs or [{}]}


def _without(members: dict[str, Any], *outdated: str) -> dict[str, Any]:
    return {name: value for name, value in members.items() if name not in outdated}


def _step(point: Waypoint, following: Waypoint | None) -> dict[str, Any]:
    held = _stored(point, "step", schema.STEP)
    step: dict[str, Any] = _without(held, "end_location") if held else {"travel_mode": "WALKING"}
    step["start_location"] = {"lat": point.position.latitude, "lng": point.position.longitude}
    name_as_read = own_extras(point.extras, "poseidon").get("name") if held else ""
    if point.name != name_as_read:
        step["customTextInstructions"] = point.name
    if not held or step_path(held) != point.path:
        way = [point.position, *point.path, *([following.position] if following else [])]
        step["distance"] = {"value": round(path_length(way))}
        step = _without(step, "polyline", "overview_polyline", "steps")
        if point.path:
            rounded = (Position(round(latitude, 5), round(longitude, 5)) for latitude, longitude in way)
            step["polyline"] = {"points": polyline.encode([position for position, _ in groupby(rounded)])}
    return step
