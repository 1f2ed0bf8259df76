"""Writing FIT. A file has one type: any number of activities, or one course, or one workout."""

from bisect import bisect_right
from dataclasses import replace
from datetime import datetime, timedelta

from ...model import (
    Activity,
    Collection,
    Course,
    Lap,
    Multisport,
    Position,
    Repeat,
    TrackPoint,
    Until,
    Workout,
    WorkoutStep,
)
from ...model import Target as Aim
from ...model.courses import START
from ...model.measures import lap_average
from ..common import training
from ..common.target import Target
from ..common.training import Piece, end_of, start_of, time_of
from . import vocabulary as words
from .encoder import Encoder, Value

_TIMES = words.EPOCH, words.EPOCH + timedelta(seconds=2**32 - 1)
_HIGHEST_PLAIN_ALTITUDE = 12_600


def write(collection: Collection, target: Target) -> None:
    activities = training.activities_in(collection, target, _holds)
    courses = training.courses_in(collection, target, _holds)
    workouts, file = list(collection.workouts), _File(target)
    if activities or not (courses or workouts):
        file.activities(activities)
    elif courses:
        file.course(courses.pop(0))
    else:
        file.workout(workouts.pop(0))
    for noun, others in ("course", courses), ("workout", workouts):
        target.leave_out(len(others), noun, "{} for lack of a file each (TCX holds all in one)")
    target.stream.write(file.finish())


def _holds(time: datetime) -> bool:
    return _TIMES[0] <= time < _TIMES[1]


class _File(Encoder):
    def __init__(self, target: Target) -> None:
        super().__init__(target)
        self.laps = self.sessions = 0
        self.last_record: datetime | None = None  # None while the timer is stopped.

    def begin(self, kind: str, time: datetime) -> None:
        self.add("file_id", type=kind, manufacturer="development", product=0, time_created=time)

    def activities(self, activities: list[Activity]) -> None:
        end = start_of(activities[0].laps[0]) if activities else START
        self.begin("activity", end)
        duration = 0.0
        for activity in activities:
            self.target.leave_out(bool(activity.name), "activity", "the name of {}")
            self.target.leave_out(bool(activity.notes), "activity", "the notes of {}")
            laps = training.pieces_by_lap(activity)
            own, transition = laps[: len(activity.laps)], laps[len(activity.laps) :]
            trigger = "auto_multi_sport" if activity.multisport == Multisport.YES else "activity_end"
            end = self.session(words.SPORTS.get(activity.sport, "generic"), trigger, own, stops=not transition)
            if transition:
                end = self.session("transition", trigger, transition, stops=True)
            duration += sum(lap.duration for lap, _ in laps)
        multisport = len(activities) > 1 and len(list(training.sessions(activities))) == 1
        self.add(
            "activity",
            timestamp=end,
            total_timer_time=duration,
            num_sessions=self.sessions,
            type="auto_multi_sport" if multisport else "manual",
            event="activity",
            event_type="stop",
        )

    def session(self, sport: str, trigger: str, laps: list[tuple[Lap, list[Piece]]], *, stops: bool) -> datetime:
        """Write the records, the laps and their sum, and return the time of the end."""
        times, first_lap = [start_of(lap) for lap, _ in laps], self.laps
        for lap, pieces in laps:
            for piece in pieces:
                self.records(piece)
            if stops and lap is laps[-1][0]:
                self.stop_timer()
            recorded = [time_of(point) for piece in pieces for point in piece.points]
            end = max([end_of(lap), *recorded])
            self.lap(lap, end, sport=sport)
            times += [end, *recorded]
        self.add(
            "session",
            **_summary(_total([lap for lap, _ in laps], min(times)), max(times)),
            message_index=self.sessions,
            event="session",
            sport=sport,
            first_lap_index=first_lap,
            num_laps=len(laps),
            trigger=trigger,
        )
        self.sessions += 1
        return max(times)

    def lap(self, lap: Lap, end: datetime, *, sport: str) -> None:
        trigger = None if lap.trigger is None else words.TRIGGERS.get(lap.trigger)
        self.target.leave_out(lap.trigger is not None and not trigger, "lap", "the trigger of {}")
        self.add(
            "lap",
            **_summary(lap, end),
            **_position(lap.end, "end_"),
            message_index=self.laps,
            event="lap",
            intensity=lap.intensity,
            lap_trigger=trigger,
            sport=sport,
        )
        self.laps += 1

    def records(self, piece: Piece) -> None:
        if piece.after_pause:
            self.stop_timer()
        if not self.last_record:
            self.add("event", timestamp=piece.points[0].time, event="timer", event_type="start", event_group=0)
        for point in piece.points:
            self.record(point)
        self.last_record = piece.points[-1].time

    def stop_timer(self, how: str = "stop_all") -> None:
        if self.last_record:
            self.add("event", timestamp=self.last_record, event="timer", event_type=how, event_group=0)
        self.last_record = None

    def record(self, point: TrackPoint) -> None:
        self.target.leave_out(bool(time_of(point).microsecond), "track point", "the split seconds of {}")
        extras = (point.extras or {}).get("fit")
        kept = extras.items() if isinstance(extras, dict) else ()
        high = point.altitude is not None and point.altitude > _HIGHEST_PLAIN_ALTITUDE
        self.add(
            "record",
            timestamp=point.time,
            **_position(point.position),
            **{"enhanced_altitude" if high else "altitude": point.altitude},
            distance=point.distance,
            heart_rate=point.heart_rate or None,
            cadence=point.cadence,
            temperature=point.temperature,
            **{name: value for name, value in kept if name in words.EXTRA_FIGURES and isinstance(value, int | float)},
        )

    def course(self, course: Course) -> None:
        points = course.track.points
        times = [time_of(point) for point in points]
        clock = times[0] if times else START
        self.begin("course", clock)
        self.target.leave_out(bool(course.notes), "course", "the notes of {}")
        self.add("course", name=course.name, sport="generic")
        for lap in course.laps:
            timed = replace(lap, start_time=clock)
            clock = end_of(timed)
            self.lap(timed, clock, sport="generic")
        for segment in filter(None, course.track.segments):
            self.records(Piece(segment, after_pause=True))
        for index, cue in enumerate(course.points):
            reached = bisect_right(times, time_of(cue))
            self.add(
                "course_point",
                message_index=index,
                timestamp=cue.time,
                **_position(cue.position),
                distance=points[reached - 1].distance if reached else None,
                type=cue.point_type,
                name=cue.name,
            )
        self.stop_timer("stop_disable_all")

    def workout(self, workout: Workout) -> None:
        self.begin("workout", START)
        notes = {"wkt_description": workout.notes} if workout.notes else {}
        sport = words.SPORTS.get(workout.sport, "generic")
        self.add("workout", wkt_name=workout.name, sport=sport, num_valid_steps=len(workout.steps), **notes)
        for index, step in enumerate(workout.steps):
            self.add("workout_step", message_index=index, **_repeat(step) if isinstance(step, Repeat) else _step(step))


