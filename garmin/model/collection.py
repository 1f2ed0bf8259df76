"""Data of all kinds together: what a file, a backup or a unit holds."""

from collections.abc import Iterable, Sized
from dataclasses import field
from typing import Any

from ..messages.words import counted, listed
from .fitness import Activity, Course, Lap, Profile, Workout
from .navigation import Extras, Route, Track, Waypoint
from .receiver import AlmanacEntry, Flight
from .reprs import model_class

NOUNS = {
    "waypoints": "waypoint",
    "routes": "route",
    "tracks": "track",
    "proximity": "proximity waypoint",
    "categories": "category",
    "almanac": "almanac entry",
    "flights": "flight",
    "laps": "lap",
    "activities": "activity",
    "workouts": "workout",
    "courses": "course",
    "profile": "profile",
}
KINDS = tuple(NOUNS)
DAYS_KEY = "activity-csv"  # In the extras of a collection.


@model_class()
class Collection:
    """What a file, a backup or a unit holds, by kind. It is false when empty, and `+` joins two."""

    waypoints: list[Waypoint] = field(default_factory=list)
    routes: list[Route] = field(default_factory=list)
    tracks: list[Track] = field(default_factory=list)
    proximity: list[Waypoint] = field(default_factory=list)
    categories: list[str] = field(default_factory=list)  # By slot; an unnamed slot is "".
    almanac: list[AlmanacEntry] = field(default_factory=list)
    flights: list[Flight] = field(default_factory=list)
    laps: list[Lap] = field(default_factory=list)
    activities: list[Activity] = field(default_factory=list)
    workouts: list[Workout] = field(default_factory=list)
    courses: list[Course] = field(default_factory=list)
    profile: Profile | None = None
    extras: Extras | None = None

    def __bool__(self) -> bool:
        return bool(self.counts() or self.days)

    @property
    def days(self) -> list[Any]:
        """The daily totals of an activity CSV. They are data, though no unit holds them."""
        days = (self.extras or {}).get(DAYS_KEY)
        return days if isinstance(days, list) else []

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A GeoJSON FeatureCollection of all that has a place, for `GeoDataFrame.from_features` and its like."""
        kinds = ("waypoints", "proximity", "routes", "tracks", "activities", "courses")
        features = [item.__geo_interface__ for kind in kinds for item in self.items(kind)]
        return {"type": "FeatureCollection", "features": features}

    def __add__(self, other: "Collection") -> "Collection":
        """Both together. Where there can only be one (the profile, a format's extras), the left one stays."""
        lists = {kind: getattr(self, kind) + getattr(other, kind) for kind in KINDS if kind != "profile"}
        extras = (other.extras or {}) | (self.extras or {})
        if days := self.days + other.days:
            extras[DAYS_KEY] = days
        return Collection(**lists, profile=self.profile or other.profile, extras=extras or None)

    def items(self, kind: str) -> list[Any]:
        """Return the items of one kind, such as "waypoints". The profile counts as a list of one.

        Raises AttributeError for an unknown kind.
        """
        held = getattr(self, kind)
        if isinstance(held, list):
            return held
        return [held] if held else []

    def only(self, kinds: Iterable[str]) -> "Collection":
        """Return a collection that shares the lists of these kinds alone. Raises AttributeError for an unknown kind."""
        return Collection(**{kind: getattr(self, kind) for kind in kinds}, extras=self.extras)

    def counts(self) -> dict[str, int]:
        """Return how many there are of each kind that is present. Unnamed categories do not count."""
        return {kind: count for kind in KINDS if (count := sum(map(bool, self.items(kind))))}

    def summary(self) -> str:
        """Return a phrase such as "12 waypoints and 2 tracks (840 points)"."""
        phrases = {kind: counted(count, NOUNS[kind]) for kind, count in self.counts().items()}
        lines: dict[str, list[Sized]] = {
            "routes": [route.points for route in self.routes],
            "tracks": [segment for track in self.tracks for segment in track.segments],
        }
        for kind in phrases.keys() & lines.keys():
            phrases[kind] += f" ({counted(sum(map(len, lines[kind])), 'point')})"
        if self.days:
            phrases["days"] = f"the totals of {counted(len(self.days), 'day')}"
        return listed(phrases.values())
