"""What courses and workouts share: an upload replaces all of them, and two of one name can corrupt the unit."""

from collections import Counter
from typing import Any

from ..errors import DataError
from ..messages.words import listed
from .plan import Plan
from .text import Alphabet

NAME_LENGTH = 15


def fitness_alphabet(plan: Plan, length: int) -> Alphabet:
    return Alphabet(length, None, plan.encoding or "ascii")


def unit_limits(plan: Plan, name: str) -> Any:
    return next((record.value for record in plan.store.get(name, [])), None)


def check_room(what: str, needed: int, limit: int) -> None:
    if needed > limit:
        raise DataError(
            f"Nothing was sent: with those on the unit there would be {needed} {what}, and it holds {limit}. "
            "Delete some on the unit, or send fewer."
        )


def require_distinct(kind: str, names: list[str]) -> None:
    if twice := [f'"{name}"' for name, count in Counter(map(str.upper, names)).items() if count > 1]:
        raise DataError(
            f"Nothing was sent: the unit has two {kind} called {listed(twice)}, and sending both back could corrupt "
            "it. Rename or delete one on the unit."
        )
