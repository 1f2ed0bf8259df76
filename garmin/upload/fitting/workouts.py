"""Fitting workouts to a unit, under names that its own leave free."""

from collections.abc import Iterator
from dataclasses import replace

from ...datatypes.workouts import MAX_STEPS
from ...errors import DataError
from ...link.ids import Pid
from ...model import Repeat, Target, Until, Workout, WorkoutStep
from ...protocols.records.fitness import workout_records
from ..names import Names
from ..plan import NO_NAME, Item, RecordPlan, concerning

_TYPE_WITHOUT_CADENCE = 1002
_ZONES = {Target.SPEED: 10, Target.HEART_RATE: 5}
# One field holds either, so a value beyond its range would be taken for the other.
_BEATS, _PERCENT = (1, 255), (0, 100)


def workout_items(plan: RecordPlan, workouts: list[Workout]) -> Iterator[Item]:
    names = Names(plan, "workouts", "Workout", plan.held.workouts)
    known = list(plan.held.workouts)  # One that comes twice, as for another day, is still one workout.
    for given in workouts:
        wanted = names.wanted(given.name)
        with concerning("workouts", given.name):
            sent = plan.codec.write(Pid.WORKOUT, _fitted(plan, given, wanted)).value
            alike = (one for one in known if plan.is_twin(sent, one))
            old = names.claim(one for one in alike if plan.fitness_names.is_variant(one.name, wanted))
            if not old and plan.options.overwrite:
                old = names.claim(names.namesakes(given.name))
            name = old.name if old else names.take_free(wanted)
            sent = replace(sent, name=name, schedule=sorted(set(given.schedule)))
            records = workout_records(sent, plan.codec)
        known = [sent, *(one for one in known if one.name != name)]
        plan.note_name("workouts", given.name, name, wanted)
        _note_losses(plan, given, sent)
        yield Item.of("workouts", records)


def _fitted(plan: RecordPlan, workout: Workout, name: str) -> Workout:
    if not 1 <= len(workout.steps) <= MAX_STEPS:
        raise DataError(f"there are {len(workout.steps)} steps, and a unit takes 1 to {MAX_STEPS}")
    steps: list[WorkoutStep | Repeat] = []
    for number, step in enumerate(workout.steps, 1):
        if isinstance(step, WorkoutStep):
            step = replace(step, name=plan.fitness_names.fit(step.name))
            if step.target == Target.CADENCE and plan.codec.type_of(Pid.WORKOUT).number == _TYPE_WITHOUT_CADENCE:
                step = replace(step, target=Target.NONE)
            _check_target(step, number)
            step = _within_range(plan, workout, step, number)
        elif not 1 <= step.first_step < number:
            raise DataError(f"step {number} repeats from step {step.first_step}, which does not come before it")
        steps.append(step)
    return replace(workout, name=name, steps=steps)


def _check_target(step: WorkoutStep, number: int) -> None:
    if step.until != Until.LAP_BUTTON and step.amount is None:
        raise DataError(f"step {number} has no amount at which it ends")
    if step.target == Target.NONE:
        return
    what, zones = step.target.name.lower().replace("_", " "), _ZONES.get(step.target, 0)
    if step.zone and not 1 <= step.zone <= zones:
        has = f"has zones 1 to {zones}" if zones else "has no such zones"
        raise DataError(f"step {number} aims at {what} zone {step.zone}, and a unit {has}")
    if not step.zone and step.high is None and step.target != Target.HEART_RATE:
        raise DataError(f"step {number} aims at a {what} with neither a zone nor an upper limit")


def _within_range(plan: RecordPlan, workout: Workout, step: WorkoutStep, number: int) -> WorkoutStep:
    def clamped(rate: float | None, is_percent: bool, *, is_upper: bool = False) -> float:
        (least, most), unit = (_PERCENT, "%") if is_percent else (_BEATS, " bpm")
        if rate is None:
            return most if is_upper else least
        if (kept := min(max(rate, least), most)) != rate:
            detail = f"step {number} has {kept:g}{unit} for {rate:g}{unit}, the nearest that a unit takes"
            plan.note("workouts", workout.name or NO_NAME, "altered", detail)
        return kept

    if step.until in (Until.HEART_RATE_BELOW, Until.HEART_RATE_ABOVE):
        step = replace(step, amount=clamped(step.amount, step.amount_is_percent))
    if step.target == Target.HEART_RATE and not step.zone:
        is_percent = step.target_is_percent
        step = replace(step, low=clamped(step.low, is_percent), high=clamped(step.high, is_percent, is_upper=True))
    return step


def _note_losses(plan: RecordPlan, given: Workout, sent: Workout) -> None:
    plan.note_losses("workouts", sent.name, given, sent)
    for step, stored in zip(given.steps, sent.steps, strict=True):
        plan.note_losses("workouts", sent.name, step, stored, "step")
    if given.schedule and not plan.codec.carries(Pid.WORKOUT_OCCURRENCE):
        plan.count_loss("workouts", sent.name, "schedule left out")
