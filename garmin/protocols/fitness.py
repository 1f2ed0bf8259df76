"""Joining the lists of a fitness unit into activities, workouts and courses, and taking them apart again."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime

from ..datatypes.fitness import Program
from ..link.ids import Pid
from ..model import Activity, Course, CoursePoint, Intensity, Lap, Sport, Track, Workout
from .navigation import COURSE_TRACK_PIDS, track_records, tracks_in
from .records import Codec, Record, Store, readable

_RUN_GOES_ON = 255  # As the track index of a D906 lap.
_EARLIEST = datetime.min.replace(tzinfo=UTC)


def activities_in(store: Store) -> list[Activity]:
    """Laps and tracks that belong to no run become activities of their own, so that nothing is lost."""
    tracks = {track.number: track for track in tracks_in(store.get("tracks", [])) if track.number is not None}
    laps = list(readable(store.get("laps", [])))
    runs = list(_listed_runs(store["runs"], laps) if "runs" in store else _runs_told_by_laps(laps))
    claimed = {index for _, index in runs}
    spare = [index for index in tracks if index not in claimed]
    if runs and runs[-1][1] == _RUN_GOES_ON and "runs" not in store and spare:
        runs[-1] = runs[-1][0], spare.pop()
    for index, track in tracks.items():
        _share_out(track, [activity for activity, wanted in runs if wanted == index])
    return [activity for activity, _ in runs] + [Activity(track=replace(tracks[index], number=None)) for index in spare]


def _listed_runs(runs: list[Record], laps: list[Record]) -> Iterator[tuple[Activity, int | None]]:
    used: set[int] = set()
    for run in readable(runs):
        first, last = run.joins["first_lap"], run.joins["last_lap"]
        # Lap numbers wrap around, so they are compared by their distance from the first.
        places = {(lap.joins.get("index", -1) - first) % 65536: lap for lap in laps}
        own = [places[place] for place in sorted(places) if place <= (last - first) % 65536]
        used.update(map(id, own))
        activity: Activity = replace(run.value, laps=[lap.value for lap in own])
        if (
            run.joins["program"] & Program.AUTO_MULTISPORT
            and len(own) > 1
            and own[-1].value.intensity == Intensity.REST
        ):
            activity.transition = activity.laps.pop()
        yield activity, run.joins["track_index"]
    if orphans := [lap.value for lap in laps if id(lap) not in used]:
        yield Activity(laps=orphans), None


def _runs_told_by_laps(laps: list[Record]) -> Iterator[tuple[Activity, int | None]]:
    """With D906 there is no list of runs: the last lap of each names its track."""
    own: list[Lap] = []
    for lap in laps:
        own.append(lap.value)
        index = lap.joins.get("track_index", _RUN_GOES_ON)
        if index != _RUN_GOES_ON or lap is laps[-1]:
            yield Activity(sport=Sport.RUNNING, laps=own), index
            own = []


def _share_out(track: Track, activities: list[Activity]) -> None:
    """The sports of one session may share a track. Each gets the points from its start on."""
    activities = sorted(activities, key=lambda activity: activity.start_time or _EARLIEST)
    starts = [activity.start_time or _EARLIEST for activity in activities[1:]]
    for place, activity in enumerate(activities):
        segments = [
            [point for point in segment if bisect_right(starts, point.time or _EARLIEST) == place]
            for segment in track.segments
        ]
        activity.track = Track(segments=[segment for segment in segments if segment])


def workouts_in(store: Store) -> list[Workout]:
    days = [record for record in readable(store.get("workout_occurrences", [])) if record.value]
    return [
        replace(record.value, schedule=[day.value for day in days if day.joins["workout_name"] == record.value.name])
        for record in readable(store.get("workouts", []))
    ]


def workout_records(workout: Workout, codec: Codec) -> dict[str, list[Record]]:
    days = workout.schedule if codec.carries(Pid.WORKOUT_OCCURRENCE) else []
    return {
        "workouts": [codec.write(Pid.WORKOUT, workout)],
        "workout_occurrences": [codec.write(Pid.WORKOUT_OCCURRENCE, day, workout_name=workout.name) for day in days],
    }


def courses_in(store: Store) -> list[Course]:
    tracks = {track.number: track for track in tracks_in(store.get("course_tracks", []), COURSE_TRACK_PIDS)}
    courses = []
    for record in readable(store.get("courses", [])):
        name, index = record.value.name, record.joins["index"]
        track = replace(tracks.get(record.joins["track_index"], Track()), name=name, number=None)
        laps = sorted(of_course(store, "course_laps", index), key=lambda lap: lap.joins["index"])
        cues = [_placed(cue.value, track) for cue in of_course(store, "course_points", index)]
        courses.append(Course(name, track, laps=[lap.value for lap in laps], points=cues))
    return courses


def of_course(store: Store, name: str, index: int) -> list[Record]:
    return [record for record in readable(store.get(name, [])) if record.joins["course_index"] == index]


def _placed(cue: CoursePoint, track: Track) -> CoursePoint:
    point = next((point for point in track.points if point.time == cue.time and point.position), None)
    return replace(cue, position=point.position, altitude=point.altitude) if point else cue


def course_records(course: Course, index: int, codec: Codec) -> dict[str, list[Record]]:
    """The course's track gets the same index as the course."""
    return {
        "courses": [codec.write(Pid.COURSE, course, index=index, track_index=index)],
        "course_laps": [
            codec.write(Pid.COURSE_LAP, lap, course_index=index, index=place) for place, lap in enumerate(course.laps)
        ],
        "course_tracks": track_records(replace(course.track, number=index), codec, COURSE_TRACK_PIDS),
        "course_points": [codec.write(Pid.COURSE_POINT, cue, course_index=index) for cue in course.points],
    }