def _position(position: Position | None, prefix: str = "") -> dict[str, Value]:
    # The last semicircle before 180° east means "unknown", and 180° itself does not fit.
    north, east = (min(degrees * words.SEMICIRCLES, 2**31 - 2) for degrees in position) if position else (None, None)
    return {f"{prefix}position_lat": north, f"{prefix}position_long": east}


def _summary(lap: Lap, end: datetime) -> dict[str, Value]:
    """The fields that a lap and a session share."""
    return {
        "timestamp": end,
        "event_type": "stop",
        "start_time": lap.start_time,
        "total_elapsed_time": (end - start_of(lap)).total_seconds(),
        "total_timer_time": lap.duration,
        **_position(lap.start, "start_"),
        **{name: getattr(lap, field) for name, field in words.LAP_FIGURES.items()},
        "avg_heart_rate": lap.average_heart_rate or None,
        "max_heart_rate": lap.max_heart_rate or None,
    }


def _total(laps: list[Lap], start: datetime) -> Lap:
    return Lap(
        start_time=start,
        start=laps[0].start,
        duration=sum(lap.duration for lap in laps),
        distance=sum(lap.distance or 0 for lap in laps),
        calories=sum(lap.calories or 0 for lap in laps) or None,
        max_speed=max(lap.max_speed or 0 for lap in laps) or None,
        max_heart_rate=max(lap.max_heart_rate or 0 for lap in laps),
        average_heart_rate=lap_average(laps, "average_heart_rate"),
        average_cadence=lap_average(laps, "average_cadence"),
    )


def _repeat(repeat: Repeat) -> dict[str, Value]:
    return {
        "duration_type": words.REPEAT,
        "duration_value": repeat.first_step - 1,
        "target_type": Aim.NONE,
        "target_value": repeat.count,
    }


def _step(step: WorkoutStep) -> dict[str, Value]:
    def raw(value: float | None, scale: int, in_beats: bool) -> float | None:
        return None if value is None else value * scale + words.BEATS_OFFSET * in_beats

    until_beats = step.until in (Until.HEART_RATE_BELOW, Until.HEART_RATE_ABOVE) and not step.amount_is_percent
    aims_at_beats = step.target == Aim.HEART_RATE and not step.target_is_percent
    scale = words.SPEED_SCALE if step.target == Aim.SPEED else 1
    return {
        "wkt_step_name": step.name,
        "intensity": step.intensity,
        "duration_type": step.until,
        "duration_value": raw(step.amount, words.AMOUNT_SCALES.get(step.until, 1), until_beats),
        "target_type": step.target,
        "target_value": step.zone or 0,
        "custom_target_value_low": raw(step.low, scale, aims_at_beats),
        "custom_target_value_high": raw(step.high, scale, aims_at_beats),
    }
