"""Roads, places on them, and stretches along them."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from ...errors import DataError
from ...model import Position
from ...model.reprs import short_repr
from ..geometry import advance, bearing, between
from ..references import BEARING_DISTANCE, FormOfWay

SHORTEST_ROAD = 0.1  # Metres. A map's shorter roads are given this length, so that no way is free.


@dataclass(frozen=True, eq=False)
class Road:
    """One direction of travel between two nodes. A two-way street is two roads."""

    id: Hashable
    start: Hashable
    end: Hashable
    road_class: int
    form: FormOfWay
    length: float
    shape: tuple[Position, ...] = field(repr=False)
    name: str = ""

    @cached_property
    def milestones(self) -> list[float]:
        """How far along the road each position of its shape lies, in the measure of `length`."""
        drawn = list(accumulate((start.distance_to(end) for start, end in pairwise(self.shape)), initial=0.0))
        return [metres / (drawn[-1] or 1) * self.length for metres in drawn[:-1]] + [self.length]

    @cached_property
    def zigzag(self) -> float:
        """By how many metres the road is too long, if each position of its shape is some 5 m off."""
        lengths = (end - start for start, end in pairwise(self.milestones))
        return sum(min(0.28 * length, 28 / length) for length in lengths if length)

    def position_at(self, along: float) -> Position:
        """Return the position so many metres from the start, or that of the nearer end if the road has none."""
        if not 0 < along < self.length:
            return self.shape[0] if along <= 0 else self.shape[-1]
        index = bisect_right(self.milestones, along)
        before, after = self.milestones[index - 1 : index + 1]
        return between(self.shape[index - 1], self.shape[index], (along - before) / (after - before))

    def bends(self) -> list["Place"]:
        """Return the places of the shape's inner positions."""
        return [Place(self, along) for along in self.milestones[1:-1]]

    def reverses(self, other: "Road") -> bool:
        """Return whether this is the same street as `other`, the other way."""
        return self.start == other.end and self.end == other.start and self.shape[1] == other.shape[-2]


class Place(NamedTuple):
    """A place on a road, `along` metres from its start."""

    road: Road
    along: float

    @property
    def position(self) -> Position:
        """Its latitude and longitude."""
        return self.road.position_at(self.along)

    def lead(self, position: Position) -> float:
        """Return how many metres a position lies ahead of this place, in the road's direction here."""
        index = bisect_right(self.road.milestones, self.along, 1, len(self.road.shape) - 1)
        return self.road.milestones[index - 1] + advance(position, *self.road.shape[index - 1 : index + 1]) - self.along

    def to_bend(self, *, backwards: bool) -> float:
        """Return the metres from here to the next position of the road's shape."""
        marks = self.road.milestones
        index = bisect_left(marks, self.along) - 1 if backwards else bisect_right(marks, self.along)
        return abs(marks[max(min(index, len(marks) - 1), 0)] - self.along)

    def bearing(self, *, backwards: bool) -> float:
        """Return the direction down the road, or back up it, in degrees from north."""
        return bearing(self.position, self.aim(backwards=backwards))

    def aim(self, *, backwards: bool) -> Position:
        """Return where the bearing points: a fixed distance down the road, or at its end if that comes first."""
        return self.road.position_at(self.along + (-BEARING_DISTANCE if backwards else BEARING_DISTANCE))


@dataclass(frozen=True)
class Stretch:
    """Connected roads, less some metres at the start and at the end.

    Raises DataError if there are no roads, they do not join, or the offsets do not fit.
    """

    roads: tuple[Road, ...]
    start_offset: float = 0.0
    end_offset: float = 0.0

    __repr__ = short_repr

    def __post_init__(self) -> None:
        if not self.roads:
            raise DataError("A stretch needs at least one road.")
        for road, following in pairwise(self.roads):
            if road.end != following.start:
                raise DataError(f"The stretch is not connected: road {following.id} does not follow road {road.id}.")
        if not (self.start_offset >= 0 and self.end_offset >= 0 and self.length > -1e-6):
            raise DataError("The offsets are negative, or together longer than the stretch.")

    @cached_property
    def milestones(self) -> list[float]:
        """The metres from the first road's start to each node."""
        return list(accumulate((road.length for road in self.roads), initial=0.0))

    @property
    def length(self) -> float:
        """The metres that the offsets leave."""
        return self.milestones[-1] - self.start_offset - self.end_offset

    @property
    def span(self) -> tuple[float, float]:
        """Where it begins and ends, in metres from the first road's start."""
        return self.start_offset, self.milestones[-1] - self.end_offset

    @property
    def start(self) -> Place:
        """The place where it begins, after the start offset."""
        return self.place_at(self.start_offset)

    @property
    def end(self) -> Place:
        """The place where it ends, before the end offset."""
        return self.place_at(self.milestones[-1] - self.end_offset, arriving=True)

    @cached_property
    def lowest_class(self) -> int:
        """The class of the least important road that is used."""
        return max(road.road_class for road in self.trimmed().roads)

    @cached_property
    def zigzag(self) -> float:
        """The metres of `Road.zigzag` in the parts that are used."""
        return sum(road.zigzag * (end - start) / road.length for road, start, end in self.parts() if end > start)

    @cached_property
    def u_turns(self) -> int:
        """How often it turns back along the road that it came by."""
        return sum(road.reverses(following) for road, following in pairwise(self.roads))

    @property
    def shape(self) -> list[Position]:
        """Its positions, from the start to the end."""
        positions = [self.start.position]
        for road, start, end in self.parts():
            inner = road.shape[bisect_right(road.milestones, start) : bisect_left(road.milestones, end)]
            positions += [*inner, road.position_at(end)]
        return positions

    def parts(self) -> Iterator[tuple[Road, float, float]]:
        """Yield each road that is used, with the metres along it at which its use begins and ends."""
        stretch = self.trimmed()
        start = stretch.start_offset
        *earlier, last = stretch.roads
        for road in earlier:
            yield road, start, road.length
            start = 0.0
        yield last, start, last.length - stretch.end_offset

    def place_at(self, metres: float, *, arriving: bool = False) -> Place:
        """Return the place so far from the first road's start: at a node, on the next road unless `arriving`."""
        bisect = bisect_left if arriving else bisect_right
        index = bisect(self.milestones, metres, 1, len(self.roads)) - 1
        return Place(self.roads[index], metres - self.milestones[index])

    def trimmed(self, sliver: float = 1e-6) -> "Stretch":
        """Return it without the roads at either end of which the offsets leave no more than `sliver` metres."""
        nodes, (start, end) = self.milestones, self.span
        sliver = min(sliver, (end - start) / 2)
        first = bisect_right(nodes, start + sliver, 1, len(self.roads)) - 1
        last = bisect_left(nodes, end - sliver, first + 1, len(self.roads))
        if last - first == len(self.roads):
            return self
        return Stretch(self.roads[first:last], max(start - nodes[first], 0.0), max(nodes[last] - end, 0.0))

    def agrees_with(self, other: "Stretch", tolerance: float) -> bool:
        """Return whether both take the same roads, apart from `tolerance` metres at each end."""
        ends = (self.start, other.start), (self.end, other.end)
        close = all(one.position.distance_to(two.position) <= tolerance for one, two in ends)
        return close and _within(self.trimmed(tolerance), other) and _within(other.trimmed(tolerance), self)


def _within(part: Stretch, whole: Stretch) -> bool:
    size = len(part.roads)
    return any(
        whole.roads[at : at + size] == part.roads for at, road in enumerate(whole.roads) if road is part.roads[0]
    )
