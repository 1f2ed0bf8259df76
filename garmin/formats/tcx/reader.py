"""Reading TCX as a stream: points, tracks and laps gather until the activity or course around them ends."""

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
    Sport,
    Track,
    TrackPoint,
    Workout,
)
from ..common.source import Source
from ..common.values import parse_time, quoted
from ..common.xml import safe_xml
from . import vocabulary as words
from .node import Node
from .workout_reader import read_workout

_STREAMED = ("Trackpoint", "Track", "Lap", "Transition", "Activity", "MultiSportSession", "Workout", "Course")


def read(source: Source) -> Collection:
    reader = _Reader()
    for element in safe_xml.elements(source, "TrainingCenterDatabase", *_STREAMED):
        reader.take(Node(element, source))
    if reader.points or reader.segments or reader.laps:
        source.damaged("there are laps or points outside any <Activity> or <Course>")
        if reader.points:
            reader.segments.append(reader.points)
        reader.collection.activities.append(Activity(laps=reader.finish_laps(), track=reader.finish_track()))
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
                if "Extensions" in node and words.AFTER_PAUSE in node["Extensions"]:
                    self.paused = True
                with node.skipping("a track point"):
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
            case "MultiSportSession" if activities:
                sports = activities[-1 - len(node.all("NextSport")) :]
                for sport in sports:
                    sport.multisport = Multisport.LAST if sport is sports[-1] else Multisport.YES
                sports[0].notes = sports[0].notes or node.text("Notes")
            case "Workout":
                with node.skipping(f"the workout {quoted(node.text('Name'))}"):
                    self.collection.workouts.append(read_workout(node))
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
    kept = _extension(node, "LX")
    if notes := node.text("Notes"):
        kept["Notes"] = notes
    return Lap(
        start_time=node.get("StartTime", parse_time),
        duration=node.number("TotalTimeSeconds") or 0.0,
        distance=node.number("DistanceMeters"),
        max_speed=node.number("MaximumSpeed"),
        start=node.optional_position("BeginPosition"),
        end=node.optional_position("EndPosition"),
        calories=node.integer("Calories"),
        average_heart_rate=node.integer("AverageHeartRateBpm") or None,
        max_heart_rate=node.integer("MaximumHeartRateBpm") or None,
        average_cadence=node.integer("Cadence"),
        intensity=node.choice("Intensity", words.INTENSITIES, Intensity.ACTIVE),
        trigger=node.choice("TriggerMethod", words.TRIGGERS, None),
        extras={"tcx": kept} if kept else None,
    )


def _extension(node: Node, name: str) -> dict[str, Any]:
    if "Extensions" not in node:
        return {}
    extension = node["Extensions"][name]
    figures = {figure: extension.number(figure) for figure in words.EXTENSION_FIGURES[name] if figure in extension}
    return {figure: number for figure, number in figures.items() if number is not None}


def _activity(node: Node, laps: list[Lap], track: Track | None) -> Activity:
    sport = node.choice("Sport", words.SPORTS, Sport.OTHER)
    activity = Activity(sport=sport, laps=laps, track=track, notes=node.text("Notes"))
    activity.multisport = node["Extensions"].choice(words.MULTISPORT, words.SESSION_PLACES, Multisport.NO)
    goal, plan = node["Training"]["QuickWorkoutResults"], node["Training"]["Plan"]
    if goal.text():
        activity.goal = Goal(goal.number("TotalTimeSeconds") or 0.0, goal.number("DistanceMeters") or None)
    if plan.get("Type", str) == "Course":
        activity.course_name = plan.text("Name")
    elif plan.text("Name"):
        activity.workout = Workout(plan.text("Name"), sport=sport)
    return activity


def _cue(node: Node) -> CoursePoint:
    return CoursePoint(
        name=node.text("Name"),
        point_type=node.choice("PointType", words.POINT_TYPES, CoursePointType.GENERIC),
        time=node.get("Time", parse_time),
        position=node.position("Position"),
        altitude=node.number("AltitudeMeters"),
        notes=node.text("Notes"),
    )


def _course(node: Node, laps: list[Lap], track: Track) -> Course:
    track.name = node.text("Name")
    cues = []
    for cue in node.all("CoursePoint"):
        with cue.skipping(f"the course point {quoted(cue.text('Name'))}"):
            cues.append(_cue(cue))
    return Course(track.name, track, laps=laps, points=cues, notes=node.text("Notes"))
