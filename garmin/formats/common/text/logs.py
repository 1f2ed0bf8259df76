"""For logs that are written line by line: their lines, their track, and dates for mere times of day."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta
from itertools import groupby

from ....messages.words import counted
from ....model import Track, TrackPoint
from ..faults import Faults

_DAY = timedelta(days=1)


def lines_of(text: str) -> Iterator[tuple[int, str]]:
    """Each line that is not blank, with its number. `str.splitlines` would also split at characters within names."""
    lines = re.split(r"\r*\n|\r", text.rstrip("\x1a"))  # DOS ends a file with Ctrl-Z.
    return ((number, line) for number, line in enumerate(lines, 1) if line.strip())


def tracks_from(readings: list[TrackPoint], faults: Faults) -> list[Track]:
    """One track, or none if there never was a fix. A reading without a position ends a segment."""
    segments = [list(run) for has_fix, run in groupby(readings, lambda point: bool(point.position)) if has_fix]
    if segments and (without_fix := len(readings) - sum(map(len, segments))):
        faults.notice(f"passed over {counted(without_fix, 'reading')} without a fix")
    return [Track(segments=segments)] if segments else []


def dated(readings: Sequence[tuple[date | None, time | None]]) -> list[datetime | None]:
    """Full times in UTC. A reading without a date is the one nearest to its neighbour, across midnight if need be."""
    times = [datetime.combine(day, clock, UTC) if day and clock is not None else None for day, clock in readings]
    first = next((place for place, known in enumerate(times) if known), None)
    if first is None:
        return times
    for places in (range(first, len(times)), range(first, -1, -1)):
        neighbour = None
        for place in places:
            clock = readings[place][1]
            if neighbour and not times[place] and clock is not None:
                times[place] = _nearest(clock, neighbour)
            neighbour = times[place] or neighbour
    return times


def _nearest(clock: time, neighbour: datetime) -> datetime:
    same_day = datetime.combine(neighbour.date(), clock, UTC)
    return same_day + _DAY * round((neighbour - same_day) / _DAY)
