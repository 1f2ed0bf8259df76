"""Planning tracks, which become saved tracks or join the unit's log. Neither can be deleted, so none may go twice.

A track that brings its records goes as it is. Any other is fitted here, once it is known how much room it has.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..edit.identity import ACTIVE_LOG, is_log
from ..edit.lines import Log, holds_copy, is_same_line, stump_length
from ..edit.thinning import shares, split_track, thin_track, track_from
from ..link.ids import Pid
from ..messages import Message, Remedy
from ..messages.words import counted
from ..model import Route, Track
from ..protocols.records.codec import Record
from ..protocols.records.navigation import track_records
from .names import Names
from .plan import Item, Plan, RecordPlan, concerning, nothing_to_send


def plan_tracks(plan: RecordPlan, items: list[Item]) -> None:
    items = [item if item.records else replace(item, value=with_positions(plan, item.value)) for item in items]
    log, saved = list[Item](), list[Item]()
    for item in (item for item in items if item.value.segments):
        # A file's track without a name is no log.
        joins_log = is_log(item.value) and (item.value.name or item.records)
        (log if joins_log or not plan.codec.carries(Pid.TRACK_HEADER) else saved).append(item)
    _plan_log(plan, log)
    _plan_saved(plan, saved)
    sent = [point for track in plan.tracks for point in track.points]
    if plan.options.exact and (timed := sum(bool(point.time) for point in sent)):
        detail = f"units discard the times of uploaded points ({counted(timed, 'track point')}); the archive has them"
        plan.note("tracks", "", "altered", detail)


def with_positions(plan: Plan, track: Track) -> Track:
    segments = [[point for point in segment if point.position] for segment in track.segments]
    kept = replace(track, segments=[segment for segment in segments if segment])
    if not kept.segments:
        plan.report.notes.append(nothing_to_send("tracks", track.name, len(track.points)))
    elif lost := len(track.points) - len(kept.points):
        plan.note(
            "tracks", track.name or "(no name)", "altered", f"{counted(lost, 'point')} without a position left out"
        )
    return kept


def _plan_saved(plan: RecordPlan, items: list[Item]) -> None:
    names = Names(plan.titles, "TRACK", plan.held.tracks)
    names.taken |= {item.name.upper() for item in items if item.records}
    in_use = {track.name.upper() for track in plan.held.tracks}

    def has_twin(track: Track, candidates: list[Track]) -> bool:
        if twin := names.claim(held for held in candidates if is_same_line(track.points, held.points)):
            plan.report.unchanged["tracks"] += 1
        return bool(twin)

    # A track on the unit is the twin of its namesake before it is that of any other.
    for item in [item for item in items if not has_twin(item.value, names.variants(item.name))]:
        if not item.records:
            for track in shortened_track(plan, item.value):
                namesakes, wanted = names.variants(track.name), names.wanted(track.name)
                remedy = ("delete it there, or let ", plan.overwriting, " add the whole track beside it")
                if not has_twin(track, namesakes) and not is_there_in_part(plan, track, namesakes, *remedy):
                    plan.note_name("tracks", track.name, name := names.free(wanted), wanted)
                    plan.add(_fitted(plan, track, name, name))
        elif not has_twin(item.value, [held for held in names.unclaimed if not is_log(held)]):
            plan.add(_renamed(plan, item, names.free(item.name)) if item.name.upper() in in_use else item)


def is_there_in_part(
    plan: Plan, line: Route | Track, namesakes: Sequence[Route | Track], *remedy: str | Remedy
) -> bool:
    """The unit cut it short or an upload broke off. Each new try would leave one more copy."""
    for held in () if plan.options.overwrite else namesakes:
        if kept := stump_length(line.points, held.points):
            kind = "routes" if isinstance(line, Route) else "tracks"
            plan.note(kind, held.name, "omitted", f"the unit has its first {counted(kept, 'point')}; ", *remedy)
            return True
    return False


def _renamed(plan: RecordPlan, item: Item, name: str) -> Item:
    header, *points = item.records["tracks"]
    plan.note_name("tracks", item.name, name, item.name)
    header = plan.codec.write(header.pid, replace(header.value, name=name))
    return Item.of("tracks", {"tracks": [header, *points]})


def shortened_track(plan: Plan, track: Track) -> Iterator[Track]:
    limit, size = plan.options.max_points or plan.limits.saved_track_points, len(track.points)
    if size <= limit or not plan.options.split:
        yield thinned(plan, "tracks", track, limit, keeping_all(plan))
        return
    parts = split_track(track, limit)
    plan.note("tracks", track.name, "split", f"{size} points into {len(parts)} tracks of at most {limit}")
    for number, part in enumerate(parts, 1):
        yield replace(part, name=plan.titles.numbered(plan.titles.name(track.name, "TRACK"), number))


def _plan_log(plan: RecordPlan, items: list[Item]) -> None:
    """A log that overflows loses its oldest points. Only `put` may let it, and only if told to overwrite."""
    log, exact, new = Log(plan.held.tracks), plan.options.exact, list[Item]()
    for item in items:
        if rest := _stretches_lacking(plan, item, log, is_first=not new) if exact else _rest_of(item, log):
            new.append(rest)
        else:
            plan.report.unchanged["tracks"] += 1
    # A backup shows that the log holds at least as much as it did.
    capacity = max(plan.limits.log_points, sum(len(item.value.points) for item in items if exact))
    room = capacity if plan.options.overwrite and not exact else capacity - len(log.points)
    sizes = [min(len(item.value.points), plan.options.max_points or 2**31) for item in new]
    for item, size, share in zip(new, sizes, shares(sizes, room), strict=True):
        if exact and size > room:
            lack = f"the unit's log lacks {counted(size, 'point')} and has room for {max(room, 0)}"
            plan.note("tracks", item.name, "omitted", f"{lack}. Back it up, clear it on the unit, and restore again")
        elif exact:
            room -= size
            plan.add(item)
        elif share < min(2, size):
            remedy = ("Clear it on the unit, or let ", plan.overwriting, " push out its oldest points")
            plan.note("tracks", item.name or "(no name)", "omitted", "the unit's track log is full. ", *remedy)
        else:
            name = ACTIVE_LOG if plan.codec.carries(Pid.TRACK_HEADER) else ""
            if item.name not in ("", name):
                plan.note("tracks", item.name, "renamed", "now part of the unit's track log, where it has no name")
            track = thinned(plan, "tracks", item.value, share, ", the room in the log" if share < size else "")
            plan.add(_fitted(plan, track, name, item.name))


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
    for place in (place for place, found in enumerate(held) if not found):
        record = records[place]
        if place and held[place - 1] and not record.joins["starts_segment"]:
            goes_on = is_first and not sent and is_same_line(points[place - 1 : place], log.points[-1:])
            record = record if goes_on else plan.codec.write(record.pid, record.value, starts_segment=True)
        sent.append(record)
    name = item.value.name or ACTIVE_LOG
    return replace(Item.of("tracks", {"tracks": [*header, *sent]}), name=name) if sent else None


def keeping_all(plan: Plan) -> str:
    return Message("; ", plan.options.remedy("split"), " keeps all") if plan.options.call == "put" else ""


def thinned(plan: Plan, kind: str, track: Track, limit: int, remark: str = "", keep: Sequence[int] = ()) -> Track:
    if (size := len(track.points)) <= limit:
        return track
    plan.note(kind, track.name or "(no name)", "thinned", f"from {size} points to {limit}", remark)
    return thin_track(track, limit, keep)


def _fitted(plan: RecordPlan, track: Track, name: str, label: str) -> Item:
    with concerning("tracks", track.name):
        item = Item.of("tracks", {"tracks": track_records(replace(track, name=name), plan.codec)})
    plan.note_losses("tracks", label, track, item.value)
    for point, stored in zip(track.points, item.value.points, strict=True):
        # Units discard the times of uploaded points.
        plan.note_losses("tracks", label, point, replace(stored, time=None), "track point")
    return replace(item, name=label)
