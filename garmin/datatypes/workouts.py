"""Workouts (D1002, D1008), their schedule (D1003), the athlete's profile (D1004) and the workout limits (D1005)."""

from datetime import UTC, date, datetime, time
from typing import Any

from construct import Array, Float32l, Int8ul, Int16ul, Int32ul, Padding, Sequence, Struct

from ..model import (
    Gender,
    Intensity,
    Profile,
    Repeat,
    Sport,
    SportProfile,
    Target,
    Until,
    Workout,
    WorkoutLimits,
    WorkoutStep,
    Zone,
)
from .fields import GarminTime, converted, numbered, terminated_chars
from .schema import Field, Values, datatype, part

MAX_STEPS = 20
_REPEAT = 6  # As a step's `until`.
_BEATS_OFFSET = 100  # A heart rate up to this is a percentage. Beats a minute are stored with this added.
_BY_HEART_RATE = (Until.HEART_RATE_BELOW, Until.HEART_RATE_ABOVE)

Name = terminated_chars(16)
SportByte = numbered(Int8ul, Sport)

_STEP = Struct(
    "name" / Name,
    "low" / Float32l,
    "high" / Float32l,
    "amount" / Int16ul,
    "intensity" / Int8ul,
    "until" / Int8ul,
    "target" / Int8ul,
    "zone" / Int8ul,
    Padding(2),
)
_UNUSED_STEP = {"name": "", "low": 0, "high": 0, "amount": 0, "intensity": 0, "until": 0, "target": 0, "zone": 0}


def _heart_rate(raw: float) -> tuple[float, bool]:
    """The value, and whether it is a percentage."""
    return (raw, True) if raw <= _BEATS_OFFSET else (raw - _BEATS_OFFSET, False)


def _step_from(raw: Any) -> WorkoutStep | Repeat:
    if raw.until == _REPEAT:
        return Repeat(raw.amount, raw.zone)
    step = WorkoutStep(
        name=raw.name, intensity=Intensity(raw.intensity), until=Until(raw.until), target=Target(raw.target)
    )
    if step.until in _BY_HEART_RATE:
        step.amount, step.amount_is_percent = _heart_rate(raw.amount)
    elif step.until != Until.LAP_BUTTON:
        step.amount = raw.amount
    if step.target == Target.NONE:
        return step
    if raw.zone:
        step.zone = raw.zone
    elif step.target == Target.HEART_RATE:
        (step.low, _), (step.high, step.target_is_percent) = _heart_rate(raw.low), _heart_rate(raw.high)
    else:
        step.low, step.high = raw.low, raw.high
    return step


def _step_to_wire(step: WorkoutStep | Repeat) -> Values:
    if isinstance(step, Repeat):
        return _UNUSED_STEP | {"until": _REPEAT, "amount": step.first_step, "zone": step.count}
    target_is_beats = step.target == Target.HEART_RATE and not step.target_is_percent and not step.zone
    target_offset = _BEATS_OFFSET if target_is_beats else 0
    amount_offset = _BEATS_OFFSET if step.until in _BY_HEART_RATE and not step.amount_is_percent else 0
    return {
        "name": step.name,
        "low": (step.low or 0) + target_offset,
        "high": (step.high or 0) + target_offset,
        "amount": round(step.amount or 0) + amount_offset,
        "intensity": step.intensity,
        "until": step.until,
        "target": step.target,
        "zone": step.zone or 0,
    }


# The slots past the count hold left-over memory.
Steps = converted(
    Sequence(Int32ul, Array(MAX_STEPS, _STEP)),
    lambda raw: [_step_from(step) for step in raw[1][: raw[0]]],
    lambda steps: [len(steps), [*map(_step_to_wire, steps), *[_UNUSED_STEP] * (MAX_STEPS - len(steps))]],
)
Day = converted(GarminTime, lambda at: at and at.date(), lambda day: day and datetime.combine(day, time(), UTC))

D1002 = datatype(1002, Workout, "steps" / Steps, "name" / Name, "sport" / SportByte)
D1008 = datatype(1008, Workout, *D1002.fields)  # It adds cadence as a target.
D1003 = datatype(1003, None, "workout_name" / Name, "value" / Day)


def _birth_date(parts: list[int]) -> date | None:
    try:
        return date(*parts)
    except ValueError:
        return None


def _zones(count: int, *fields: Field) -> Field:
    return converted(Array(count, part(Zone, *fields)), list, list)


_BEATS = converted(Int8ul, int, round)
_SPORT_PROFILE = part(
    SportProfile,
    "heart_rate_zones" / _zones(5, "low" / _BEATS, "high" / _BEATS, Padding(2)),
    "speed_zones" / _zones(10, "low" / Float32l, "high" / Float32l, "name" / Name),
    "gear_weight" / Float32l,
    "max_heart_rate" / Int8ul,
    Padding(3),
)
BirthDate = converted(
    Sequence(Int16ul, Int8ul, Int8ul), _birth_date, lambda day: day.timetuple()[:3] if day else [0] * 3
)

D1004 = datatype(
    1004,
    Profile,
    "running" / _SPORT_PROFILE,
    "biking" / _SPORT_PROFILE,
    "other" / _SPORT_PROFILE,
    "weight" / Float32l,
    "birth_date" / BirthDate,
    "gender" / numbered(Int8ul, Gender),
)
D1005 = datatype(1005, WorkoutLimits, "workouts" / Int32ul, "unscheduled_workouts" / Int32ul, "occurrences" / Int32ul)
