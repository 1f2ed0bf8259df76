"""Writing FIT. A file holds one outing, one course or one workout; several outings become a chain of files."""

from bisect import bisect_right
from dataclasses import replace
from datetime import datetime, timedelta
from zlib import crc32

from ...model import Activity, Collection, Course, Lap, Position, TrackPoint, Workout
from ...model.courses import START
from ...model.measures import lap_average
from ..common import training
from ..common.features import own_extras
from ..common.target import Target
from ..common.training import Piece, end_of, start_of, time_of
from . import timeline
from . import vocabulary as words
from .encoder import Encoder, Value, framed
from .workout_steps import step_fields

_END_OF_TIME = words.EPOCH + timedelta(seconds=words.TIME_RANGE - 1)
_EASTERNMOST = 2**31 - 2  # Semicircles. The next one means "unknown", and 180° itself does not fit.
_HIGHEST_PLAIN_ALTITUDE = 12_600
_CREATION_SPAN = 2**28  # Seconds from START, which end in 2018: no file is dated in the future.


def write(collection: Collection, target: Target) -> None:
    activities = training.activities_in(collection, target, _can_hold)
    courses = training.courses_in(collection, target, _can_hold)
    workouts = list(collection.workouts)
    if activities or not (courses or workouts):
        outings = list(training.outings(activities)) or [[]]  # With no data at all, the file has an empty outing.
        files = [_File(target).outing(outing) for outing in outings]
    elif courses:
        files = [_File(target).course(courses.pop(0))]
    else:
        files = [_File(target).workout(workouts.pop(0))]
    for noun, others in ("course", courses), ("workout", workouts):
        target.leave_out(len(others), noun, "{} for lack of a file each (TCX holds all in one)")
    if len(files) > 1:
        target.notice(
            f"A FIT file holds one outing, so {target.name} is a chain of {len(files)} files. garmin-link reads them "
            "all, but GPSBabel and many others read only the first, and Garmin's services may refuse a chain. For "
            "those, give a folder as the output: it gets one file for each activity or track."
        )
    target.stream.write(b"".join(files))


def _can_hold(time: datetime) -> bool:
    return words.EPOCH <= time < _END_OF_TIME


class _File(Encoder):
    """One file of a chain. Call one of `outing`, `course` and `workout`, which return its bytes."""

    laps = 0
    last_record: datetime | None = None  # None while the timer is stopped.

    def finish(self, kind: str, created: datetime | None = None) -> bytes:
        """The whole file. A unit keeps only one of the files that share a file_id, so it is made from the content."""
        checksum, head = crc32(self.messages), Encoder(self.target)
        head.add(
            "file_id",
            type=kind,
            manufacturer="development",
            product=0,
            serial_number=1 + checksum % (2**32 - 2),  # The lowest and the highest number mean "unknown".
            time_created=created or START + timedelta(seconds=checksum % _CREATION_SPAN),
        )
        return framed(head.messages + self.messages)

    def outing(self, activities: list[Activity]) -> bytes:
        for activity in activities:
            self.target.leave_out(bool(activity.name), "activity", "the name of {}")
            self.target.leave_out(bool(activity.notes), "activity", "the notes of {}")
        sessions = timeline.sessions_of(activities)
        for index, session in enumerate(sessions):
            self.session(session, index)
        spans = timeline.spans_in(sessions)
        start, end = (spans[0].start, max(span.end for span in spans)) if spans else (START, START)
        if not timeline.is_in_order(sessions):
            self.target.notice(
                f"In the activity of {start:%Y-%m-%d %H:%M}, laps overlap or times run backwards. They are written as "
                "they are, so Garmin's services may refuse the file."
            )
        self.add(
            "activity",
            timestamp=end,
            local_timestamp=end,  # The time zone is not known.
            total_timer_time=sum(span.lap.duration for span in spans),
            num_sessions=len(sessions),
            type="auto_multi_sport" if len(activities) > 1 else "manual",
            event="activity",
            event_type="stop",
        )
        return self.finish("activity", start)

    def session(self, session: timeline.Session, index: int) -> None:
        """Write the records, the laps and their sum."""
        spans, first_lap = session.spans, self.laps
        for span in spans:
            for piece in span.pieces:
                self.records(piece)
            if session.stops_timer and span is spans[-1]:
                self.stop_timer()
            if start_of(span.lap) - span.start >= timedelta(seconds=1):
                self.add(
                    "event", timestamp=span.lap.start_time, event="lap", event_type="start", data=words.LAP_START_MARK
                )
            self.lap(replace(span.lap, start_time=span.start), span.end, span.elapsed, session.sport)
        total = _total([span.lap for span in spans], session.start)
        self.add(
            "session",
            **_summary(total, max(span.end for span in spans), session.elapsed),
            message_index=index,
            event="session",
            sport=session.sport,
            sub_sport="generic",
            first_lap_index=first_lap,
            num_laps=len(spans),
            trigger=session.trigger,
        )

    def lap(self, lap: Lap, end: datetime, elapsed: float, sport: str) -> None:
        trigger = None if lap.trigger is None else words.TRIGGERS.get(lap.trigger)
        self.target.leave_out(lap.trigger is not None and not trigger, "lap", "the trigger of {}")
        self.add(
            "lap",
            **_summary(lap, end, elapsed),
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
        kept = own_extras(point.extras, "fit").items()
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

    def course(self, course: Course) -> bytes:
        points = course.track.points
        times = [time_of(point) for point in points]
        clock = times[0] if times else START
        self.target.leave_out(bool(course.notes), "course", "the notes of {}")
        self.add("course", name=course.name, sport="generic")
        for lap in course.laps:
            timed = replace(lap, start_time=clock)
            clock = end_of(timed)
            self.lap(timed, clock, (clock - start_of(timed)).total_seconds(), "generic")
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
        return self.finish("course")

    def workout(self, workout: Workout) -> bytes:
        notes = {"wkt_description": workout.notes} if workout.notes else {}
        sport = words.SPORTS.get(workout.sport, "generic")
        self.add("workout", wkt_name=workout.name, sport=sport, num_valid_steps=len(workout.steps), **notes)
        for index, step in enumerate(workout.steps):
            self.add("workout_step", message_index=index, **step_fields(step))
        return self.finish("workout")


def _position(position: Position | None, prefix: str = "") -> dict[str, Value]:
    north = east = None
    if position:
        north, east = (min(degrees * words.SEMICIRCLES, _EASTERNMOST) for degrees in position)
    return {f"{prefix}position_lat": north, f"{prefix}position_long": east}


def _summary(lap: Lap, end: datetime, elapsed: float) -> dict[str, Value]:
    """The fields that a lap and a session share."""
    return {
        "timestamp": end,
        "event_type": "stop",
        "start_time": lap.start_time,
        "total_elapsed_time": elapsed,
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
