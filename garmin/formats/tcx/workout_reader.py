"""Reading a workout. One with an unreadable step is skipped whole, since it would train something else without it."""

from datetime import date
from typing import Any

from ...model import Intensity, Repeat, Sport, Target, Until, Workout, WorkoutStep
from ..common.values import parse_integer, parse_number, quoted
from . import vocabulary as words
from .node import Node, UnusableError


def read_workout(node: Node) -> Workout:
    sport = node.choice("Sport", words.SPORTS, Sport.OTHER)
    workout = Workout(node.text("Name"), sport=sport, notes=node.text("Notes"))
    _add_steps(workout.steps, node.all("Step"))
    for day in node.all("ScheduledOn"):
        try:
            workout.schedule.append(date.fromisoformat(day.text()[:10]))  # A zone may follow.
        except ValueError:
            problem = f"{quoted(day.text())} is not a date like 2024-05-31"
            day.source.leave_out(problem, line=day.element.sourceline, field="ScheduledOn")
    return workout


def _add_steps(steps: list[WorkoutStep | Repeat], nodes: list[Node]) -> None:
    """A repeat encloses its steps in TCX, and follows them in the model."""
    for node in nodes:
        if "Child" in node:
            first = len(steps) + 1
            _add_steps(steps, node.all("Child"))
            steps.append(Repeat(first, node.need("Repetitions", parse_integer)))
        else:
            intensity = node.choice("Intensity", words.INTENSITIES, Intensity.ACTIVE)
            fields = _duration(node["Duration"]) | _target(node["Target"])
            steps.append(WorkoutStep(name=node.text("Name"), intensity=intensity, **fields))


def _duration(duration: Node) -> dict[str, Any]:
    for until, (kind, amount) in words.DURATIONS.items():
        # Without xsi:type the content tells, except between a heart rate above and below.
        is_implied = not duration.type and amount in duration and amount != "HeartRate"
        if amount and (duration.type == kind or is_implied):
            percent = duration[amount].type == words.PERCENT
            return {"until": until, "amount": duration.need(amount, parse_number), "amount_is_percent": percent}
    if duration.text():
        raise UnusableError("xsi:type is missing or unknown", duration.element.sourceline, "Duration")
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
