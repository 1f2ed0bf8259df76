"""Writing workouts. One that the schema cannot express is left out whole: a changed one would train something else."""

from collections.abc import Iterator

from ...model import Repeat, Sport, Until, Workout, WorkoutStep
from ...model import Target as Aim
from ..common.target import Target
from ..common.xml.safe_xml import block, inline, leaf
from . import vocabulary as words
from .markup import Names, number

_MOST_STEPS = 20
_SLOWEST = 0.001  # The schema has no speed of 0.


class _UnfitError(Exception):
    """The schema cannot express a workout. The message ends the phrase "1 workout with..."."""


def workouts(all_workouts: list[Workout], target: Target) -> Iterator[str]:
    names, step_names = Names("workout", target), Names("step", target)
    for workout in all_workouts:
        try:
            steps = _steps(workout.steps, step_names)
        except _UnfitError as reason:
            target.leave_out(1, "workout", f"{{}} with {reason}")
            continue
        yield from block(
            f'Workout Sport="{words.SPORTS.get(workout.sport, words.SPORTS[Sport.OTHER])}"',
            leaf("Name", names.unique(workout.name)),
            *(block(f'Step xsi:type="{kind}"', lines) for kind, lines in steps),
            [leaf("ScheduledOn", day.isoformat()) for day in workout.schedule],
            leaf("Notes", workout.notes),
        )


def _steps(steps: list[WorkoutStep | Repeat], names: Names) -> list[tuple[str, list[str]]]:
    """The type and the content of each outermost step. A repeat encloses the steps that it goes back over."""
    if not 0 < len(steps) <= _MOST_STEPS:
        raise _UnfitError(f"no steps or more than {_MOST_STEPS}")
    by_first_number: dict[int, tuple[str, list[str]]] = {}
    for step_id, step in enumerate(steps, 1):
        lines = [number("StepId", step_id)]
        if isinstance(step, WorkoutStep):
            intensity = leaf("Intensity", words.INTENSITIES.get(step.intensity, "Active"))
            lines += [leaf("Name", names.cut(step.name)), _duration(step), intensity, _target(step)]
            by_first_number[step_id] = "Step_t", lines
        elif step.count != 1:
            if step.first_step not in by_first_number:
                raise _UnfitError("repeats that overlap")
            lines.append(_whole("Repetitions", step.count, 2, 99))
            for first in [first for first in by_first_number if first >= step.first_step]:
                kind, inside = by_first_number.pop(first)
                lines += block(f'Child xsi:type="{kind}"', inside)
            by_first_number[step.first_step] = "Repeat_t", lines
    if not by_first_number:
        raise _UnfitError("nothing but repeats")
    return list(by_first_number.values())


def _duration(step: WorkoutStep) -> str:
    if step.until not in words.DURATIONS:
        raise _UnfitError("an unknown kind of step")
    kind, amount = words.DURATIONS[step.until]
    if step.until == Until.LAP_BUTTON:
        return f'<Duration xsi:type="{kind}"/>'
    if amount == "HeartRate":
        return inline(f'Duration xsi:type="{kind}"', _heart_rate(amount, step.amount, step.amount_is_percent))
    return inline(f'Duration xsi:type="{kind}"', _whole(amount, step.amount, 0, words.MAX_SHORT))


def _target(step: WorkoutStep) -> str:
    low, high = step.low or 0, step.high or 0
    match step.target:
        case _ if not (step.zone or low or high) or step.target == Aim.NONE:
            return '<Target xsi:type="None_t"/>'
        case Aim.SPEED if step.zone:
            return _zone("Speed", "Predefined", _whole("Number", step.zone, 1, 10))
        case Aim.SPEED:
            slowest = number("LowInMetersPerSecond", max(low, _SLOWEST))
            fastest = number("HighInMetersPerSecond", max(high, _SLOWEST))
            return _zone("Speed", "Custom", leaf("ViewAs", "Speed"), slowest, fastest)
        case Aim.HEART_RATE if step.zone:
            return _zone("HeartRate", "Predefined", _whole("Number", step.zone, 1, 5))
        case Aim.HEART_RATE:
            percent = step.target_is_percent
            return _zone("HeartRate", "Custom", _heart_rate("Low", low, percent), _heart_rate("High", high, percent))
        case Aim.CADENCE if not step.zone:
            return inline('Target xsi:type="Cadence_t"', number("Low", low), number("High", high))
    raise _UnfitError("an unknown kind of target")


def _zone(quantity: str, kind: str, *content: str) -> str:
    return inline(
        f'Target xsi:type="{quantity}_t"', inline(f'{quantity}Zone xsi:type="{kind}{quantity}Zone_t"', *content)
    )


def _heart_rate(name: str, value: float | None, is_percent: bool) -> str:
    kind, lowest, highest = (words.PERCENT, 0, 100) if is_percent else (words.BEATS, 1, words.MAX_HEART_RATE)
    return inline(f'{name} xsi:type="{kind}"', _whole("Value", value, lowest, highest))


def _whole(name: str, value: float | None, lowest: int, highest: int) -> str:
    if value is None or not lowest <= value <= highest:
        raise _UnfitError(f"a step whose <{name}> is not between {lowest} and {highest}")
    return number(name, round(value))
