"""Who a unit that appears as a drive is, what it offers, and what it can hold."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ..model import KINDS
from ..protocols.unit.info import UnitInfo
from ..protocols.unit.limits import Limits
from .layout import Layout, Role

KINDS_IN: dict[Role, tuple[str, ...]] = {
    "saved": ("waypoints", "routes", "tracks"),
    "archived": ("tracks",),
    "activities": ("activities", "tracks"),
    "courses": ("courses",),
    "workouts": ("workouts",),
    "places": ("waypoints",),
}


@dataclass(frozen=True)
class DriveLimits(Limits):
    """A count that is None is not known. Archived tracks and geocaches do not count."""

    files: int | None = None  # In GPX.
    routes: int | None = None
    tracks: int | None = None
    courses: int | None = None
    course_points: int | None = None  # This and the next are for one course.
    course_track_points: int | None = None


# No source gives the length of names, so they count as guessed.
_UNCOUNTED = DriveLimits(
    name_length=30,
    punctuation=None,
    code_page="utf-8",
    comment_length=2**16,
    title_length=30,
    route_points=250,
    saved_track_points=10_000,
    guessed=True,
)
_ETREX_10 = replace(_UNCOUNTED, files=500, waypoints=1000, routes=50, tracks=100)
_ETREX_20 = replace(_UNCOUNTED, files=2000, waypoints=2000, routes=200, tracks=200)
_BY_MODEL = {
    r"etrex ?[23][02]|gpsmap ?62": _ETREX_20,
    r"etrex ?touch|oregon ?6": replace(_ETREX_20, waypoints=4000),
    r"gpsmap ?6[45]": replace(_ETREX_20, waypoints=5000),
    r"gpsmap ?66|montana ?7": replace(_ETREX_20, waypoints=10_000, routes=250, tracks=250, saved_track_points=20_000),
    r"n[uü]vi|z[uū]mo|drive|edge|forerunner|f[eē]nix|v[ií]vo": _UNCOUNTED,
}


@dataclass(frozen=True)
class DriveInfo(UnitInfo):
    offers: tuple[str, ...] = ()
    takes: tuple[str, ...] = ()
    stated_limits: tuple[tuple[str, Any], ...] = ()  # In its device file.

    def obstacle(self, subject: str, *, upload: bool = False) -> str | None:
        if subject in (self.takes if upload else self.offers):
            return None
        if upload and subject in self.offers:
            return f"The {self.model} names no folder in which it takes {subject}"
        return f"The {self.model} has no files for {subject}"

    @cached_property
    def limits(self) -> DriveLimits:
        """A handheld that is not in the table is taken for the smallest."""
        rows = (limits for pattern, limits in _BY_MODEL.items() if re.match(pattern, self.model.lower()))
        return replace(next(rows, _ETREX_10), **dict(self.stated_limits))


def offered_by(layout: Layout) -> tuple[str, ...]:
    kinds = {kind for role in layout.folders.values() for kind in KINDS_IN.get(role, ())}
    return tuple(kind for kind in KINDS if kind in kinds)


def taken_by(layout: Layout) -> tuple[str, ...]:
    """A watch makes courses of the lines in a GPX file, so we make them, and can tell what that costs."""
    kinds = {kind for kind in ("courses", "workouts") if layout.input_for(kind)}
    if gpx := layout.input_for("saved"):
        kinds |= {"waypoints"} if gpx.is_inbox and "courses" in kinds else {*KINDS_IN["saved"], "proximity"}
    return tuple(kind for kind in KINDS if kind in kinds)
