"""Reading the steps of a workout."""

from typing import Any

from ...messages.words import counted
from ...model import Intensity, Repeat, Target, Until, WorkoutStep
from ..common.source import Source
from . import vocabulary as words
from .messages import Message


def steps_in(messages: list[Message], source: Source) -> list[WorkoutStep | Repeat]:
    if newer := sum(map(_has_newer_kind, messages)):
        source.notice(
            f"{counted(newer, 'workout step')} by power or another newer measure, which is left out: "
            "such a step has no target or ends with the lap button, and such a repeat runs once"
        )
    return list(map(_step, messages))


def intensity_of(message: Message) -> Intensity:
    return Intensity.REST if message.word("intensity") in ("rest", "recovery") else Intensity.ACTIVE


def _has_newer_kind(step: Message) -> bool:
    until = step.raw("duration_type") or 0
    return until > words.REPEAT or (until < words.REPEAT and (step.raw("target_type") or 0) > max(Target))


def _step(message: Message) -> WorkoutStep | Repeat:
    until, amount = message.raw("duration_type"), message.raw("duration_value")
    if message.word("duration_type").startswith("repeat_until"):
        return Repeat((amount or 0) + 1, (message.raw("target_value") or 1) if until == words.REPEAT else 1)
    step = WorkoutStep(name=message.word("wkt_step_name"), intensity=intensity_of(message), **_target(message))
    if until is not None and amount is not None and 0 <= until < Until.LAP_BUTTON:
        step.until, step.amount = Until(until), amount / words.AMOUNT_SCALES.get(Until(until), 1)
        if step.until in (Until.HEART_RATE_BELOW, Until.HEART_RATE_ABOVE):
            step.amount_is_percent = amount <= words.BEATS_OFFSET
            step.amount -= 0 if step.amount_is_percent else words.BEATS_OFFSET
    return step


def _target(step: Message) -> dict[str, Any]:
    number = step.raw("target_type")
    if number not in (Target.SPEED, Target.HEART_RATE, Target.CADENCE):
        return {}
    target = Target(number)
    if zone := step.raw("target_value"):
        return {"target": target, "zone": zone}
    low, high = (step.raw(f"custom_target_value_{end}") or 0 for end in ("low", "high"))
    percent = target == Target.HEART_RATE and high <= words.BEATS_OFFSET
    offset = words.BEATS_OFFSET if target == Target.HEART_RATE and not percent else 0
    scale = words.SPEED_SCALE if target == Target.SPEED else 1
    return {
        "target": target,
        "low": max(0, low - offset) / scale,
        "high": (high - offset) / scale,
        "target_is_percent": percent,
    }
