"""Sharing the polyline of a whole leg or route among the points along it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from ...model import Position, Waypoint

SAME_PLACE = 2  # Metres.


def with_line(points: list[Waypoint], line: Sequence[Position]) -> list[Waypoint]:
    """Each point gets as much of its part of the line as its own path leaves out."""
    if not line or not points:
        return points
    cuts = _cuts([point.position for point in points], line)
    if not _goes_beyond(points[0].position, line[:1]):  # On a round trip, the start fits the end as well.
        cuts[0] = 0
    shared = []
    head = tuple(line[: cuts[0]])
    if _goes_beyond(points[0].position, head):
        shared.append(Waypoint("", head[0], path=head))
    for index, (start, end) in enumerate(pairwise([*cuts, len(line)])):
        goal = [following.position for following in points[index + 1 : index + 2]]
        shared.append(_with_part(points[index], tuple(line[start:end]), goal))
    return shared


def _with_part(point: Waypoint, part: tuple[Position, ...], goal: list[Position]) -> Waypoint:
    """`goal` holds the position of the next point, if there is one."""
    if not _goes_beyond(point.position, part):
        return point
    if not _goes_beyond(point.position, point.path):
        return replace(point, path=part)
    reached = point.path[-1]
    if goal and not _goes_beyond(reached, goal):
        return point
    rest = part[_cuts([reached], [*part, *goal])[0] :]
    return replace(point, path=point.path + rest) if _goes_beyond(reached, rest) else point


def _goes_beyond(position: Position, path: Sequence[Position]) -> bool:
    return any(position.distance_to(bend) >= SAME_PLACE for bend in path)


def _cuts(positions: list[Position], line: Sequence[Position]) -> list[int]:
    """How many bends come before each position, so that fitting all in, in order, adds least to the line's length.

    Weighing them together keeps a point on the right side of a way that goes out and back.
    """
    lengths = [start.distance_to(end) for start, end in pairwise(line)]
    totals, least = [], [0.0] * (len(line) + 1)
    for position in positions:
        away = [position.distance_to(bend) for bend in line]
        between = (one + two - length for (one, two), length in zip(pairwise(away), lengths, strict=True))
        # To the centimetre, so that rounding does not decide between two passes of one street.
        totals.append([round(sum(pair), 2) for pair in zip(least, (away[0], *between, away[-1]), strict=True)])
        least = list(accumulate(totals[-1], min))
    cuts, latest = [], len(line)
    for total in reversed(totals):
        latest = min(reversed(range(latest + 1)), key=total.__getitem__)
        cuts.append(latest)
    return cuts[::-1]
