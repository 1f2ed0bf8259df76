"""Numbers, positions and names as TCX has them, within the schema's bounds."""

from itertools import count
from math import isfinite

from ...model import Position
from ..common.target import Target
from ..common.values import EASTERNMOST
from ..common.xml.safe_xml import clean, inline
from .vocabulary import LONGEST_NAME


def number(name: str, value: float | None) -> str:
    return inline(name, repr(value)) if value is not None and isfinite(value) else ""


def position(name: str, place: Position | None) -> str:
    if place is None:
        return ""
    east = min(place.longitude, EASTERNMOST)
    return inline(name, number("LatitudeDegrees", place.latitude), number("LongitudeDegrees", east))


class Names:
    """Names of one kind, cut to the schema's length. `unique` numbers those that would clash."""

    def __init__(self, noun: str, target: Target, longest: int = LONGEST_NAME) -> None:
        self.noun, self.longest, self.target = noun, longest, target
        self.taken: set[str] = set()

    def cut(self, name: str) -> str:
        name = " ".join(clean(name).split())
        self.target.leave_out(
            len(name) > self.longest, f"{self.noun} name", f"the end of {{}} over {self.longest} characters"
        )
        return name[: self.longest].rstrip()

    def unique(self, name: str) -> str:
        free = wanted = self.cut(name) or self.noun.capitalize()
        numbers = (f" {number}" for number in count(2))
        while free in self.taken:
            suffix = next(numbers)
            free = wanted[: self.longest - len(suffix)].rstrip() + suffix
        if name and free != wanted:
            self.target.notice(f"TCX allows a name only once, so a second {self.noun} {wanted!r} is now {free!r}.")
        self.taken.add(free)
        return free
