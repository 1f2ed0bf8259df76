"""The steps of a workout, read and written. FIT numbers their ends and targets as the model does."""

from ...messages.words import counted
from ...model import Intensity, Repeat, Target, Until, WorkoutStep
from ..common.source import Source
from .encoder import Value
from .messages import Message

_REPEAT = 6  # As a duration_type. The higher ones are newer than the model.
_AMOUNT_SCALES = {Until.TIME: 1000, Until.DISTANCE: 100}
_TARGET_SCALES = {Target.SPEED: 1000}
_UNTIL_HEART_RATE = (Until.HEART_RATE_BELOW, Until.HEART_RATE_ABOVE)
_BEATS_OFFSET = 100  # Up to here a heart rate is a percentage; above, it is beats a minute plus this.


def read_steps(messages: list[Message], source: Source) -> list[WorkoutStep | Repeat]:
    if newer := sum(map(_has_newer_kind, messages)):
        source.notice(
            f"{counted(newer, 'workout step')} by power or another newer measure, which is left out: "
            "such a step has no target or ends with the lap button, and such a repeat runs once"
        )
    return list(map(_read_step, messages))


def intensity_of(message: Message) -> Intensity:
    return Intensity.REST if message.word("intensity") in ("rest", "recovery") else Intensity.ACTIVE


def _has_newer_kind(step: Message) -> bool:
    until = step.raw("duration_type") or 0
    return until > _REPEAT or (until < _REPEAT and (step.raw("target_type") or 0) > max(Target))


def _read_step(message: Message) -> WorkoutStep | Repeat:
    until, amount = message.raw("duration_type"), message.raw("duration_value")
    if message.word("duration_type").startswith("repeat_until"):
        count = message.raw("target_value") if until == _REPEAT else None
        return Repeat((amount or 0) + 1, count or 1)
    step = WorkoutStep(name=message.word("wkt_step_name"), intensity=intensity_of(message))
    if until is not None and amount is not None and 0 <= until < Until.LAP_BUTTON:
        step.until = Until(until)
        step.amount_is_percent = step.until in _UNTIL_HEART_RATE and amount <= _BEATS_OFFSET
        step.amount = _decoded(amount, *_amount_coding(step))
    if (target := message.raw("target_type")) in (Target.SPEED, Target.HEART_RATE, Target.CADENCE):
        step.target, step.zone = Target(target), message.raw("target_value") or None
        if not step.zone:
            low, high = message.raw("custom_target_value_low") or 0, message.raw("custom_target_value_high") or 0
            step.target_is_percent = step.target == Target.HEART_RATE and high <= _BEATS_OFFSET
            step.low, step.high = _decoded(low, *_target_coding(step)), _decoded(high, *_target_coding(step))
    return step


def step_fields(step: WorkoutStep | Repeat) -> dict[str, Value]:
    if isinstance(step, Repeat):
        return {
            "duration_type": _REPEAT,
            "duration_value": step.first_step - 1,
            "target_type": Target.NONE,
            "target_value": step.count,
        }
    return {
        "wkt_step_name": step.name,
        "intensity": step.intensity,
        "duration_type": step.until,
        "duration_value": _encoded(step.amount, *_amount_coding(step)),
        "target_type": step.target,
        "target_value": step.zone or 0,
        "custom_target_value_low": _encoded(step.low, *_target_coding(step)),
        "custom_target_value_high": _encoded(step.high, *_target_coding(step)),
    }


def _amount_coding(step: WorkoutStep) -> tuple[int, int]:
    """The scale and the offset with which the step's amount is stored."""
    in_beats = step.until in _UNTIL_HEART_RATE and not step.amount_is_percent
    return _AMOUNT_SCALES.get(step.until, 1), _BEATS_OFFSET if in_beats else 0


def _target_coding(step: WorkoutStep) -> tuple[int, int]:
    """The same for the bounds of its target."""
    in_beats = step.target == Target.HEART_RATE and not step.target_is_percent
    return _TARGET_SCALES.get(step.target, 1), _BEATS_OFFSET if in_beats else 0


def _decoded(raw: int, scale: int, offset: int) -> float:
    return max(0, raw - offset) / scale


def _encoded(value: float | None, scale: int, offset: int) -> float | None:
    return None if value is None else value * scale + offset
