"""Which positions the map frames: all of them, unless a few lie so far off that the trip would shrink to a dot."""

from typing import NamedTuple

from ..model import Position


class _Rule(NamedTuple):
    few: int  # So many positions may be left outside, or a tenth of all if that is more,
    inside: int  # as long as so many times more remain.
    radii: float  # A far position lies so many times the radius of the rest from the middle,
    metres: float  # and at least this far.


# The further off they lie, the more may be left out: a unit's factory waypoints are on other continents.
_RULES = (_Rule(few=10, inside=2, radii=100, metres=100_000), _Rule(few=3, inside=3, radii=8, metres=1000))
_GAP = 2  # The nearest far position lies so many times as far as the one before it.
_LEAST_PLACES = 4
_SAMPLE_SIZE = 30


def far_off(positions: list[Position]) -> set[Position]:
    """The positions beyond a wide gap in their distances from the middle."""
    places = list(dict.fromkeys(positions))
    if len(places) < _LEAST_PLACES:
        return set()
    # The most central of some positions serves as the middle. Unlike a mean, it holds across the 180th meridian.
    sample = places[:: len(places) // _SAMPLE_SIZE + 1]
    middle = min(sample, key=lambda place: sum(map(place.distance_to, sample)))
    places.sort(key=middle.distance_to)
    distances = list(map(middle.distance_to, places))
    for rule in _RULES:
        distances = distances[: _count_inside(distances, rule)]
    return set(places[len(distances) :])


def _count_inside(distances: list[float], rule: _Rule) -> int:
    """How many of the ascending distances come before the first gap that the rule takes for wide."""
    count = len(distances)
    first = count - min(max(count // 10, rule.few), count // (rule.inside + 1))
    least = max(rule.radii * distances[first - 1], rule.metres)
    gaps = (index for index in range(first, count) if distances[index] > max(least, _GAP * distances[index - 1]))
    return next(gaps, count)
