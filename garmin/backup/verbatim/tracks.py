"""Saved tracks and the log. Neither can be replaced or deleted, so nothing may go to the unit twice."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby, pairwise

from ...link.ids import Pid
from ...messages.words import counted
from ...model import Collection, Position, Track, TrackPoint
from ...protocols.records import Record, Store, grouped, readable
from ...upload.comparing import Fault, is_same_line, spots
from ...upload.plan import Item, Plan
from ...upload.tracks import ACTIVE_LOG
from ..history import is_log
from .items import add, value_of

_Line = list[Position | None]


def plan_tracks(plan: Plan, stored: Store) -> None:
    groups = grouped(readable(stored["tracks"]), Pid.TRACK_HEADER)
    tracks = [(track, group) for group in groups if (track := value_of("tracks", {"tracks": group})).points]
    _plan_log(plan, [(track, group) for track, group in tracks if is_log(track)])
    _plan_saved(plan, [(track, group) for track, group in tracks if not is_log(track)])
    sent = (record for item in plan.items if item.kind == "tracks" for record in item.records["tracks"])
    if timed := sum(record.pid == Pid.TRACK_POINT and bool(record.value.time) for record in sent):
        detail = f"units discard the times of uploaded points ({counted(timed, 'track point')}); the archive has them"
        plan.note("tracks", "", "altered", detail)


def _plan_saved(plan: Plan, tracks: list[tuple[Track, list[Record]]]) -> None:
    unclaimed = [track for track in plan.held.tracks if not is_log(track)]
    held_names = {track.name.upper() for track in unclaimed}
    taken = held_names | {track.name.upper() for track, _ in tracks}
    # A track on the unit is the twin of its namesake before it is that of any other.
    for track, (header, *points) in sorted(tracks, key=lambda pair: pair[0].name.upper() not in held_names):
        twins = [held for held in unclaimed if is_same_line(spots(track.points), spots(held.points))]
        if twins:
            unclaimed.remove(min(twins, key=lambda held: held.name != track.name))
            plan.report.unchanged["tracks"] += 1
            continue
        if track.name.upper() in held_names:
            name = plan.alphabet(plan.limits.title_length, " -").first_free(track.name, taken)
            taken.add(name.upper())
            plan.note_name("tracks", track.name, name, track.name)
            header = plan.codec.write(Pid.TRACK_HEADER, replace(header.value, name=name))
        add(plan, "tracks", {"tracks": [header, *points]})


class _Log:
    """The unit's log, known by its steps: two logs can share a point by chance, but hardly two in a row."""

    def __init__(self, data: Collection) -> None:
        segments = [_line(segment) for track in data.tracks if is_log(track) for segment in track.segments]
        self.line = [spot for segment in segments for spot in segment]
        self._steps, self._spots = set(pairwise(self.line)), set(self.line)
        self._lone = {segment[0] for segment in segments if len(set(segment)) == 1}

    def holds(self, segment: list[TrackPoint]) -> list[bool]:
        """For each point."""
        line = _line(segment)
        if len(line) == 1:
            return [line[0] in self._spots]
        steps = [False, *(step in self._steps for step in pairwise(line)), False]
        return [any(around) or spot in self._lone for spot, around in zip(line, pairwise(steps), strict=True)]


def _line(points: Iterable[TrackPoint]) -> _Line:
    return [point.position for point in points]


def _plan_log(plan: Plan, tracks: list[tuple[Track, list[Record]]]) -> None:
    """A log that overflows loses its oldest points, so what does not fit stays out, even with --overwrite."""
    log = _Log(plan.held)
    room = max(plan.limits.log_points, sum(len(track.points) for track, _ in tracks)) - len(log.line)
    end = log.line[-1:]
    for track, group in tracks:
        header = [record for record in group if record.pid == Pid.TRACK_HEADER]
        points, name = list(_lacking(plan, log, track, group[len(header) :], end)), track.name or ACTIVE_LOG
        if not points:
            plan.report.unchanged["tracks"] += 1
        elif len(points) > room:
            lack = f"the unit's log lacks {counted(len(points), 'point')} and has room for {max(room, 0)}"
            plan.note("tracks", name, "omitted", f"{lack}. Back it up, clear it on the unit, and restore again")
        else:
            room, end = room - len(points), [points[-1].value.position]
            check = partial(_check_log, track, log, _line(record.value for record in points))
            plan.add(Item("tracks", name, {"tracks": [*header, *points]}, check, can_repeat=False))


def _lacking(plan: Plan, log: _Log, track: Track, points: list[Record], end: _Line) -> Iterator[Record]:
    """A stretch begins a new segment, unless it goes on where the log ends, as after an interrupted restore."""
    records = iter(points)
    for segment in track.segments:
        before: _Line = []
        for held, run in groupby(log.holds(segment)):
            stretch = [next(records) for _ in run]
            if not held:
                first, goes_on = stretch[0], before == end
                as_it_is = goes_on or first.joins["starts_segment"]
                yield first if as_it_is else plan.codec.write(first.pid, first.value, starts_segment=True)
                yield from stretch[1:]
            before = [stretch[-1].value.position]
            end = end if held else before


def _check_log(track: Track, before: _Log, sent: _Line, after: Collection) -> Fault | None:
    log = _Log(after)
    if missing := sum(log.holds(segment).count(False) for segment in track.segments):
        return "dropped", f"the unit's log lacks {missing} of its {len(track.points)} points"
    own = set(sent)

    def repeats(line: _Line) -> int:
        return sum(one == other and one in own for one, other in pairwise(line))

    if (doubled := repeats(log.line) - repeats(before.line) - repeats(sent)) > 0:
        return "doubled", f"a bad line put {counted(doubled, 'point')} in twice"
    return None
