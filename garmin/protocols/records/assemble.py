"""From the records of a unit to a Collection."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from ...model import AlmanacEntry, Collection
from .activities import activities_in
from .codec import Store, readable
from .fitness import courses_in, workouts_in
from .navigation import categories_in, routes_in, tracks_in, waypoints_in


def _values(name: str) -> Callable[[Store], list[Any]]:
    return lambda store: [record.value for record in readable(store.get(name, []))]


def _almanac_in(store: Store) -> list[AlmanacEntry]:
    """D500 and D501 name no satellite: the place in the list does."""
    places = enumerate(store.get("almanac", []), 1)
    return [replace(record.value, prn=record.value.prn or place) for place, record in places if not record.fault]


_ASSEMBLERS: dict[str, Callable[[Store], Any]] = {
    "waypoints": waypoints_in,
    "routes": routes_in,
    "tracks": lambda store: tracks_in(store.get("tracks", [])),
    "proximity": lambda store: waypoints_in(store, "proximity"),
    "categories": categories_in,
    "almanac": _almanac_in,
    "flights": _values("flights"),
    "laps": _values("laps"),
    "activities": activities_in,
    "workouts": workouts_in,
    "courses": courses_in,
    "profile": lambda store: next(iter(_values("profile")(store)), None),
}


def assemble(store: Store, kinds: Iterable[str]) -> Collection:
    """Records that could not be decoded are passed over; `faults_in` tells of them."""
    return Collection(**{kind: _ASSEMBLERS[kind](store) for kind in kinds})


def faults_in(store: Store) -> list[str]:
    return [record.fault for records in store.values() for record in records if record.fault]
