"""Fitting workouts to a unit, under names that its own leave free."""

from collections.abc import Iterator
from dataclasses import replace

from ...datatypes.workouts import MAX_STEPS
from ...errors import DataError
from ...link.ids import Pid
from ...model import Repeat, Target, Workout, WorkoutStep
from ...protocols.fitness import workout_records
from ..plan import Item, RecordPlan, concerning
from ..text import Names

_TYPE_WITHOUT_CADENCE = 1002


def workout_items(plan: RecordPlan, workouts: list[Workout]) -> Iterator[Item]:
    names = Names(plan.fitness_names, "Workout", plan.held.workouts)
    known = list(plan.held.workouts)  # One that comes twice, as for another day, is still one workout.
    for given in workouts:
        wanted = names.wanted(given.name)
        with concerning("workouts", given.name):
            sent = plan.codec.write(Pid.WORKOUT, _fitted(plan, given, wanted)).value
            alike = (one for one in known if (one.steps, one.sport) == (sent.steps, sent.sport))
            old = names.claim(one for one in alike if plan.fitness_names.is_variant(one.name, wanted))
            old = old or names.claim(names.namesakes(given.name) if plan.options.overwrite else [])
            name = old.name if old else names.free(wanted)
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
        elif not 1 <= step.first_step < number:
            raise DataError(f"step {number} repeats from step {step.first_step}, which does not come before it")
        steps.append(step)
    return replace(workout, name=name, steps=steps)


def _note_losses(plan: RecordPlan, given: Workout, sent: Workout) -> None:
    plan.note_losses("workouts", sent.name, given, sent)
    for step, stored in zip(given.steps, sent.steps, strict=True):
        plan.note_losses("workouts", sent.name, step, stored, "step")
    if given.schedule and not plan.codec.carries(Pid.WORKOUT_OCCURRENCE):
        plan.count_loss("workouts", sent.name, "schedule left out")
