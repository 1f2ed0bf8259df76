"""Joining the lists of a fitness unit into workouts and courses, and taking them apart again."""

from dataclasses import replace

from ...link.ids import Pid
from ...model import Course, CoursePoint, Track, Workout
from .codec import Codec, Record, Store, readable
from .navigation import COURSE_TRACK_PIDS, track_records, tracks_in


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
    """A course point has only a time. Its place is that of the track at that time."""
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
