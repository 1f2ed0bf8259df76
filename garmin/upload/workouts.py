"""Planning the upload of workouts and their schedule, merged with those on the unit."""

from dataclasses import replace
from functools import partial

from ..datatypes.workouts import MAX_STEPS
from ..errors import DataError
from ..link.ids import Pid
from ..model import Collection, Repeat, Target, Workout, WorkoutStep
from ..protocols.fitness import workout_records
from .comparing import NOT_STORED, Fault
from .plan import Item, Plan, concerning
from .whole_sets import NAME_LENGTH, check_room, fitness_alphabet, require_distinct, unit_limits

_TYPE_WITHOUT_CADENCE = 1002


def plan_workouts(plan: Plan, workouts: list[Workout]) -> None:
    names = fitness_alphabet(plan, NAME_LENGTH)
    merged = {workout.name.upper(): workout for workout in plan.held.workouts}
    changed: set[str] = set()
    for given in workouts:
        wanted = names.name(given.name, "Workout")
        with concerning("workouts", given.name):
            sent = plan.codec.write(Pid.WORKOUT, _fitted(plan, given, wanted)).value
        twins = (held for held in merged.values() if (held.steps, held.sport) == (sent.steps, sent.sport))
        twin = next((held for held in twins if names.is_variant(held.name, wanted)), None)
        name = twin.name if twin else _free_name(plan, wanted, merged, changed)
        days = sorted({*given.schedule, *(twin.schedule if twin else [])})
        days = days if plan.codec.carries(Pid.WORKOUT_OCCURRENCE) else []
        plan.note_name("workouts", given.name, name, wanted)
        _note_losses(plan, given, replace(sent, name=name))
        if twin and set(days) == set(twin.schedule):
            plan.report.unchanged["workouts"] += 1
        else:
            merged[name.upper()] = replace(sent, name=name, schedule=days)
            changed.add(name.upper())
    if changed:
        _check_limits(plan, list(merged.values()))
        _keep_others(plan, changed)
    for workout in (workout for key, workout in merged.items() if key in changed):
        with concerning("workouts", workout.name):
            plan.add(Item("workouts", workout.name, workout_records(workout, plan.codec), partial(_check, workout)))


def _free_name(plan: Plan, wanted: str, merged: dict[str, Workout], changed: set[str]) -> str:
    if plan.options.overwrite and wanted.upper() in merged.keys() - changed:
        plan.note("workouts", wanted, "replaced", "the unit had another workout of this name")
        return wanted
    return fitness_alphabet(plan, NAME_LENGTH).first_free(wanted, merged)


def _fitted(plan: Plan, workout: Workout, name: str) -> Workout:
    if not 1 <= len(workout.steps) <= MAX_STEPS:
        raise DataError(f"there are {len(workout.steps)} steps, and a unit takes 1 to {MAX_STEPS}")
    steps: list[WorkoutStep | Repeat] = []
    for number, step in enumerate(workout.steps, 1):
        if isinstance(step, WorkoutStep):
            step = replace(step, name=fitness_alphabet(plan, NAME_LENGTH).fit(step.name))
            if step.target == Target.CADENCE and plan.codec.type_of(Pid.WORKOUT).number == _TYPE_WITHOUT_CADENCE:
                step = replace(step, target=Target.NONE)
        elif not 1 <= step.first_step < number:
            raise DataError(f"step {number} repeats from step {step.first_step}, which does not come before it")
        steps.append(step)
    return replace(workout, name=name, steps=steps)


def _note_losses(plan: Plan, given: Workout, sent: Workout) -> None:
    plan.note_losses("workouts", sent.name, given, sent)
    for step, stored in zip(given.steps, sent.steps, strict=True):
        plan.note_losses("workouts", sent.name, step, stored, "step")
    if given.schedule and not plan.codec.carries(Pid.WORKOUT_OCCURRENCE):
        plan.count_loss("workouts", sent.name, "schedule left out")


def _check_limits(plan: Plan, workouts: list[Workout]) -> None:
    if limits := unit_limits(plan, "workout_limits"):
        check_room("workouts", len(workouts), limits.workouts)
        check_room("unscheduled workouts", sum(not one.schedule for one in workouts), limits.unscheduled_workouts)
        check_room("scheduled days", sum(len(one.schedule) for one in workouts), limits.occurrences)


def _keep_others(plan: Plan, changed: set[str]) -> None:
    require_distinct("workouts", [workout.name for workout in plan.held.workouts])
    staying = [record for record in plan.store["workouts"] if record.value.name.upper() not in changed]
    names = {record.value.name for record in staying}
    plan.staying["workouts"] = staying
    if "workout_occurrences" in plan.store:
        days = plan.store["workout_occurrences"]
        plan.staying["workout_occurrences"] = [day for day in days if day.joins["workout_name"] in names]


def _check(sent: Workout, after: Collection) -> Fault | None:
    found = [workout for workout in after.workouts if workout.name == sent.name]
    if not found:
        return NOT_STORED
    same = (found[0].steps, set(found[0].schedule)) == (sent.steps, set(sent.schedule))
    return None if same else ("dropped", "the unit holds it with other steps or days")
