"""What fitness units hold: activities, workouts, courses and the athlete's profile. Energy is in kilocalories."""

from dataclasses import KW_ONLY, field, replace
from datetime import date, datetime
from typing import Any

from .enums import CoursePointType, Gender, Intensity, Multisport, Sport, Target, Trigger, Until
from .navigation import Extras, Track
from .position import Position
from .reprs import model_class


@model_class(kw_only=True)
class Lap:
    """The totals of one part of an activity or course. `duration` is by the timer, so without pauses."""

    start_time: datetime | None = None
    duration: float = 0.0
    distance: float | None = None
    max_speed: float | None = None
    start: Position | None = None
    end: Position | None = None
    calories: int | None = None
    average_heart_rate: int | None = None
    max_heart_rate: int | None = None
    average_cadence: int | None = None
    intensity: Intensity = Intensity.ACTIVE
    trigger: Trigger | None = None
    extras: Extras | None = None


@model_class(kw_only=True)
class WorkoutStep:
    """What to hold (`target`), and for how long (`until` and `amount`)."""

    name: str = ""
    intensity: Intensity = Intensity.ACTIVE
    until: Until = Until.LAP_BUTTON
    amount: float | None = None  # Seconds, metres, kilocalories or beats a minute, as `until` has it.
    amount_is_percent: bool = False  # Of the highest heart rate.
    target: Target = Target.NONE
    zone: int | None = None  # A zone of the profile, from 1. Without one, `low` and `high` apply.
    low: float | None = None
    high: float | None = None
    target_is_percent: bool = False


@model_class()
class Repeat:
    """Go back to step number `first_step` (from 1) until the steps since then have been done `count` times."""

    first_step: int
    count: int


@model_class()
class Workout:
    """A training plan of steps, with the days for which it is scheduled."""

    name: str = ""
    steps: list[WorkoutStep | Repeat] = field(default_factory=list)
    _: KW_ONLY
    sport: Sport = Sport.OTHER
    schedule: list[date] = field(default_factory=list)
    notes: str = ""
    extras: Extras | None = None


@model_class()
class Goal:
    """The time and distance of a virtual partner or a quick workout."""

    duration: float
    distance: float | None


@model_class(kw_only=True)
class Activity:
    """One run or ride. Each pause ends a segment of its track."""

    name: str = ""
    sport: Sport = Sport.OTHER
    laps: list[Lap] = field(default_factory=list)
    track: Track | None = None
    multisport: Multisport = Multisport.NO
    transition: Lap | None = None  # The change to the next sport, after the laps.
    workout: Workout | None = None
    course_name: str = ""
    goal: Goal | None = None
    notes: str = ""
    extras: Extras | None = None

    @property
    def all_laps(self) -> list[Lap]:
        """A new list of the laps, and last the transition if there is one."""
        return [*self.laps, self.transition] if self.transition else list(self.laps)

    @property
    def start_time(self) -> datetime | None:
        """The start of the earliest lap, or else the time of the earliest point."""
        times = [lap.start_time for lap in self.laps if lap.start_time]
        if not times and self.track:
            times = [point.time for point in self.track.points if point.time]
        return min(times, default=None)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The GeoJSON feature of its track, under the activity's name."""
        return _named_feature(self.track or Track(), self.name)


@model_class(kw_only=True)
class CoursePoint:
    """A cue along a course. A unit finds its place by the track point that has the same time."""

    name: str = ""
    point_type: CoursePointType = CoursePointType.GENERIC
    time: datetime | None = None
    position: Position | None = None
    altitude: float | None = None
    notes: str = ""


@model_class()
class Course:
    """A timed track for a fitness unit to follow, with cues (`points`) along it."""

    name: str = ""
    track: Track = field(default_factory=Track)
    _: KW_ONLY
    laps: list[Lap] = field(default_factory=list)
    points: list[CoursePoint] = field(default_factory=list)
    notes: str = ""
    extras: Extras | None = None

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The GeoJSON feature of its track, under the course's name."""
        return _named_feature(self.track, self.name)


def _named_feature(track: Track, name: str) -> dict[str, Any]:
    return replace(track, name=name or track.name).__geo_interface__


@model_class()
class Zone:
    """A range of heart rates in beats a minute, or of speeds in metres a second."""

    low: float
    high: float
    name: str = ""


@model_class(kw_only=True)
class SportProfile:
    """The athlete's settings for one sport."""

    heart_rate_zones: list[Zone]  # Five.
    speed_zones: list[Zone]  # Ten.
    gear_weight: float
    max_heart_rate: int


@model_class(kw_only=True)
class Profile:
    """The athlete. Weights are in kilograms."""

    running: SportProfile
    biking: SportProfile
    other: SportProfile
    weight: float
    birth_date: date | None
    gender: Gender


@model_class(kw_only=True)
class WorkoutLimits:
    """How many workouts a unit holds, and how many scheduled days (`occurrences`)."""

    workouts: int
    unscheduled_workouts: int
    occurrences: int


@model_class(kw_only=True)
class CourseLimits:
    """How many courses a unit holds, and how many laps and points in all of them together."""

    courses: int
    laps: int
    points: int
    track_points: int
