"""Writing TCX that is valid by the schema, whatever the data."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import chain

from ...model import Activity, Collection, Course, CoursePoint, Lap, TrackPoint
from ..common import training
from ..common.features import own_extras
from ..common.target import Target
from ..common.training import Piece, start_of, time_of
from ..common.values import format_time
from ..common.xml.safe_xml import DECLARATION, Lines, block, inline, leaf
from . import vocabulary as words
from .markup import Names, number, position
from .workout_writer import workouts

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
        self.course_names = Names("course", target)
        self.plan_names = Names("workout or course", target)
        self.cue_names = Names("course point", target, words.LONGEST_CUE_NAME)
        self.ids: set[datetime] = set()

    def activities(self, activities: list[Activity]) -> Iterator[str]:
        """GPSBabel and others skip a <MultiSportSession>, so its sports go one by one, with a mark of our own."""
        if joined := sum(bool(activity.multisport) for activity in activities):
            self.target.notice(
                f"The {joined} sports of multisport sessions are separate activities, each with its transition as "
                "its last lap, since GPSBabel and others skip a session in TCX. FIT has sessions for all to read."
            )
        for activity in activities:
            yield from self.activity(activity)

    def activity(self, activity: Activity) -> Lines:
        laps = training.pieces_by_lap(activity)
        return block(
            f'Activity Sport="{words.SPORTS.get(activity.sport, "Other")}"',
            self.unique_id(activity),
            *(self.lap(lap, pieces, is_transition=lap is activity.transition) for lap, pieces in laps),
            leaf("Notes", training.paragraphs(activity.name, activity.notes)),
            self.plan(activity),
            inline("Extensions", leaf(f"gl:{words.MULTISPORT}", words.SESSION_PLACES.get(activity.multisport, ""))),
        )

    def unique_id(self, activity: Activity) -> str:
        """The start, or the next free second. The true start stays on the first lap."""
        time = start_of(activity.laps[0])
        while time in self.ids:
            time += timedelta(seconds=1)
        self.ids.add(time)
        return leaf("Id", format_time(time))

    def plan(self, activity: Activity) -> str:
        goal, workout, content = activity.goal, activity.workout, []
        if goal:
            content.append(inline("QuickWorkoutResults", *_totals(goal.duration, goal.distance)))
        if workout:
            self.target.leave_out(bool(workout.steps), "activity", "the workout steps of {}")
            self.target.leave_out(bool(activity.course_name), "activity", "the course name of {}")
        kind, name = ("Workout", workout.name) if workout else ("Course", activity.course_name)
        content.append(inline(f'Plan Type="{kind}" IntervalWorkout="false"', leaf("Name", self.plan_names.cut(name))))
        return inline('Training VirtualPartner="false"', *content)

    def lap(self, lap: Lap, pieces: list[Piece], *, is_transition: bool) -> Lines:
        self.target.leave_out(bool(lap.start or lap.end) and not pieces, "lap", "the position of {} without a track")
        return block(
            f'Lap StartTime="{format_time(start_of(lap))}"',
            _totals(lap.duration, lap.distance),
            number("MaximumSpeed", lap.max_speed),
            self.whole("Calories", lap.calories, words.MAX_SHORT) or number("Calories", 0),
            self.effort(lap),
            leaf("TriggerMethod", "Manual" if lap.trigger is None else words.TRIGGERS.get(lap.trigger, "Manual")),
            *(self.track(piece.points, marked=piece.after_pause and piece is pieces[0]) for piece in pieces),
            leaf("Notes", str(own_extras(lap.extras, "tcx").get("Notes", ""))),
            inline("Extensions", self.extension("LX", lap), f"<gl:{words.TRANSITION}/>" if is_transition else ""),
        )

    def effort(self, lap: Lap) -> Lines:
        yield self.heart_rate("AverageHeartRateBpm", lap.average_heart_rate)
        yield self.heart_rate("MaximumHeartRateBpm", lap.max_heart_rate)
        yield leaf("Intensity", words.INTENSITIES.get(lap.intensity, "Active"))
        yield self.whole("Cadence", lap.average_cadence, words.MAX_CADENCE)

    def track(self, points: list[TrackPoint], *, marked: bool = False) -> Lines:
        return block("Track", (self.point(point, marked and index == 0) for index, point in enumerate(points)))

    def point(self, point: TrackPoint, after_pause: bool) -> str:
        is_in_extension = point.cadence == own_extras(point.extras, "tcx").get("RunCadence")
        return inline(
            "Trackpoint",
            inline("Time", format_time(time_of(point))),
            position("Position", point.position),
            number("AltitudeMeters", point.altitude),
            number("DistanceMeters", point.distance),
            self.heart_rate("HeartRateBpm", point.heart_rate),
            "" if is_in_extension else self.whole("Cadence", point.cadence, words.MAX_CADENCE),
            leaf("SensorState", "Present") if point.wheel_sensor else "",
            inline("Extensions", self.extension("TPX", point), f"<gl:{words.AFTER_PAUSE}/>" if after_pause else ""),
        )

    def course(self, course: Course) -> Lines:
        return block(
            "Course",
            leaf("Name", self.course_names.unique(course.name)),
            *map(self.course_lap, course.laps),
            *map(self.track, filter(None, course.track.segments)),
            leaf("Notes", course.notes),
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
            leaf("Name", name or kind[: words.LONGEST_CUE_NAME]),
            leaf("Time", format_time(time_of(cue))),
            position("Position", cue.position),
            number("AltitudeMeters", cue.altitude),
            leaf("PointType", kind),
            leaf("Notes", cue.notes or (cue.name if name != cue.name else "")),
        )

    def heart_rate(self, name: str, beats: int | None) -> str:
        return inline(name, self.whole("Value", beats or None, words.MAX_HEART_RATE))

    def whole(self, name: str, value: float | None, highest: int) -> str:
        """A whole number, or nothing if it is unknown or out of range."""
        if value is not None and 0 <= value <= highest:
            return number(name, round(value))
        self.target.leave_out(value is not None, "value", "{} out of range")
        return ""

    def extension(self, name: str, item: Lap | TrackPoint) -> str:
        figures = own_extras(item.extras, "tcx")
        content = (
            self.whole(f"ax:{key}", figures[key], highest) if highest else number(f"ax:{key}", figures[key])
            for key, highest in words.EXTENSION_FIGURES[name].items()
            if isinstance(figures.get(key), int | float)
        )
        return inline(f"ax:{name}", *content) if figures else ""


def _totals(duration: float, distance: float | None) -> Lines:
    """Both are required, so 0 stands for unknown."""
    return [
        number(name, value) or number(name, 0)
        for name, value in (("TotalTimeSeconds", duration), ("DistanceMeters", distance))
    ]
