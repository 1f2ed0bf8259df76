"""Planning the upload of tracks, which become saved tracks or join the unit's log. Neither can be deleted again."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

from ..link.ids import Pid
from ..messages.words import counted
from ..model import Collection, Track, TrackPoint
from ..protocols.navigation import track_records
from .comparing import Fault, holds_copy, is_same_line, line_fault, spots, stump_length
from .plan import Item, Plan, concerning
from .text import Alphabet
from .thinning import split_track, thin_track, track_from

ACTIVE_LOG = "ACTIVE LOG"


def plan_tracks(plan: Plan, tracks: list[Track]) -> None:
    tracks = [track for track in (_with_positions(plan, track) for track in tracks) if track.segments]
    has_names = plan.codec.carries(Pid.TRACK_HEADER)
    _plan_saved(plan, [track for track in tracks if has_names and not _is_log(track)])
    _plan_log(plan, [track for track in tracks if not has_names or _is_log(track)])


def _is_log(track: Track) -> bool:
    return track.name.upper().startswith(ACTIVE_LOG)


def _log_of(data: Collection) -> list[list[TrackPoint]]:
    return [segment for track in data.tracks if not track.name or _is_log(track) for segment in track.segments]


def _with_positions(plan: Plan, track: Track) -> Track:
    segments = [[point for point in segment if point.position] for segment in track.segments]
    kept = replace(track, segments=[segment for segment in segments if segment])
    label = track.name or "(no name)"
    if not kept.segments:
        plan.note("tracks", label, "altered", "it has no points with a position, so there is nothing to send")
    elif lost := len(track.points) - len(kept.points):
        plan.note("tracks", label, "altered", f"{counted(lost, 'point')} without a position left out")
    return kept


def _plan_saved(plan: Plan, tracks: list[Track]) -> None:
    titles = plan.alphabet(plan.limits.title_length, " -")
    unclaimed = list(plan.held.tracks)
    taken = {track.name.upper() for track in unclaimed}

    def claim_twin(track: Track, wanted: str) -> Track | None:
        for held in unclaimed:
            named_alike = held.name == track.name or titles.is_variant(held.name, wanted)
            if named_alike and is_same_line(spots(track.points), spots(held.points)):
                unclaimed.remove(held)
                plan.report.unchanged["tracks"] += 1
                return held
        return None

    for whole in tracks:
        if claim_twin(whole, titles.name(whole.name, "TRACK")):
            continue
        for track in _shortened(plan, whole, titles):
            wanted = titles.name(track.name, "TRACK")
            namesakes = [held for held in unclaimed if titles.is_variant(held.name, wanted)]
            if not claim_twin(track, wanted) and not _is_there_in_part(plan, track, namesakes):
                name = titles.first_free(wanted, taken)
                taken.add(name.upper())
                plan.note_name("tracks", track.name, name, wanted)
                _add(plan, track, name, to_log=False)


def _is_there_in_part(plan: Plan, track: Track, namesakes: list[Track]) -> bool:
    """The unit cut it short or an upload broke off. Each new try would leave one more copy."""
    for held in () if plan.options.overwrite else namesakes:
        if kept := stump_length(spots(track.points), spots(held.points)):
            remedy = "delete it there, or let --overwrite add the whole track beside it"
            plan.note("tracks", held.name, "omitted", f"the unit has its first {counted(kept, 'point')}; {remedy}")
            return True
    return False


def _shortened(plan: Plan, track: Track, titles: Alphabet) -> Iterator[Track]:
    limit, size = plan.options.max_points or plan.limits.saved_track_points, len(track.points)
    if size <= limit or not plan.options.split:
        yield thinned(plan, "tracks", track, limit, "; --split keeps all")
        return
    parts = split_track(track, limit)
    plan.note("tracks", track.name, "split", f"{size} points into {len(parts)} tracks of at most {limit}")
    for number, part in enumerate(parts, 1):
        yield replace(part, name=titles.numbered(titles.name(track.name, "TRACK"), number))


def _plan_log(plan: Plan, tracks: list[Track]) -> None:
    """A log that overflows loses its oldest points, so only the free room is used unless --overwrite is given."""
    log = _log_of(plan.held)
    new = [_rest_of(track, log) for track in tracks if not holds_copy(log, track)]
    if len(new) < len(tracks):
        plan.report.unchanged["tracks"] += len(tracks) - len(new)
    room = plan.limits.log_points - (0 if plan.options.overwrite else sum(map(len, log)))
    sizes = [min(len(track.points), plan.options.max_points or len(track.points)) for track in new]
    for track, size, share in zip(new, sizes, shares(sizes, room), strict=True):
        if share < min(2, size):
            remedy = "Clear it on the unit, or let --overwrite push out its oldest points"
            plan.note("tracks", track.name or "(no name)", "omitted", f"the unit's track log is full. {remedy}")
            continue
        name = ACTIVE_LOG if plan.codec.carries(Pid.TRACK_HEADER) else ""
        if track.name not in ("", name):
            plan.note("tracks", track.name, "renamed", "now part of the unit's track log, where it has no name")
        _add(plan, thinned(plan, "tracks", track, share, ", the room in the log" * (share < size)), name, to_log=True)


def _rest_of(track: Track, log: list[list[TrackPoint]]) -> Track:
    """If the log ends with the track's beginning, as after an upload that broke off, it goes on from there."""
    line = spots(track.points)
    starts = [place for place, segment in enumerate(log) if spots(segment[:1]) == line[:1]]
    kept = max((stump_length(line, spots(chain(*log[start:]))) for start in starts), default=0)
    return track_from(track, kept - 1) if kept > 1 else track


