"""For logs that are written line by line: their lines, and the dates of readings that carry only a time of day."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta

_DAY = timedelta(days=1)


def lines_of(text: str) -> Iterator[tuple[int, str]]:
    """Each line that is not blank, with its number. `str.splitlines` would also split at characters within names."""
    lines = re.split(r"\r*\n|\r", text.rstrip("\x1a"))  # DOS ends a file with Ctrl-Z.
    return ((number, line) for number, line in enumerate(lines, 1) if line.strip())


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
