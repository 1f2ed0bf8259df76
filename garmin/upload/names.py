"""The names of routes, tracks, courses or workouts on a unit: which are an earlier upload's, and which are free."""

from collections.abc import Iterable
from typing import Generic, TypeVar

from ..edit.cut_names import cuts_of
from ..model import Course, Route, Track, Workout
from .text import Alphabet

T = TypeVar("T", Route, Track, Course, Workout)


class Names(Generic[T]):
    """Each item of the unit can be claimed once, as a twin or to be replaced."""

    def __init__(self, alphabet: Alphabet, fallback: str, held: Iterable[T]) -> None:
        self._alphabet, self._fallback = alphabet, fallback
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
        if first := next(iter(candidates), None):
            self.unclaimed = [held for held in self.unclaimed if held is not first]
        return first

    def free(self, wanted: str) -> str:
        name = self._alphabet.first_free(wanted, self.taken)
        self.taken.add(name.upper())
        return name
