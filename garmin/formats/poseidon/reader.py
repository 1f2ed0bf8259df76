"""Reading POSEIDON routes."""

from dataclasses import replace
from itertools import groupby, pairwise
from typing import Any

import polyline

from ...messages.words import counted
from ...model import Collection, Position, Route, Waypoint
from ..common.json import safe_json
from ..common.source import Source
from ..kml.vocabulary import from_html
from . import schema
from .polylines import SAME_PLACE, with_line
from .schema import position_of

CLOSEST_STEPS = 50  # Metres. Any closer, and a receiver's error puts the traveller at the wrong step.


def read(source: Source) -> Collection:
    with source.at():
        document = schema.checked(_without_cut_route(safe_json.load(source), source), schema.FILE, source)
    stored, meta = document.pop("routes"), document["meta"]
    for end in "start", "end":
        if f"{end}_latitude" in meta and f"{end}_longitude" in meta:
            source.position(meta[f"{end}_latitude"], meta[f"{end}_longitude"], field=f"meta.{end}_latitude")
    routes = []
    for index, held in enumerate(stored):
        with source.at(field=f"routes[{index}]"):
            points = points_of(held, meta, index)
        extras = {"poseidon": {"file": document, "route": held}}
        routes.append(Route(name_of(held, index, meta["title"]), points, extras=extras))
    _fill_in_trip_ends(meta, routes[0], source)
    if warning := close_steps_warning(stored):
        source.notice(warning)
    return Collection(routes=routes)


def name_of(route: Any, index: int, title: str) -> str:
    if index == 0:
        return title
    return route.get("summary") or f"{title} ({index + 1})"


def points_of(route: Any, meta: Any, index: int) -> list[Waypoint]:
    """The steps, and each end of a step, a leg or the trip where no step is. `index` counts the file's routes."""
    stops = [stop for leg in route["legs"] for stop in _leg_stops(leg)]
    start, destination = _trip_end(meta, "start"), _trip_end(meta, "end")
    if index and _is_a_trip_itself(route):
        start, destination = [], []
    if start and stops and stops[0].extras and start[0].position.distance_to(stops[0].position) < SAME_PLACE:
        start = []
    points = with_line(_merged(start + stops + destination), path_of(route))
    for number, point in enumerate(points, 1):
        point.name = point.name or f"Step {number}"
        if point.extras:
            point.extras["poseidon"]["name"] = point.name
    return points


def path_of(stretch: Any) -> tuple[Position, ...]:
    line = stretch.get("polyline") or stretch.get("overview_polyline") or ""
    encoded = line if isinstance(line, str) else line["points"]
    return tuple(Position(*pair).checked() for pair in polyline.decode(encoded))


def step_path(step: Any) -> tuple[Position, ...]:
    """Its own polyline, unless that has no bend and its sub-steps give more."""
    if len(own := path_of(step)) > 2:
        return own
    joined: list[Position] = []
    for part in step.get("steps") or []:
        joined += *_position_at(part, "start"), *step_path(part), *_position_at(part, "end")
    return max(own, tuple(position for position, _ in groupby(joined)), key=len)


def close_steps_warning(routes: list[Any]) -> str:
    """Empty unless there are steps that are too close together."""
    close = []
    for route in routes:
        steps = [position_of(step["start_location"]) for leg in route["legs"] for step in leg.get("steps") or []]
        gaps = enumerate((start.distance_to(end) for start, end in pairwise(steps)), 2)
        close += [f"step {number}, at {int(gap)} m" for number, gap in gaps if gap < CLOSEST_STEPS]
    if not close:
        return ""
    return (
        f"{counted(len(close), 'step')} under {CLOSEST_STEPS} m from the one before (the first is {close[0]}), "
        "which navigation may not tell apart"
    )


def _without_cut_route(document: Any, source: Source) -> Any:
    """A file that is cut off may end in a route that has no legs yet."""
    match document:
        case {"routes": [*whole, dict(last)]} if source.recover and whole and not last.get("legs"):
            return document | {"routes": whole}
    return document


def _fill_in_trip_ends(meta: Any, route: Route, source: Source) -> None:
    """An end of the trip that could not be read becomes that of its first route, so that it can be written again."""
    for end, index in ("start", 0), ("end", -1):
        if not _trip_end(meta, end):
            if not route.points:
                raise source.error("it has no usable position")
            meta[f"{end}_location"] = route.points[index].name
            meta[f"{end}_latitude"], meta[f"{end}_longitude"] = route.points[index].position


def _trip_end(meta: Any, end: str) -> list[Waypoint]:
    """Its start or its end, or an empty list if that could not be read."""
    latitude, longitude = meta.get(f"{end}_latitude"), meta.get(f"{end}_longitude")
    if latitude is None or longitude is None:
        return []
    return [Waypoint(_one_line(meta[f"{end}_location"]), position_of({"lat": latitude, "lng": longitude}))]


def _is_a_trip_itself(route: Any) -> bool:
    """Unrelated routes are written under one meta, each with a step on both the ends that its legs state."""
    first, last = route["legs"][0], route["legs"][-1]
    if not (first.get("steps") and last.get("steps")):
        return False
    stated = _position_at(first, "start") + _position_at(last, "end")
    return stated == _position_at(first["steps"][0], "start") + _position_at(last["steps"][-1], "start")


def _position_at(stretch: Any, end: str) -> list[Position]:
    """The position of its start or end, or an empty list if it gives none."""
    return [position_of(location)] if (location := stretch.get(f"{end}_location")) else []


def _leg_stops(leg: Any) -> list[Waypoint]:
    steps, line = leg.get("steps") or [], path_of(leg)
    origin, goal = _one_line(leg.get("start_address")), _one_line(leg.get("end_address"))
    if not steps:
        starts, ends = _position_at(leg, "start") or line[:1], _position_at(leg, "end") or line[-1:]
        return [Waypoint(origin, start, path=line) for start in starts] + [Waypoint(goal, end) for end in ends]
    stops = [Waypoint(origin, start) for start in _position_at(leg, "start")]
    for step in steps:
        name = _one_line(step.get("customTextInstructions")) or _html_line(step.get("html_instructions") or "")
        position = position_of(step["start_location"])
        stops.append(Waypoint(name, position, path=step_path(step), extras={"poseidon": {"step": step}}))
        stops += [Waypoint("", end) for end in _position_at(step, "end")]
    stops[0].name = stops[0].name or origin
    return with_line(_merged(stops + [Waypoint(goal, end) for end in _position_at(leg, "end")]), line)


def _merged(stops: list[Waypoint]) -> list[Waypoint]:
    """Where two stops are at one place, one that is only an end gives way, and its name fills a gap."""
    points: list[Waypoint] = []
    for stop in stops:
        is_repeat = bool(points) and points[-1].position.distance_to(stop.position) < SAME_PLACE
        if is_repeat and _is_only_an_end(stop):
            points[-1].name = points[-1].name or stop.name
        elif is_repeat and _is_only_an_end(points[-1]):
            points[-1] = replace(stop, name=stop.name or points[-1].name)
        else:
            points.append(stop)
    return points


def _is_only_an_end(stop: Waypoint) -> bool:
    return not stop.extras and not stop.path


def _one_line(text: str | None) -> str:
    return " ".join((text or "").split())


def _html_line(markup: str) -> str:
    return _one_line(from_html(markup.replace("<div", " <div")))  # Google opens a <div> for a second sentence.
