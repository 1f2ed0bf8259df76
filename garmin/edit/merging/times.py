"""Whether two times are one that was stored twice: without its fraction, or on either side of a GPS week rollover."""

from datetime import datetime, timedelta

ROLLOVER = timedelta(weeks=1024).total_seconds()
SHIFTS = tuple(count * ROLLOVER for count in (0, -1, 1, -2, 2))  # In seconds.


def are_rollovers_apart(one: datetime, other: datetime) -> bool:
    return abs(one - other).total_seconds() > ROLLOVER / 2


def is_same_time(one: datetime | None, other: datetime | None) -> bool:
    if one == other or not one or not other:
        return one == other
    apart = min(abs((one - other).total_seconds() - shift) for shift in SHIFTS)
    return apart < 1 if bool(one.microsecond) != bool(other.microsecond) else not apart


def second_in_era(time: datetime) -> int:
    """Equal for such times, unless one was rounded up."""
    return int(time.timestamp() % ROLLOVER)
