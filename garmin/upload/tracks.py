"""Planning tracks, which become saved tracks or join the unit's log. Neither can be deleted, so none may go twice.

A track that brings its records goes as it is. Any other is fitted here, once it is known how much room it has.
"""

from collections.abc import Sequence
from dataclasses import replace

from ..edit.identity import ACTIVE_LOG, is_log
from ..edit.lines import Log, holds_copy, is_same_line, stump_length
from ..edit.thinning import shares, track_from
from ..link.ids import Pid
from ..messages import Message
from ..messages.words import counted
from ..model import Route, Track
from ..protocols.records.codec import Record
from ..protocols.records.navigation import track_records
from .lengths import shortened_track, thinned_track, with_positions
from .names import Names
from .plan import NO_NAME, Item, Plan, RecordPlan, concerning


def plan_tracks(plan: RecordPlan, items: list[Item]) -> None:
    log, saved = list[Item](), list[Item]()
    for item in items:
        if not item.records:
            item = replace(item, value=with_positions(plan, item.value))
        if not item.value.segments:
            continue
        # A file's track without a name is no log.
        is_own_log = is_log(item.value) and (item.value.name or item.records)
        if is_own_log or not plan.codec.carries(Pid.TRACK_HEADER):
            log.append(item)
        else:
            saved.append(item)
    _plan_log(plan, log)
    _plan_saved(plan, saved)
    timed = sum(bool(point.time) for track in plan.tracks for point in track.points)
    if plan.options.exact and timed:
        detail = f"units discard the times of uploaded points ({counted(timed, 'track point')}); the archive has them"
        plan.note("tracks", "", "altered", detail)


def _plan_saved(plan: RecordPlan, items: list[Item]) -> None:
    names = Names(plan, "tracks", "TRACK", plan.held.tracks)
    on_unit = set(names.taken)
    names.taken |= {item.name.upper() for item in items if item.records}
    # A track on the unit is the twin of its namesake before it is that of any other.
    lacking = [item for item in items if not names.has_twin(item.value)]
    for item in lacking:
        if not item.records:
            _fit_saved(plan, names, item.value)
        elif not names.has_twin(item.value, among=[held for held in names.unclaimed if not is_log(held)]):
            plan.add(_renamed(plan, item, names.take_free(item.name)) if item.name.upper() in on_unit else item)


def _fit_saved(plan: RecordPlan, names: Names[Track], given: Track) -> None:
    remedy = Message("delete it there, or let ", plan.overwriting, " add the whole track beside it")
    for track in shortened_track(plan, given):
        if not names.has_twin(track) and not is_there_in_part(plan, track, names.variants(track.name), remedy):
            name = names.assign(track.name)
            plan.add(_fitted(plan, track, name, name))


def is_there_in_part(plan: Plan, line: Route | Track, namesakes: Sequence[Route | Track], remedy: str) -> bool:
    """The unit cut it short or an upload broke off. Each new try would leave one more copy."""
    if plan.options.overwrite:
        return False
    for held in namesakes:
        if kept := stump_length(line.points, held.points):
            kind = "routes" if isinstance(line, Route) else "tracks"
            plan.note(kind, held.name, "omitted", f"the unit has its first {counted(kept, 'point')}; ", remedy)
            return True
    return False


def _renamed(plan: RecordPlan, item: Item, name: str) -> Item:
    header, *points = item.records["tracks"]
    plan.note_name("tracks", item.name, name, item.name)
    header = plan.codec.write(header.pid, replace(header.value, name=name))
    return Item.of("tracks", {"tracks": [header, *points]})


def _plan_log(plan: RecordPlan, items: list[Item]) -> None:
    """A log that overflows loses its oldest points. Only `put` may let it, and only if told to overwrite."""
    log, lacking = Log(plan.held.tracks), list[Item]()
    for item in items:
        rest = _stretches_lacking(plan, item, log, is_first=not lacking) if item.records else _rest_of(item, log)
        if rest:
            lacking.append(rest)
        else:
            plan.report.unchanged["tracks"] += 1
    if plan.options.exact:
        # A backup shows that the log holds at least as much as it did.
        capacity = max(plan.limits.log_points, sum(len(item.value.points) for item in items))
        _restore_log(plan, lacking, capacity - len(log.points))
    else:
        reserved = 0 if plan.options.overwrite else len(log.points)
        _fit_log(plan, [item.value for item in lacking], plan.limits.log_points - reserved)


def _restore_log(plan: RecordPlan, items: list[Item], room: int) -> None:
    for item in items:
        size = len(item.value.points)
        if size > room:
            lack = f"the unit's log lacks {counted(size, 'point')} and has room for {max(room, 0)}"
            plan.note("tracks", item.name, "omitted", f"{lack}. Back it up, clear it on the unit, and restore again")
        else:
            room -= size
            plan.add(item)


def _fit_log(plan: RecordPlan, tracks: list[Track], room: int) -> None:
    name = ACTIVE_LOG if plan.codec.carries(Pid.TRACK_HEADER) else ""
    sizes = [plan.options.most_points_of(track) for track in tracks]
    for track, size, share in zip(tracks, sizes, shares(sizes, room), strict=True):
        if share < min(2, size):
            remedy = Message("Clear it on the unit, or let ", plan.overwriting, " push out its oldest points")
            plan.note("tracks", track.name or NO_NAME, "omitted", "the unit's track log is full. ", remedy)
            continue
        if track.name not in ("", name):
            plan.note("tracks", track.name, "renamed", "now part of the unit's track log, where it has no name")
        thinned = thinned_track(plan, "tracks", track, share, ", the room in the log" if share < size else "")
        plan.add(_fitted(plan, thinned, name, track.name))


def _rest_of(item: Item, log: Log) -> Item | None:
    """A file's track goes in one piece, from where an earlier upload broke off."""
    if holds_copy(log.segments, item.value):
        return None
    kept = log.beginning_of(item.value)
    return replace(item, value=track_from(item.value, kept - 1)) if kept > 1 else item


def _stretches_lacking(plan: RecordPlan, item: Item, log: Log, *, is_first: bool) -> Item | None:
    """A stretch of a stored log begins a new segment, unless it goes on where the unit's log ends."""
    header = [record for record in item.records["tracks"] if record.pid == Pid.TRACK_HEADER]
    records, points = item.records["tracks"][len(header) :], item.value.points
    held = [found for segment in item.value.segments for found in log.holds(segment)]
    sent: list[Record] = []
    for place, record in enumerate(records):
        if held[place]:
            continue
        if place and held[place - 1] and not record.joins["starts_segment"]:
            goes_on = is_first and not sent and is_same_line(points[place - 1 : place], log.points[-1:])
            if not goes_on:
                record = plan.codec.write(record.pid, record.value, starts_segment=True)
        sent.append(record)
    name = item.value.name or ACTIVE_LOG
    return replace(Item.of("tracks", {"tracks": [*header, *sent]}), name=name) if sent else None


def _fitted(plan: RecordPlan, track: Track, name: str, label: str) -> Item:
    """The unit gets it under `name`, and the report calls it `label`."""
    with concerning("tracks", track.name):
        item = Item.of("tracks", {"tracks": track_records(replace(track, name=name), plan.codec)})
    plan.note_losses("tracks", label, track, item.value)
    for point, stored in zip(track.points, item.value.points, strict=True):
        # Units discard the times of uploaded points.
        plan.note_losses("tracks", label, point, replace(stored, time=None), "track point")
    return replace(item, name=label)
