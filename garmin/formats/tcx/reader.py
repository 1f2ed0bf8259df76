"""Reading TCX as a stream: points, tracks and laps gather until the activity or course around them ends."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from ...model import (
    Activity,
    Collection,
    Course,
    CoursePoint,
    CoursePointType,
    Goal,
    Intensity,
    Lap,
    Multisport,
    Repeat,
    Sport,
    Target,
    Track,
    TrackPoint,
    Until,
    Workout,
    WorkoutStep,
)
from ..common import safe_xml
from ..common.source import Source
from ..common.values import parse_integer, parse_number, parse_time, quoted
from . import vocabulary as words
from .element import Node

_STREAMED = ("Trackpoint", "Track", "Lap", "Transition", "Activity", "MultiSportSession", "Workout", "Course")


def read(source: Source) -> Collection:
    reader = _Reader()
    for element in safe_xml.elements(source, "TrainingCenterDatabase", *_STREAMED):
        reader.take(Node(element, source))
    if reader.points or reader.segments or reader.laps:
        raise source.error("there are laps or points outside any <Activity> or <Course>, as in the old version 1")
    return reader.collection


class _Reader:
    def __init__(self) -> None:
        self.collection = Collection()
        self.points: list[TrackPoint] = []
        self.segments: list[list[TrackPoint]] = []
        self.laps: list[Lap] = []
        self.paused = False  # Whether the next <Track> is a new segment, not just a new lap.
        self.ends_in_transition = False

    def take(self, node: Node) -> None:
        activities = self.collection.activities
        match safe_xml.local_name(node.element):
            case "Trackpoint":
                self.paused |= "Extensions" in node and words.AFTER_PAUSE in node["Extensions"]
                self.points.append(_track_point(node))
            case "Track" if self.points:
                segments = self.segments
                if activities and next(node.element.iterancestors("{*}Transition"), None) is not None:
                    activities[-1].track = activities[-1].track or Track()
                    segments = activities[-1].track.segments
                if self.paused or not segments:
                    segments.append([])
                segments[-1] += self.points
                self.points, self.paused = [], True
            case "Lap":
                self.laps.append(_lap(node))
                self.ends_in_transition = words.TRANSITION in node["Extensions"]
                self.paused = False
            case "Transition" if activities:
                activities[-1].transition = _lap(node)
                self.paused = False
            case "Activity":
                activities.append(_activity(node, self.finish_laps(), self.finish_track()))
                if self.ends_in_transition and len(activities[-1].laps) > 1:
                    activities[-1].transition = activities[-1].laps.pop()
            case "MultiSportSession":
                sports = activities[max(0, len(activities) - 1 - len(node.all("NextSport"))) :]
                for sport in sports:
                    sport.multisport = Multisport.LAST if sport is sports[-1] else Multisport.YES
                    sport.notes = sport.notes or (node.text("Notes") if sport is sports[0] else "")
            case "Workout":
                self.collection.workouts.append(_workout(node))
            case "Course":
                self.collection.courses.append(_course(node, self.finish_laps(), self.finish_track() or Track()))

    def finish_laps(self) -> list[Lap]:
        laps, self.laps = self.laps, []
        return laps

    def finish_track(self) -> Track | None:
        segments, self.segments, self.paused = self.segments, [], False
        return Track(segments=segments) if segments else None


def _track_point(node: Node) -> TrackPoint:
    kept, cadence = _extension(node, "TPX"), node.integer("Cadence")
    if cadence is None and "RunCadence" in kept:
        cadence = round(kept["RunCadence"])
    return TrackPoint(
        node.position("Position"),
        node.get("Time", parse_time),
        node.number("AltitudeMeters"),
        distance=node.number("DistanceMeters"),
        heart_rate=node.integer("HeartRateBpm") or None,
        cadence=cadence,
        wheel_sensor=node.text("SensorState") == "Present",
        extras={"tcx": kept} if kept else None,
    )


def _lap(node: Node) -> Lap:
    kept = _extension(node, "LX") | ({"Notes": node.text("Notes")} if node.text("Notes") else {})
    return Lap(
        start_time=node.get("StartTime", parse_time),
        duration=node.number("TotalTimeSeconds") or 0.0,
        distance=node.number("DistanceMeters"),
        max_speed=node.number("MaximumSpeed"),
        start=node.position("BeginPosition"),
        end=node.position("EndPosition"),
        calories=node.integer("Calories"),
        average_heart_rate=node.integer("AverageHeartRateBpm") or None,
        max_heart_rate=node.integer("MaximumHeartRateBpm") or None,
        average_cadence=node.integer("Cadence"),
        intensity=node.choice("Intensity", words.INTENSITIES) or Intensity.ACTIVE,
        trigger=node.choice("TriggerMethod", words.TRIGGERS),
        extras={"tcx": kept} if kept else None,
    )


def _extension(node: Node, name: str) -> dict[str, Any]:
    if "Extensions" not in node:
        return {}
    extension = node["Extensions"][name]
    return {figure: extension.number(figure) for figure in words.EXTENSION_FIGURES[name] if extension.text(figure)}


def _activity(node: Node, laps: list[Lap], track: Track | None) -> Activity:
    activity = Activity(sport=_sport(node), laps=laps, track=track, notes=node.text("Notes"))
    activity.multisport = node["Extensions"].choice(words.MULTISPORT, words.SESSION_PLACES) or Multisport.NO
    goal, plan = node["Training"]["QuickWorkoutResults"], node["Training"]["Plan"]
    if goal.text():
        activity.goal = Goal(goal.number("TotalTimeSeconds") or 0.0, goal.number("DistanceMeters") or None)
    if plan.get("Type", str) == "Course":
        activity.course_name = plan.text("Name")
    elif plan.text("Name"):
        activity.workout = Workout(plan.text("Name"), sport=activity.sport)
    return activity


def _sport(node: Node) -> Sport:
    sport = node.choice("Sport", words.SPORTS)
    return Sport.OTHER if sport is None else sport


def _course(node: Node, laps: list[Lap], track: Track) -> Course:
    track.name = node.text("Name")
    cues = [
        CoursePoint(
            name=cue.text("Name"),
            point_type=cue.choice("PointType", words.POINT_TYPES) or CoursePointType.GENERIC,
            time=cue.get("Time", parse_time),
            position=cue.position("Position"),
            altitude=cue.number("AltitudeMeters"),
            notes=cue.text("Notes"),
        )
        for cue in node.all("CoursePoint")
    ]
    return Course(track.name, track, laps=laps, points=cues, notes=node.text("Notes"))


def _workout(node: Node) -> Workout:
    steps: list[WorkoutStep | Repeat] = []
    _add_steps(steps, node.all("Step"))
    schedule = list(_days(node))
    return Workout(node.text("Name"), steps, sport=_sport(node), schedule=schedule, notes=node.text("Notes"))


def _days(workout: Node) -> Iterator[date]:
    for day in workout.all("ScheduledOn"):
        with day.source.at(line=day.element.sourceline, field="ScheduledOn"):
            try:
                yield date.fromisoformat(day.text()[:10])  # A zone may follow.
            except ValueError:
                raise ValueError(f"{quoted(day.text())} is not a date like 2024-05-31") from None


def _add_steps(steps: list[WorkoutStep | Repeat], nodes: list[Node]) -> None:
    """A repeat encloses its steps in TCX, and follows them in the model."""
    for node in nodes:
        if "Child" in node:
            first = len(steps) + 1
            _add_steps(steps, node.all("Child"))
            steps.append(Repeat(first, node.need("Repetitions", parse_integer)))
        else:
            intensity = node.choice("Intensity", words.INTENSITIES) or Intensity.ACTIVE
            aims = _end(node["Duration"]) | _target(node["Target"])
            steps.append(WorkoutStep(name=node.text("Name"), intensity=intensity, **aims))


def _end(duration: Node) -> dict[str, Any]:
    for until, (kind, amount) in words.DURATIONS.items():
        # Without xsi:type the content tells, except between a heart rate above and below.
        if amount and (duration.type == kind or (not duration.type and amount in duration and amount != "HeartRate")):
            percent = duration[amount].type == words.PERCENT
            return {"until": until, "amount": duration.need(amount, parse_number), "amount_is_percent": percent}
    if duration.text():
        raise duration.source.error(
            "xsi:type is missing or unknown", line=duration.element.sourceline, field="Duration"
        )
    return {"until": Until.LAP_BUTTON}


def _target(target: Node) -> dict[str, Any]:
    for aim, zone, low, high in (
        (Target.SPEED, target["SpeedZone"], "LowInMetersPerSecond", "HighInMetersPerSecond"),
        (Target.HEART_RATE, target["HeartRateZone"], "Low", "High"),
        (Target.CADENCE, target, "Low", "High"),
    ):
        if "Number" in zone:
            return {"target": aim, "zone": zone.need("Number", parse_integer)}
        if low in zone:
            bounds = {"low": zone.need(low, parse_number), "high": zone.need(high, parse_number)}
            return {"target": aim, **bounds, "target_is_percent": zone[low].type == words.PERCENT}
    return {}
