"""Planning courses and workouts. An upload replaces the unit's whole set, so the new ones are merged into it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from ..errors import DataError
from ..link.ids import Pid
from ..protocols.records.codec import Record
from ..protocols.unit.transfers import PARTS
from .plan import Item, Plan, RecordPlan
from .stored import items_in

_Set = dict[str, Item]
"""By name in capitals. Two of one name can corrupt a unit."""


def plan_set(plan: RecordPlan, items: list[Item]) -> None:
    kind = items[0].kind
    merged = {item.name.upper(): item for item in items_in(plan.store, kind)}
    if any(record.fault for name in PARTS[kind] for record in plan.store.get(name, [])):
        _refuse(plan, kind, "", "those on the unit cannot all be read, and an upload would replace them")
    elif len(merged) < len(plan.store[kind]):
        _refuse(plan, kind, "", f"the unit has two {kind} of one name, and sending both back could corrupt it")
    else:
        _merge(plan, kind, items, merged)


def _merge(plan: RecordPlan, kind: str, items: list[Item], merged: _Set) -> None:
    wanted = _wanted(plan, items, merged)
    crowded = _excess(plan, kind, (merged | wanted).values())
    if crowded and not plan.options.exact:
        raise too_many(*crowded)
    for key, item in wanted.items():
        if crowded and (excess := _excess(plan, kind, (merged | {key: item}).values())):
            detail = "it would make {} {}, and the unit holds {}. Delete some on the unit, and restore again"
            plan.note(kind, item.name, "omitted", detail.format(*excess))
            continue
        merged.pop(key, None)
        merged[key] = _renumbered(plan, item, merged, items) if kind == "courses" else item
        plan.add(merged[key])
    plan.staying += [item for item in merged.values() if not any(item is new for new in plan.items)]


def too_many(needed: int, what: str, limit: int) -> DataError:
    return DataError(
        f"Nothing was sent: with those on the unit there would be {needed} {what}, and it holds {limit}. "
        "Delete some on the unit, or send fewer."
    )


def _refuse(plan: Plan, kind: str, name: str, reason: str) -> None:
    """A restore gives back all else that it can."""
    if not plan.options.exact:
        raise DataError(f"Nothing was sent: {reason}. Rename or delete one on the unit.")
    plan.note(kind, name, "omitted", reason)


def _wanted(plan: Plan, items: list[Item], held: _Set) -> _Set:
    """The items that are to be sent, being new or replacing the unit's own."""
    wanted: _Set = {}
    seen = set()
    for item in items:
        key = item.name.upper()
        rival = wanted.get(key) or held.get(key)
        is_workout = item.kind == "workouts"
        if rival and is_workout and replace(item.value, schedule=rival.value.schedule) == rival.value:
            # The same workout keeps its days, and gains the new ones.
            new = [day for day in item.records["workout_occurrences"] if day.value not in rival.value.schedule]
            days = [*rival.records["workout_occurrences"], *new]
            if new:
                wanted[key] = Item.of("workouts", {**item.records, "workout_occurrences": days})
            else:
                plan.report.unchanged["workouts"] += 1
        elif key in seen:
            _refuse(plan, item.kind, item.name, "there are two of this name, and both could corrupt the unit")
        elif plan.should_send(item, [rival.value] if rival and not _is_beginning_of(rival, item) else []):
            wanted[key] = item
        seen.add(key)
    return wanted


def _is_beginning_of(held: Item, given: Item) -> bool:
    """An upload that broke off leaves a course with only the start of each of its lists."""
    ours, theirs = given.records, held.records
    is_start = all(records == ours[name][: len(records)] for name, records in theirs.items())
    return held.kind == "courses" and is_start and len(theirs["course_tracks"]) < len(ours["course_tracks"])


def _excess(plan: RecordPlan, kind: str, members: Iterable[Item]) -> tuple[int, str, int] | None:
    """The first limit that such a set would pass: how many it needs, of what, and how many the unit holds."""
    if not (limits := plan.reported_limits(kind)):
        return None
    stores = [item.records for item in members]
    used = Counter(record.pid for store in stores for records in store.values() for record in records)
    if kind == "courses":
        needs = [
            (used[Pid.COURSE], "courses", limits.courses),
            (used[Pid.COURSE_LAP], "course laps", limits.laps),
            (used[Pid.COURSE_POINT], "course points", limits.points),
            (used[Pid.COURSE_TRACK_POINT], "course track points", limits.track_points),
        ]
    else:
        unscheduled = sum(not store["workout_occurrences"] for store in stores)
        needs = [
            (used[Pid.WORKOUT], "workouts", limits.workouts),
            (unscheduled, "unscheduled workouts", limits.unscheduled_workouts),
            (used[Pid.WORKOUT_OCCURRENCE], "scheduled days", limits.occurrences),
        ]
    return next(((needed, what, most) for needed, what, most in needs if needed > most), None)


def _renumbered(plan: RecordPlan, course: Item, others: _Set, given: list[Item]) -> Item:
    """Only an index that another course has is changed, to one that none of the given courses has either."""
    (header,) = course.records["courses"]

    def free(join: str) -> int | None:
        own: int | None = header.joins[join]
        taken = {one.records["courses"][0].joins[join] for one in others.values()}
        if own is None or own not in taken:
            return own
        taken |= {one.records["courses"][0].joins[join] for one in given}
        return next(index for index in count() if index not in taken)

    def rejoined(record: Record, **joins: int | None) -> Record:
        changed = record.joins | joins
        return record if changed == record.joins else plan.codec.write(record.pid, record.value, **changed)

    index, track_index, track = free("index"), free("track_index"), course.records["course_tracks"]
    if track and track_index != header.joins["track_index"]:
        track = [plan.codec.write(track[0].pid, replace(track[0].value, number=track_index)), *track[1:]]
    records = {"courses": [rejoined(header, index=index, track_index=track_index)], "course_tracks": track}
    for name in ("course_laps", "course_points"):
        records[name] = [rejoined(part, course_index=index) for part in course.records[name]]
    return replace(course, records=records)
