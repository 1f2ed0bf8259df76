"""The routes, tracks, courses or workouts on a unit: which of them is a given one, and which names are free."""

from collections.abc import Iterable
from typing import Generic, TypeVar

from ..edit.cut_names import cuts_of, has_point_names
from ..model import Course, Route, Track, Workout
from .plan import Item, Plan

T = TypeVar("T", Route, Track, Course, Workout)


class Names(Generic[T]):
    """Each item of the unit can be claimed once, as a twin or to be replaced."""

    def __init__(self, plan: Plan, kind: str, fallback: str, held: Iterable[T]) -> None:
        """`fallback` is the name for an item that has none."""
        self.kind, self._plan, self._fallback = kind, plan, fallback
        self._alphabet = plan.titles if kind in ("routes", "tracks") else plan.fitness_names
        self.unclaimed: list[T] = list(held)
        self.taken = {item.name.upper() for item in self.unclaimed}
        self._held = {item.name for item in self.unclaimed}

    def wanted(self, given: str) -> str:
        """A name that the unit has is one that it can hold, whatever our table says."""
        return given if given and given in self._held else self._alphabet.name(given, self._fallback)

    def variants(self, given: str) -> list[T]:
        """What an earlier upload, or the unit itself, may have made of an item of this name. Cut ones come last."""
        wanted, cuts = self.wanted(given), cuts_of(self._alphabet.whole(given))
        own = [held for held in self.unclaimed if held.name == given or self._alphabet.is_variant(held.name, wanted)]
        return own + [held for held in self.unclaimed if held.name.upper() in cuts]

    def namesakes(self, given: str) -> list[T]:
        """Those with the item's own name, and not with one that it would only be cut to."""
        wanted = self.wanted(given)
        alike = [held for held in self.unclaimed if held.name.upper() == wanted.upper()]
        return alike if self._alphabet.is_whole(wanted, given) else []

    def claim(self, candidates: Iterable[T]) -> T | None:
        """The first of them, which then stands for no other item."""
        if first := next(iter(candidates), None):
            self.unclaimed = [held for held in self.unclaimed if held is not first]
        return first

    def has_twin(self, item: T, among: list[T] | None = None) -> bool:
        """Whether the unit has the item, by default under a variant of its name. If so, the report counts it."""
        candidates = self.variants(item.name) if among is None else among
        twin = self.claim(held for held in candidates if self._plan.is_twin(item, held))
        if isinstance(twin, Route) and not has_point_names(twin, item):
            self._plan.note_difference(Item(self.kind, item.name, item), twin.name, "other names for its points")
        elif twin:
            self._plan.report.unchanged[self.kind] += 1
        return bool(twin)

    def take_free(self, wanted: str) -> str:
        name = self._alphabet.first_free(wanted, self.taken)
        self.taken.add(name.upper())
        return name

    def assign(self, given: str) -> str:
        """A free name for a new item. The report tells if it is not the given one."""
        wanted = self.wanted(given)
        name = self.take_free(wanted)
        self._plan.note_name(self.kind, given, name, wanted)
        return name
