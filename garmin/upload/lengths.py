"""Making routes and tracks short enough for any sort of unit, by thinning or splitting them, and reporting that."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..edit.thinning import split, split_track, thin_stops, thin_track
from ..messages import Message
from ..messages.words import counted, listed
from ..model import Route, Track
from .plan import NO_NAME, Plan, nothing_to_send

_MOST_NAMED = 10


def with_positions(plan: Plan, track: Track) -> Track:
    segments = [[point for point in segment if point.position] for segment in track.segments]
    kept = replace(track, segments=[segment for segment in segments if segment])
    if not kept.segments:
        plan.report.notes.append(nothing_to_send("tracks", track.name, len(track.points)))
    elif lost := len(track.points) - len(kept.points):
        plan.note("tracks", track.name or NO_NAME, "altered", f"{counted(lost, 'point')} without a position left out")
    return kept


def shortened_routes(plan: Plan, routes: list[Route]) -> Iterator[tuple[Route, bool]]:
    """Each route or part, and whether it has its whole name. A part's name may have been cut to add its number."""
    limit = plan.options.max_points or plan.limits.route_points
    for route in routes:
        if not route.points:
            plan.report.notes.append(nothing_to_send("routes", route.name, 0))
        elif len(route.points) <= limit:
            yield route, True
        elif not plan.options.split:
            yield _thinned_route(plan, route, limit), True
        else:
            parts = split(route.points, limit)
            _note_split(plan, "routes", route, len(parts), limit)
            for number, points in enumerate(parts, 1):
                name = plan.titles.numbered(plan.titles.name(route.name, "ROUTE"), number)
                is_whole = plan.titles.is_whole(name, f"{route.name} {number}")
                yield replace(route, name=name, points=list(points), number=None), is_whole


def shortened_track(plan: Plan, track: Track) -> list[Track]:
    limit = plan.options.max_points or plan.limits.saved_track_points
    if len(track.points) <= limit or not plan.options.split:
        return [thinned_track(plan, "tracks", track, limit, _hint_at_split(plan))]
    parts, name = split_track(track, limit), plan.titles.name(track.name, "TRACK")
    _note_split(plan, "tracks", track, len(parts), limit)
    return [replace(part, name=plan.titles.numbered(name, number)) for number, part in enumerate(parts, 1)]


def thinned_track(plan: Plan, kind: str, track: Track, limit: int, remark: str = "", keep: Sequence[int] = ()) -> Track:
    if len(track.points) <= limit:
        return track
    _note_thinned(plan, kind, track, limit, remark)
    return thin_track(track, limit, keep)


def _thinned_route(plan: Plan, route: Route, limit: int) -> Route:
    kept = set(thin_stops(route, limit))
    gone = [point.name for place, point in enumerate(route.points) if point.name and place not in kept]
    without = f", without {listed(gone, most=_MOST_NAMED)}" if gone else ""
    _note_thinned(plan, "routes", route, limit, Message(without, _hint_at_split(plan)))
    return replace(route, points=[route.points[place] for place in sorted(kept)])


def _note_thinned(plan: Plan, kind: str, line: Route | Track, limit: int, remark: str) -> None:
    plan.note(kind, line.name or NO_NAME, "thinned", f"from {len(line.points)} points to {limit}", remark)


def _note_split(plan: Plan, kind: str, line: Route | Track, parts: int, limit: int) -> None:
    plan.note(kind, line.name or NO_NAME, "split", f"{len(line.points)} points into {parts} {kind} of at most {limit}")


def _hint_at_split(plan: Plan) -> str:
    return Message("; ", plan.options.remedy("split"), " keeps all") if plan.options.call == "put" else ""
