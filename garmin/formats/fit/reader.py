"""Reading FIT. Several files may be chained in one; each begins with a file_id that tells its type."""

from bisect import bisect_right
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise

from ...messages.words import listed
from ...model import (
    Activity,
    Collection,
    Course,
    CoursePoint,
    CoursePointType,
    Lap,
    Multisport,
    Sport,
    Track,
    TrackPoint,
    Trigger,
    Workout,
)
from ..common.source import Source
from . import locations
from . import vocabulary as words
from .messages import Message, messages
from .unread import unread_in
from .workout_steps import intensity_of, read_steps

_SPORTS = {word: sport for sport, word in words.SPORTS.items()} | {"e_biking": Sport.BIKING}
_TRIGGERS = {word: trigger for trigger, word in words.TRIGGERS.items()}
_TRIGGERS |= dict.fromkeys(("position_start", "position_waypoint", "position_marked"), Trigger.LOCATION)
_SLACK = 60  # Seconds by which a record may come after the end of its session.


@dataclass
class _Stretch:
    """Records and laps. With each point goes whether the timer stopped before it."""

    points: list[tuple[TrackPoint, bool]] = field(default_factory=list)
    laps: list[Lap] = field(default_factory=list)

    def add_to(self, track: Track) -> Track:
        for point, after_pause in self.points:
            if after_pause or not track.segments:
                track.segments.append([])
            track.segments[-1].append(point)
        return track


@dataclass
class _File:
    """Gathers the messages of one file."""

    kind: str = ""
    stretches: list[_Stretch] = field(default_factory=lambda: [_Stretch()])  # Each session message ends one.
    others: dict[str, list[Message]] = field(default_factory=dict)
    stopped_at: datetime | None = None
    paused: bool = False
    lap_start: datetime | None = None  # The true start of a lap that our writer had to begin earlier.

    def take(self, message: Message) -> None:
        match message.name:
            case "record":
                self._record(_track_point(message))
            case "lap":
                lap = _lap(message)
                lap.start_time = self.lap_start or lap.start_time
                self.lap_start = None
                self.stretches[-1].laps.append(lap)
            case "event" if message.word("event") == "lap" and message.raw("data") == words.LAP_START_MARK:
                self.lap_start = message.time()
            case "event" if message.word("event") == "timer":
                if message.word("event_type").startswith("stop"):
                    self.stopped_at = self.stopped_at or message.time()
                elif message.word("event_type") == "start" and self.stopped_at:
                    self.stopped_at, self.paused = None, True
            case "session" | "activity" | "sport" | "course" | "course_point" | "workout" | "workout_step":
                self.others.setdefault(message.name, []).append(message)
                if message.name == "session":
                    self.stretches.append(_Stretch())

    def _record(self, point: TrackPoint) -> None:
        # Units log the record of the very second after its stop event, and the first new one before the start event.
        if self.stopped_at and point.time and point.time > self.stopped_at:
            self.stopped_at, self.paused = None, True
        self.stretches[-1].points.append((point, self.paused))
        self.paused = False

    def all(self, name: str) -> list[Message]:
        return self.others.get(name, [])

    def word(self, name: str, field: str) -> str:
        """From the first message of this name."""
        return next((message.word(field) for message in self.all(name)), "")

    def whole(self) -> _Stretch:
        points = [point for stretch in self.stretches for point in stretch.points]
        return _Stretch(points, [lap for stretch in self.stretches for lap in stretch.laps])


def read(source: Source) -> Collection:
    collection, files, unread = Collection(), [_File()], set[str]()
    for message in messages(source):
        unread |= unread_in(message)
        if message.global_number == locations.LOCATION:
            if waypoint := locations.waypoint(message):
                collection.waypoints.append(waypoint)
        elif message.name != "file_id":
            files[-1].take(message)
        elif files[-1].kind:
            files.append(_File(_file_type(message)))
        else:
            files[-1].kind = _file_type(message)
    for file in files:
        if file.kind == "course":
            collection.courses.append(_course(file))
        elif file.kind == "workout":
            collection.workouts.append(_workout(file, source))
        else:
            collection.activities += _activities(file)
    if not collection and files[0].kind not in ("activity", "locations") and not source.notices.losses:
        raise source.error(
            f"this FIT file is of the type {files[0].kind or 'unknown'}, not activity, course, workout or locations"
        )
    if unread:
        source.notice(f"skipped {listed(sorted(unread)).replace('_', ' ')}. Keep this file if you need them")
    return collection


def _file_type(file_id: Message) -> str:
    return "locations" if file_id.raw("type") == locations.FILE_TYPE else file_id.word("type") or "unknown"


