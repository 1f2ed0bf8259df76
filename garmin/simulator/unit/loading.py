"""Turning a Collection into the records of a unit, as if the unit had made them: with their times, at any length."""

from collections import defaultdict
from dataclasses import replace

from ...datatypes.fitness import Program
from ...link.ids import Pid
from ...model import Activity, Collection, CourseLimits, WorkoutLimits
from ...model.courses import as_course
from ...protocols.records.codec import Codec, Record
from ...protocols.records.navigation import track_records
from ...protocols.unit.capabilities import FITNESS_TRACKS
from ...protocols.unit.info import UnitInfo
from ...upload.fitting import fit_and_plan
from ...upload.plan import Options, RecordPlan

LIMITS = {
    "workout_limits": (Pid.WORKOUT_LIMITS, WorkoutLimits(workouts=200, unscheduled_workouts=25, occurrences=200)),
    "course_limits": (Pid.COURSE_LIMITS, CourseLimits(courses=50, laps=1000, points=200, track_points=13_000)),
}
_LAST_LAP_WITHOUT_TRACK, _NOT_THE_LAST_LAP = 254, 255


def records_for(data: Collection, info: UnitInfo, codec: Codec) -> dict[str, list[Record]]:
    store: dict[str, list[Record]] = defaultdict(list)
    plan = RecordPlan(info, codec, None, Options(max_points=2**16), {name: [] for name in codec.bindings})
    alarms = data.proximity or [point for point in data.waypoints if point.proximity]
    fit_and_plan(plan, replace(data, proximity=alarms).only(kind for kind in info.uploads if kind != "tracks"))
    for item in plan.items:
        for name, records in item.records.items():
            store[name] += records
    if "flights" in codec.bindings:
        store["flights"] = [codec.write(Pid.FLIGHT, flight) for flight in data.flights]
    if (tracks := codec.bindings.get("tracks")) and tracks.protocol == FITNESS_TRACKS:
        activities = data.activities or [Activity(track=track, laps=as_course(track).laps) for track in data.tracks]
        _add_activities(store, activities, codec)
    elif tracks:
        titles = plan.alphabet(50, " -")
        for track in data.tracks or [activity.track for activity in data.activities if activity.track]:
            segments = [[point for point in segment if point.position] for segment in track.segments]
            stored = replace(track, name=titles.name(track.name, "TRACK"), segments=segments)
            store["tracks"] += track_records(stored, codec)
    return {name: records for name, records in store.items() if records}


def _add_activities(store: dict[str, list[Record]], activities: list[Activity], codec: Codec) -> None:
    for number, activity in enumerate(activities):
        laps = activity.all_laps
        first = len(store["laps"])
        if activity.track:
            store["tracks"] += track_records(replace(activity.track, number=number), codec)
        for place, lap in enumerate(laps, 1):
            ending = number if activity.track else _LAST_LAP_WITHOUT_TRACK
            track_index = ending if place == len(laps) else _NOT_THE_LAST_LAP
            store["laps"].append(codec.write(Pid.LAP, lap, index=len(store["laps"]), track_index=track_index))
        if laps and codec.carries(Pid.RUN):
            program = Program.WORKOUT if activity.workout else 0
            program = Program.AUTO_MULTISPORT if activity.transition else program
            joins = {"first_lap": first, "last_lap": first + len(laps) - 1, "program": program}
            run = codec.write(Pid.RUN, activity, track_index=number if activity.track else None, **joins)
            store["runs"].append(run)
