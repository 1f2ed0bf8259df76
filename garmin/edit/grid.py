"""Positions as units store them: in semicircles, and on some models on a coarser grid.

No unit tells its grid, or whether it rounds or truncates. The grid shows in what it stored, and each way is tried.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import copysign, floor, gcd, trunc

from ..model import TrackPoint, Waypoint
from ..model.position import in_semicircles, wrapped_east

Spot = tuple[int, int]
"""A position in semicircles."""
Points = Sequence[Waypoint] | Sequence[TrackPoint]

_FINEST, _COARSEST = 4, 1024  # About 4 cm and 10 m. The Geko 201 has 256, the GPS 45 XL 64.
_ROUNDERS: tuple[Callable[[float], int], ...] = (
    lambda value: floor(value + 0.5),
    floor,
    trunc,
    round,  # This and the next differ from the first only halfway between two lines of the grid.
    lambda value: trunc(value + copysign(0.5, value)),
)


def spots(points: Points) -> list[Spot]:
    return [in_semicircles(point.position) for point in points if point.position]


def without_repeats(line: Iterable[Spot]) -> list[Spot]:
    return [found for found, _ in groupby(line)]


@dataclass(frozen=True)
class Rounding:
    """One way in which a unit may have stored a line."""

    grid: int = 1
    rounder: Callable[[float], int] = round
    merges: bool = False  # Neighbours that fall on one spot may have become one point.

    def of(self, points: Points) -> list[Spot]:
        """The spots on which the points would be stored."""
        line, grid, rounder = spots(points), self.grid, self.rounder
        if grid == 1:
            return line
        return [(rounder(north / grid) * grid, wrapped_east(rounder(east / grid) * grid)) for north, east in line]


def roundings(*stored: Sequence[Spot]) -> list[Rounding]:
    """The ways that could have given these lines. The first changes nothing."""
    grids = {gcd(_COARSEST, *(number for found in line for number in found)) for line in stored if line}
    coarse = sorted(grid for grid in grids if grid >= _FINEST)
    merges = bool(coarse) and all(len(without_repeats(line)) == len(line) for line in stored)
    return [Rounding(), *(Rounding(grid, rounder, merges) for grid in coarse for rounder in _ROUNDERS)]
