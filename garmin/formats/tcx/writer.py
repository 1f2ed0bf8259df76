"""Writing TCX that is valid by the schema, whatever the data."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import chain, pairwise
from typing import Any

from ...model import Activity, Collection, Course, CoursePoint, Lap, TrackPoint
from .. import training
from ..safe_xml import DECLARATION
from ..target import Target
from ..training import Piece, start_of, time_of
from ..values import format_time
from . import vocabulary as words
from .markup import Lines, Names, block, inline, number, position, text
from .workouts import workouts

_ROOT = (
    f'TrainingCenterDatabase xmlns="{words.TCX}" xmlns:xsi="{words.XSI}" '
    f'xmlns:ax="{words.ACTIVITY_EXTENSION}" xmlns:gl="{words.OWN_EXTENSION}"'
)


def write(collection: Collection, target: Target) -> None:
    activities, courses = training.activities_in(collection, target), training.courses_in(collection, target)
    plans = list(workouts(collection.workouts, target))
    if collection and not (activities or courses or plans):
        raise target.nothing_fits()
    writer = _Writer(target)
    document = block(
        _ROOT,
        block("Activities", writer.activities(activities)) if activities else "",
        block("Workouts", plans) if plans else "",
        block("Courses", *map(writer.course, courses)) if courses else "",
    )
    target.write_text(chain([DECLARATION], (line + "\n" for line in document)))


class _Writer:
    def __init__(self, target: Target) -> None:
        self.target = target
        self.course_names = Names("course", 15, target)
        self.plan_names = Names("workout or course", 15, target)
        self.cue_names = Names("course point", 10, target)
        self.ids: set[tuple[str, datetime]] = set()

    def activities(self, activities: list[Activity]) -> Iterator[str]:
        # The schema puts multisport sessions last.
        for session in sorted(training.sessions(activities), key=lambda session: len(session) > 1):
            yield from self.multisport(session) if len(session) > 1 else self.activity(session[0])

    def multisport(self, session: list[Activity]) -> Lines:
        self.target.notice(
            f"The {len(session)} activities of {start_of(session[0].laps[0]):%Y-%m-%d} are one multisport session, "
            "which GPSBabel and some other programs skip in TCX. They read it from FIT."
        )
        first = block("FirstSport", self.activity(session[0]))
        following = [
            block(
                "NextSport",
                self.lap("Transition", *training.pieces_by_lap(before)[-1]) if before.transition else "",
                self.activity(activity),
            )
            for before, activity in pairwise(session)
        ]
        return block("MultiSportSession", self.unique_id("MultiSportSession", session[0]), first, *following)

    def activity(self, activity: Activity) -> Lines:
        laps = training.pieces_by_lap(activity)[: len(activity.laps)]
        return block(
            f'Activity Sport="{words.SPORTS.get(activity.sport, "Other")}"',
            self.unique_id("Activity", activity),
            *(self.lap("Lap", lap, pieces) for lap, pieces in laps),
            text("Notes", training.paragraphs(activity.name, activity.notes)),
            self.plan(activity),
        )

    def unique_id(self, element: str, activity: Activity) -> str:
        """The start, or the next free second. The true start stays on the first lap."""
        time = start_of(activity.laps[0])
        while (element, time) in self.ids:
            time += timedelta(seconds=1)
        self.ids.add((element, time))
        return text("Id", format_time(time))

    def plan(self, activity: Activity) -> str:
        goal, workout, content = activity.goal, activity.workout, []
        if goal:
            content.append(inline("QuickWorkoutResults", *_totals(goal.duration, goal.distance)))
        if workout:
            self.target.leave_out(bool(workout.steps), "activity", "the workout steps of {}")
            self.target.leave_out(bool(activity.course_name), "activity", "the course name of {}")
        kind, name = ("Workout", workout.name) if workout else ("Course", activity.course_name)
        content.append(inline(f'Plan Type="{kind}" IntervalWorkout="false"', text("Name", self.plan_names.cut(name))))
        return inline('Training VirtualPartner="false"', *content)

    def lap(self, element: str, lap: Lap, pieces: list[Piece]) -> Lines:
        self.target.leave_out(bool(lap.start or lap.end) and not pieces, "lap", "the position of {} without a track")
        return block(
            f'{element} StartTime="{format_time(start_of(lap))}"',
            _totals(lap.duration, lap.distance),
            number("MaximumSpeed", lap.max_speed),
            self.whole("Calories", lap.calories, 65535) or number("Calories", 0),
            self.effort(lap),
            text("TriggerMethod", "Manual" if lap.trigger is None else words.TRIGGERS.get(lap.trigger, "Manual")),
            *(self.track(piece.points, marked=piece.after_pause and piece is pieces[0]) for piece in pieces),
            text("Notes", str(_kept(lap).get("Notes", ""))),
            inline("Extensions", self.extension("LX", lap)),
        )

    def effort(self, lap: Lap) -> Lines:
        yield self.heart_rate("AverageHeartRateBpm", lap.average_heart_rate)
        yield self.heart_rate("MaximumHeartRateBpm", lap.max_heart_rate)
        yield text("Intensity", words.INTENSITIES.get(lap.intensity, "Active"))
        yield self.whole("Cadence", lap.average_cadence, 254)

    def track(self, points: list[TrackPoint], *, marked: bool = False) -> Lines:
        return block("Track", (self.point(point, marked and index == 0) for index, point in enumerate(points)))

    def point(self, point: TrackPoint, after_pause: bool) -> str:
        on_foot = point.cadence == _kept(point).get("RunCadence")
        return inline(
            "Trackpoint",
            inline("Time", format_time(time_of(point))),
            position("Position", point.position),
            number("AltitudeMeters", point.altitude),
            number("DistanceMeters", point.distance),
            self.heart_rate("HeartRateBpm", point.heart_rate),
            "" if on_foot else self.whole("Cadence", point.cadence, 254),
            text("SensorState", "Present") if point.wheel_sensor else "",
            inline("Extensions", self.extension("TPX", point), f"<gl:{words.AFTER_PAUSE}/>" if after_pause else ""),
        )

    def course(self, course: Course) -> Lines:
        return block(
            "Course",
            text("Name", self.course_names.unique(course.name)),
            *map(self.course_lap, course.laps),
            *map(self.track, filter(None, course.track.segments)),
            text("Notes", course.notes),
            map(self.cue, course.points),
        )

    def course_lap(self, lap: Lap) -> Lines:
        self.target.leave_out(bool(lap.calories or lap.max_speed), "course lap", "the calories and top speed of {}")
        ends = position("BeginPosition", lap.start), position("EndPosition", lap.end)
        return block("Lap", _totals(lap.duration, lap.distance), ends, self.effort(lap))

    def cue(self, cue: CoursePoint) -> str:
        kind = words.POINT_TYPES.get(cue.point_type, "Generic")
        name = self.cue_names.cut(cue.name)
        return inline(
            "CoursePoint",
            text("Name", name or kind[:10]),
            text("Time", format_time(time_of(cue))),
            position("Position", cue.position),
            number("AltitudeMeters", cue.altitude),
            text("PointType", kind),
            text("Notes", cue.notes or (cue.name if name != cue.name else "")),
        )

    def heart_rate(self, name: str, beats: int | None) -> str:
        return inline(name, self.whole("Value", beats or None, 255))

    def whole(self, name: str, value: float | None, highest: int) -> str:
        if value is not None and 0 <= value <= highest:
            return number(name, round(value))
        self.target.leave_out(value is not None, "value", "{} out of range")
        return ""

    def extension(self, name: str, item: Lap | TrackPoint) -> str:
        figures = _kept(item)
        content = (
            self.whole(f"ax:{key}", figures[key], highest) if highest else number(f"ax:{key}", figures[key])
            for key, highest in words.EXTENSION_FIGURES[name].items()
            if isinstance(figures.get(key), int | float)
        )
        return inline(f"ax:{name}", *content) if figures else ""


def _kept(item: Lap | TrackPoint) -> dict[str, Any]:
    kept = (item.extras or {}).get("tcx")
    return kept if isinstance(kept, dict) else {}


def _totals(duration: float, distance: float | None) -> Lines:
    """Both are required, so 0 stands for unknown."""
    return [
        number(name, value) or number(name, 0)
        for name, value in (("TotalTimeSeconds", duration), ("DistanceMeters", distance))
    ]