def shares(sizes: list[int], room: int) -> list[int]:
    """Short lines stay whole, and the long ones share the rest evenly."""
    result = [0] * len(sizes)
    for served, place in enumerate(sorted(range(len(sizes)), key=sizes.__getitem__)):
        result[place] = min(sizes[place], max(0, room) // (len(sizes) - served))
        room -= result[place]
    return result


def thinned(plan: Plan, kind: str, track: Track, limit: int, remark: str = "", keep: Sequence[int] = ()) -> Track:
    if (size := len(track.points)) <= limit:
        return track
    plan.note(kind, track.name or "(no name)", "thinned", f"from {size} points to {limit}{remark}")
    return thin_track(track, limit, keep)


def _add(plan: Plan, track: Track, name: str, *, to_log: bool) -> None:
    label = track.name if to_log else name
    with concerning("tracks", track.name):
        records = track_records(replace(track, name=name), plan.codec)
    plan.note_losses("tracks", label, track, records[0].value if name else Track())
    for point, record in zip(track.points, records[bool(name) :], strict=True):
        # Units discard the times of uploaded points.
        plan.note_losses("tracks", label, point, replace(record.value, time=None), "track point")
    check = partial(_check_log, track) if to_log else partial(_check_saved, track, name)
    plan.add(Item("tracks", label, {"tracks": records}, check, can_repeat=False))


def _check_saved(sent: Track, name: str, after: Collection) -> Fault | None:
    found = [track.points for track in after.tracks if track.name == name]
    extra: Fault = ("doubled", "a bad line left a second track of this name; only the unit can delete it")
    return _verdict(sent, found) or (extra if len(found) > 1 else None)


def _check_log(sent: Track, after: Collection) -> Fault | None:
    """The track begins with some segment of the log, and takes a segment more for each first point that came twice."""
    log, first = _log_of(after), spots(sent.points[:1])
    starts = [place for place, segment in enumerate(log) if spots(segment[:1]) == first]
    return _verdict(sent, [_stretch(log[start:], len(sent.points), sent.points[-1]) for start in starts])


def _stretch(segments: list[list[TrackPoint]], size: int, last: TrackPoint) -> list[TrackPoint]:
    points: list[TrackPoint] = []
    for segment in segments:
        points += segment
        if len(points) >= size and spots(points[-1:]) == spots([last]):
            break
    return points


def _verdict(sent: Track, candidates: list[list[TrackPoint]]) -> Fault | None:
    found = [spots(points) for points in candidates]
    return line_fault(spots(sent.points), found, "only the unit can delete a track")
