"""The table of transfers: for each, its command, and the packets that each protocol for it uses."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...link.ids import Command, Pid


@dataclass(frozen=True, eq=False)
class Transfer:
    name: str
    command: Command
    protocols: Mapping[int, tuple[Pid, ...]]  # By A number: the packets, in the order of its D types.
    is_list: bool = True
    writable: bool = True

    @property
    def title(self) -> str:
        return self.name.replace("_", " ")

    @property
    def needs_usb(self) -> bool:
        """A serial frame has one byte for the packet id."""
        return any(pid > 255 for pids in self.protocols.values() for pid in pids)


_ROUTE = (Pid.ROUTE_HEADER, Pid.ROUTE_POINT)
_TRACK = (Pid.TRACK_HEADER, Pid.TRACK_POINT)

_ROWS = (
    Transfer("categories", Command.CATEGORIES, {101: (Pid.CATEGORY,)}),
    Transfer("waypoints", Command.WAYPOINTS, {100: (Pid.WAYPOINT,)}),
    Transfer("routes", Command.ROUTES, {201: (*_ROUTE, Pid.ROUTE_LINK), 200: _ROUTE}),
    Transfer("proximity", Command.PROXIMITY, {400: (Pid.PROXIMITY,)}),
    # Asking for the runs closes the open track, so they come before the tracks.
    Transfer("runs", Command.RUNS, {1000: (Pid.RUN,)}, writable=False),
    Transfer("laps", Command.LAPS, {906: (Pid.LAP,)}, writable=False),
    Transfer("tracks", Command.TRACKS, {301: _TRACK, 302: _TRACK, 300: (Pid.TRACK_POINT,)}),
    Transfer("flights", Command.FLIGHTS, {650: (Pid.FLIGHT,)}, writable=False),
    Transfer("almanac", Command.ALMANAC, {500: (Pid.ALMANAC,)}),
    Transfer("workouts", Command.WORKOUTS, {1002: (Pid.WORKOUT,)}),
    Transfer("workout_occurrences", Command.WORKOUT_OCCURRENCES, {1003: (Pid.WORKOUT_OCCURRENCE,)}),
    Transfer("courses", Command.COURSES, {1006: (Pid.COURSE,)}),
    Transfer("course_laps", Command.COURSE_LAPS, {1007: (Pid.COURSE_LAP,)}),
    Transfer("course_tracks", Command.COURSE_TRACKS, {1012: (Pid.COURSE_TRACK_HEADER, Pid.COURSE_TRACK_POINT)}),
    Transfer("course_points", Command.COURSE_POINTS, {1008: (Pid.COURSE_POINT,)}),
    Transfer("profile", Command.PROFILE, {1004: (Pid.PROFILE,)}, is_list=False),
    Transfer("workout_limits", Command.WORKOUT_LIMITS, {1005: (Pid.WORKOUT_LIMITS,)}, is_list=False, writable=False),
    Transfer("course_limits", Command.COURSE_LIMITS, {1009: (Pid.COURSE_LIMITS,)}, is_list=False, writable=False),
    Transfer("clock", Command.TIME, {600: (Pid.DATE_TIME,)}, is_list=False),
    Transfer("position", Command.POSITION, {700: (Pid.POSITION,)}, is_list=False),
    Transfer("live", Command.START_PVT, {800: (Pid.PVT,)}, is_list=False, writable=False),
)
TRANSFERS = {row.name: row for row in _ROWS}
"""In the order in which units want them."""

PARTS: dict[str, tuple[str, ...]] = {
    "waypoints": ("waypoints", "categories"),
    "routes": ("routes", "categories"),
    "tracks": ("tracks",),
    "proximity": ("proximity", "categories"),
    "categories": ("categories",),
    "almanac": ("almanac",),
    "flights": ("flights",),
    "laps": ("laps",),
    "activities": ("laps", "runs", "tracks"),
    "workouts": ("workouts", "workout_occurrences"),
    "courses": ("courses", "course_laps", "course_tracks", "course_points"),
    "profile": ("profile",),
}
"""The transfers that make up each kind of data. A unit has the kind if it has the first of them."""


def transfers_for(kinds: tuple[str, ...]) -> list[str]:
    return [name for name in TRANSFERS if any(name in PARTS[kind] for kind in kinds)]
