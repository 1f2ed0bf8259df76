"""Reading POSEIDON routes."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import polyline

from ...messages.words import counted
from ...model import Collection, Position, Route, Waypoint
from ..common import safe_json
from ..common.source import Source
from ..kml.vocabulary import from_html
from . import schema
from .schema import position_of

CLOSEST_STEPS = 50  # Metres. Any closer, and a receiver's error puts the traveller at the wrong step.
_SAME_PLACE = 2


def read(source: Source) -> Collection:
    with source.at():
        document = schema.checked(safe_json.load(source), schema.FILE)
    stored, routes = document.pop("routes"), []
    for index, held in enumerate(stored):
        with source.at(field=f"routes[{index}]"):
            points = points_of(held)
        extras = {"poseidon": {"file": document, "route": held}}
        routes.append(Route(name_of(held, index, document["meta"]["title"]), points, extras=extras))
    if warning := crowding(stored):
        source.notice(warning)
    return Collection(routes=routes)


def name_of(route: Any, index: int, title: str) -> str:
    return (route.get("summary") or f"{title} ({index + 1})") if index else title


def points_of(route: Any) -> list[Waypoint]:
    """The steps, and each end of a leg where no step is."""
    stops = [stop for leg in route["legs"] for stop in _stops(leg)]
    points: list[Waypoint] = []
    for index, (point, is_end) in enumerate(stops):
        neighbours = points[-1:] + [following for following, only_end in stops[index + 1 : index + 2] if not only_end]
        if not (is_end and any(point.position.distance_to(other.position) < _SAME_PLACE for other in neighbours)):
            point.name = point.name or f"Step {len(points) + 1}"
            if point.extras:
                point.extras["poseidon"]["name"] = point.name
            points.append(point)
    return points


def path_of(stretch: Any) -> tuple[Position, ...]:
    encoded = (stretch.get("polyline") or {}).get("points", "")
    return tuple(Position(*pair).checked() for pair in polyline.decode(encoded))


def crowding(routes: list[Any]) -> str:
    """A warning about steps that are too close together, if there are any."""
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


def _stops(leg: Any) -> Iterator[tuple[Waypoint, bool]]:
    """With each point, whether it is only the end of the leg."""
    steps, address = leg.get("steps") or [], _line(leg.get("start_address"))
    if not steps and leg.get("start_location"):
        yield Waypoint(address, position_of(leg["start_location"]), path=path_of(leg)), False
    for index, step in enumerate(steps):
        name = _line(step.get("customTextInstructions")) or _html_line(step.get("html_instructions") or "")
        point = Waypoint(name or ("" if index else address), position_of(step["start_location"]), path=path_of(step))
        point.extras = {"poseidon": {"step": step}}
        yield point, False
    if leg.get("end_location"):
        yield Waypoint(_line(leg.get("end_address")), position_of(leg["end_location"])), True


def _line(text: str | None) -> str:
    return " ".join((text or "").split())


def _html_line(markup: str) -> str:
    return _line(from_html(markup.replace("<div", " <div")))  # Google opens a <div> for a second sentence.
