"""Whether a track point on a whole second is another one, of the same place, that lost its fraction of a second.

Time and place alone cannot tell: a receiver that logs ten points a second may stand still, and then its point on the
whole second has lost nothing. The neighbours of both points decide. In doubt they are two points, so that none is lost.
"""

from math import inf
from typing import NamedTuple

from ...model import TrackPoint
from .tolerances import is_same_time, is_same_track_place, seconds_after

_SLOW = 0.9  # Seconds between the points of a log that has at most one a second.


class Neighbours(NamedTuple):
    before: TrackPoint | None
    point: TrackPoint
    after: TrackPoint | None

    @classmethod
    def at(cls, points: list[TrackPoint], index: int) -> "Neighbours":
        before = points[index - 1] if index else None
        after = points[index + 1] if index + 1 < len(points) else None
        return cls(before, points[index], after)

    def reversed(self) -> "Neighbours":
        return Neighbours(self.after, self.point, self.before)


def differ_by_fraction(one: Neighbours, other: Neighbours, *, follows_match: bool) -> bool:
    """Whether the time of one is that of the other, cut or rounded. `follows_match` is that the points before match."""
    whole, full = (other, one) if _has_fraction(one.point) else (one, other)
    lost = _fraction_from(whole.point, full.point)
    if _has_fraction(whole.point) or not lost or lost < -0.5:
        return False
    before, after = _fraction_from(whole.point, whole.before), _fraction_from(whole.point, whole.after)
    if (before and before >= lost) or (after and after <= lost):
        return False  # The full time would be out of order between the neighbours of the whole one.
    if not (whole.before or whole.after):  # Then only the other log can tell, and a fast one has room for both.
        return min(_seconds_between(full.point, point) for point in (full.before, full.after)) >= _SLOW
    if lost > 0:
        return not (before < 0 and _may_be_own_point(whole, full))
    if not follows_match and _may_be_cut_to(whole.point, full.after):
        return False  # Cutting is more common than rounding up.
    return not (after > 0 and _may_be_own_point(whole.reversed(), full.reversed()))


def _may_be_own_point(whole: Neighbours, full: Neighbours) -> bool:
    """Whether the log may have run: the point before the whole one, the whole one, and then the full one.

    A slow log has no room for that. A full point without neighbours does not show how fast its log is.
    """
    if full.before and whole.before and is_same_time(full.before.time, whole.before.time):
        return False  # The full one comes directly after that point.
    if whole.after and whole.after.time == whole.point.time:
        return False  # Several points were cut to this second.
    gaps = [_seconds_between(full.point, point) for point in (whole.before, full.before, full.after)]
    return min(gaps) < _SLOW or not (full.before or full.after)


def _may_be_cut_to(whole: TrackPoint, point: TrackPoint | None) -> bool:
    return bool(point and _fraction_from(whole, point) > 0 and is_same_track_place(point.position, whole.position))


def _has_fraction(point: TrackPoint) -> bool:
    return bool(point.time and point.time.microsecond)


def _fraction_from(whole: TrackPoint, point: TrackPoint | None) -> float:
    """The seconds by which a point comes after the whole second, if that is between -1 and 1; or else 0."""
    seconds = seconds_after(point.time, whole.time) if point and point.time and whole.time else 0
    return seconds if abs(seconds) < 1 else 0


def _seconds_between(one: TrackPoint, other: TrackPoint | None) -> float:
    return abs(seconds_after(other.time, one.time)) if other and other.time and one.time else inf
