"""What happens to a unit's own recordings: the log goes on, old tracks give way, and a history gets damaged."""

from dataclasses import replace
from datetime import timedelta

from ...link.ids import Pid
from ...model import Position
from ...protocols.records.codec import Codec, Record, grouped
from ...protocols.rollover import ERA
from ..options import Options

_STEP = timedelta(seconds=5)
_STRIDE = 5e-5  # Degrees of latitude.


def logged(records: list[Record], count: int, codec: Codec, *, standing: bool, wraps: bool = False) -> list[Record]:
    """The track records after `count` more points have joined the track with the latest time."""
    if not count:
        return records
    timed = [place for place, record in enumerate(records) if record.pid == Pid.TRACK_POINT and record.value.time]
    if not timed:
        return records
    end = max(timed, key=lambda place: (records[place].value.time, place)) + 1
    start = max((place + 1 for place in range(end) if records[place].pid == Pid.TRACK_HEADER), default=0)
    log = records[start:end]
    for _ in range(count):
        log.append(log[-1] if standing else _next_point(log[-1], codec))
    return [*records[:start], *(log[count:] if wraps else log), *records[end:]]


def _next_point(record: Record, codec: Codec) -> Record:
    point = record.value
    position = point.position and Position(point.position.latitude + _STRIDE, point.position.longitude)
    return codec.write(record.pid, replace(point, position=position, time=point.time + _STEP))


def age(store: dict[str, list[Record]], options: Options, codec: Codec) -> None:
    """Apply the options that describe what the unit has been through."""
    if not store.get("tracks"):
        return
    if options.dropped_tracks:
        kept = grouped(store["tracks"], Pid.TRACK_HEADER)[options.dropped_tracks :]
        store["tracks"] = [record for track in kept for record in track]
    if options.log_jump:
        half = len(store["tracks"]) // 2
        store["tracks"][half:] = [_an_era_early(record, codec) for record in store["tracks"][half:]]
    if options.damaged_history:
        for name in store.keys() & {"tracks", "runs", "laps"}:
            store[name] = [_with_first_index(record, codec) for record in store[name]]


def _an_era_early(record: Record, codec: Codec) -> Record:
    if record.pid != Pid.TRACK_POINT or not record.value.time:
        return record
    return codec.write(record.pid, replace(record.value, time=record.value.time - ERA), **record.joins)


def _with_first_index(record: Record, codec: Codec) -> Record:
    if record.pid == Pid.TRACK_HEADER and record.value.number:
        return codec.write(record.pid, replace(record.value, number=0))
    if record.joins.get("track_index") in range(1, 253):  # The higher ones are markers.
        return codec.write(record.pid, record.value, **record.joins | {"track_index": 0})
    return record
