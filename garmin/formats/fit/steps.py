"""The fields with which the steps of a workout are written."""

from ...model import Repeat, Target, Until, WorkoutStep
from . import vocabulary as words
from .encoder import Value


def step_fields(step: WorkoutStep | Repeat) -> dict[str, Value]:
    return _repeat(step) if isinstance(step, Repeat) else _step(step)


def _repeat(repeat: Repeat) -> dict[str, Value]:
    return {
        "duration_type": words.REPEAT,
        "duration_value": repeat.first_step - 1,
        "target_type": Target.NONE,
        "target_value": repeat.count,
    }


def _step(step: WorkoutStep) -> dict[str, Value]:
    def raw(value: float | None, scale: int, in_beats: bool) -> float | None:
        return None if value is None else value * scale + words.BEATS_OFFSET * in_beats

    until_beats = step.until in (Until.HEART_RATE_BELOW, Until.HEART_RATE_ABOVE) and not step.amount_is_percent
    aims_at_beats = step.target == Target.HEART_RATE and not step.target_is_percent
    scale = words.SPEED_SCALE if step.target == Target.SPEED else 1
    return {
        "wkt_step_name": step.name,
        "intensity": step.intensity,
        "duration_type": step.until,
        "duration_value": raw(step.amount, words.AMOUNT_SCALES.get(step.until, 1), until_beats),
        "target_type": step.target,
        "target_value": step.zone or 0,
        "custom_target_value_low": raw(step.low, scale, aims_at_beats),
        "custom_target_value_high": raw(step.high, scale, aims_at_beats),
    }