def _track_point(record: Message) -> TrackPoint:
    extras = {name: value for name in words.EXTRA_FIGURES if (value := record.number(name)) is not None}
    if record.arrays:
        extras["arrays"] = record.arrays
    return TrackPoint(
        record.position(),
        record.time(),
        record.number("altitude"),
        distance=record.number("distance"),
        heart_rate=record.raw("heart_rate") or None,
        cadence=record.raw("cadence"),
        temperature=record.number("temperature"),
        extras={"fit": extras} if extras else None,
    )


def _lap(summary: Message) -> Lap:
    """From a lap or a session."""
    duration = summary.number("total_timer_time")
    return Lap(
        start_time=summary.time("start_time"),
        duration=(summary.number("total_elapsed_time") or 0.0) if duration is None else duration,
        start=summary.position("start_"),
        end=summary.position("end_"),
        intensity=intensity_of(summary),
        trigger=_TRIGGERS.get(summary.word("lap_trigger")),
        **{field: summary.number(name) for name, field in words.LAP_FIGURES.items()},
    )


def _activities(file: _File) -> list[Activity]:
    sessions = file.all("session")
    if not sessions:  # The unit never closed the file.
        whole, sport = file.whole(), _sport(file.word("sport", "sport"))
        track = whole.add_to(Track()) if whole.points else None
        return [Activity(sport=sport, laps=whole.laps, track=track)] if track or whole.laps else []
    activities: list[Activity] = []
    for session, stretch in zip(sessions, _in_file_order(file) or _by_time(file), strict=True):
        laps = stretch.laps or [_lap(session)]
        if session.word("sport") == "transition" and activities and len(laps) == 1 and not activities[-1].transition:
            activities[-1].transition = laps[0]
        else:
            activities.append(Activity(sport=_sport(session.word("sport")), laps=laps))
        activity = activities[-1]
        if stretch.points:
            activity.track = stretch.add_to(activity.track or Track())
        if activity.transition or "auto_multi_sport" in (session.word("trigger"), file.word("activity", "type")):
            activity.multisport = Multisport.YES
    activities[-1].multisport = Multisport.NO
    for before, activity in pairwise(activities):
        if before.multisport == Multisport.YES and not activity.multisport:
            activity.multisport = Multisport.LAST
    return activities


def _in_file_order(file: _File) -> list[_Stretch] | None:
    """If each session follows its own laps and records, the order tells what is whose, even where times overlap."""
    *stretches, rest = file.stretches
    for session, stretch in zip(file.all("session"), stretches, strict=True):
        start, elapsed = session.time("start_time"), session.number("total_elapsed_time")
        last = max((point.time for point, _ in stretch.points if point.time), default=None)
        if not stretch.laps or (start and last and elapsed and (last - start).total_seconds() > elapsed + _SLACK):
            return None
    return None if rest.points or rest.laps else stretches


def _by_time(file: _File) -> list[_Stretch]:
    starts = [session.time("start_time") or words.EPOCH for session in file.all("session")]
    whole, stretches = file.whole(), [_Stretch() for _ in starts]

    def at(time: datetime | None) -> _Stretch:
        return stretches[max(0, bisect_right(starts, time or words.EPOCH) - 1)]

    for point, after_pause in whole.points:
        at(point.time).points.append((point, after_pause))
    for lap in whole.laps:
        at(lap.start_time).laps.append(lap)
    return stretches


def _course(file: _File) -> Course:
    name, whole = file.word("course", "name"), file.whole()
    track = whole.add_to(Track(name))
    cues = [_cue(message, track) for message in file.all("course_point")]
    return Course(name, track, laps=whole.laps, points=cues)


def _cue(message: Message, track: Track) -> CoursePoint:
    time, distance = message.time(), message.number("distance")
    if time is None and distance is not None and (points := track.points):
        time = min(points, key=lambda point: abs((point.distance or 0) - distance)).time
    return CoursePoint(name=message.word("name"), point_type=_cue_type(message), time=time, position=message.position())


def _cue_type(message: Message) -> CoursePointType:
    """The older units' types have the model's numbers. Of the newer ones, the forks and bends are still turns."""
    if "left" in message.word("type"):
        return CoursePointType.LEFT
    if "right" in message.word("type"):
        return CoursePointType.RIGHT
    return CoursePointType(message.raw("type") or 0)


def _workout(file: _File, source: Source) -> Workout:
    name, notes = file.word("workout", "wkt_name"), file.word("workout", "wkt_description")
    steps = read_steps(file.all("workout_step"), source)
    return Workout(name, steps, sport=_sport(file.word("workout", "sport")), notes=notes)


def _sport(word: str) -> Sport:
    return _SPORTS.get(word, Sport.OTHER)
