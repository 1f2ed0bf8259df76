"""Which positions the map frames: all of them, unless a few lie so far off that the trip would shrink to a dot."""

from ..model import Position

_FEW_SHARE, _FEW = 0.1, 3  # The share of the positions that may be left outside, or the number if that is more,
_LEAST_INSIDE = 3  # as long as so many times more remain.
_FAR, _LEAST_FAR = 8, 1000.0  # A far position lies so many times the radius of the rest, and metres, from the middle,
_GAP = 2  # and so many times as far as the one before it.
_SAMPLE_SIZE = 30


def far_off(positions: list[Position]) -> set[Position]:
    """The positions beyond the first wide gap in their distances from the middle."""
    places = list(dict.fromkeys(positions))
    most = min(max(int(len(places) * _FEW_SHARE), _FEW), len(places) // (_LEAST_INSIDE + 1))
    if not most:
        return set()
    # The most central of some positions serves as the middle. Unlike a mean, it holds across the 180th meridian.
    sample = places[:: len(places) // _SAMPLE_SIZE + 1]
    middle = min(sample, key=lambda place: sum(map(place.distance_to, sample)))
    ranked = sorted((middle.distance_to(place), place) for place in places)
    least = max(_FAR * ranked[-most - 1][0], _LEAST_FAR)
    for index in range(len(ranked) - most, len(ranked)):
        if ranked[index][0] > max(least, _GAP * ranked[index - 1][0]):
            return {place for _, place in ranked[index:]}
    return set()
