"""Whether two positions, or two times, are one that was stored in two ways.

A position may be in semicircles, on a unit's grid, or have fewer decimals. A time may have lost its fraction of a
second, or lie on the other side of a GPS week rollover.
"""

from datetime import datetime, timedelta
from math import remainder

from ...model import Position
from ...model.position import in_semicircles
from ..grid import roundings
from ..identity import is_same_value

REACH = 1e-4  # Degrees. No way of storing a position moves it further.
_DECIMALS = (5, 6, 7)  # With fewer, a position was typed and not measured. With more, it is within SAME_PLACE.
ROLLOVER = timedelta(weeks=1024).total_seconds()
SHIFTS = tuple(count * ROLLOVER for count in (0, -1, 1, -2, 2))  # In seconds.


def is_same_place(one: Position, other: Position) -> bool:
    return one == other or is_same_value(one, other) or _is_shortened(one, other) or _is_shortened(other, one)


def is_same_track_place(one: Position | None, other: Position | None) -> bool:
    """Only track points are stored on a grid."""
    if one == other or not one or not other:
        return one == other
    if abs(one.latitude - other.latitude) > REACH or REACH < abs(one.longitude - other.longitude) < 360 - REACH:
        return False
    return is_same_place(one, other) or _is_on_grid(one, other) or _is_on_grid(other, one)


def _is_shortened(short: Position, full: Position) -> bool:
    """Whether `short` is `full` rounded to fewer decimals."""
    decimals = next((count for count in range(4, 8) if all(round(value, count) == value for value in short)), 0)
    if decimals not in _DECIMALS:
        return False
    return all(abs(one - other) <= 0.501 * 10**-decimals for one, other in zip(short, full, strict=True))


def _is_on_grid(stored: Position, given: Position) -> bool:
    """A point on one grid is on all finer ones too, so the unit's may be any of them."""
    found, exact = in_semicircles(stored), in_semicircles(given)
    grid = roundings([found])[-1].grid
    return all(abs(one - other) < grid for one, other in zip(found, exact, strict=True))


def are_rollovers_apart(one: datetime, other: datetime) -> bool:
    return abs(one - other).total_seconds() > ROLLOVER / 2


def seconds_after(one: datetime, other: datetime) -> float:
    """Without any whole rollovers that lie between them."""
    return remainder((one - other).total_seconds(), ROLLOVER)


def is_exactly_same_time(one: datetime | None, other: datetime | None) -> bool:
    """This allows for a rollover, but not for a lost fraction."""
    return one == other or bool(one and other and seconds_after(one, other) == 0)


def is_same_time(one: datetime | None, other: datetime | None) -> bool:
    if one and other and bool(one.microsecond) != bool(other.microsecond):
        return abs(seconds_after(one, other)) < 1
    return is_exactly_same_time(one, other)


def second_in_era(time: datetime) -> int:
    """A key that is equal for two forms of one time, unless one of them was rounded up."""
    return int(time.timestamp() % ROLLOVER)
