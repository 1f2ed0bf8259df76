"""Courses and workouts. An upload replaces the unit's whole set, so those of the archive are merged into it."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import count

from ...link.ids import Pid
from ...protocols.fitness import of_course
from ...protocols.records import Record, Store, grouped, readable
from ...protocols.transfers import PARTS
from ...upload.plan import Plan
from ...upload.whole_sets import unit_limits
from .items import add, is_wanted, value_of

_Set = dict[str, Store]
"""The records of each course or workout, by its name in capitals."""


def plan_workouts(plan: Plan, stored: Store) -> None:
    held = _set_on_unit(plan, "workouts", _workouts(plan.store))
    if held is not None:
        _merge(plan, "workouts", held, [_with_days_of(held, one) for one in _workouts(stored)], lambda one, _: one)


def plan_courses(plan: Plan, stored: Store) -> None:
    held = _set_on_unit(plan, "courses", _courses(plan.store))
    if held is not None:
        _merge(plan, "courses", held, list(_courses(stored)), partial(_renumbered, plan, stored))


def _workouts(store: Store) -> Iterator[Store]:
    for record in readable(store["workouts"]):
        days = readable(store.get("workout_occurrences", []))
        own = [day for day in days if day.joins["workout_name"] == record.value.name]
        yield {"workouts": [record], "workout_occurrences": own}


def _courses(store: Store) -> Iterator[Store]:
    groups = grouped(readable(store.get("course_tracks", [])), Pid.COURSE_TRACK_HEADER)
    tracks = {group[0].value.number: group for group in groups if group[0].pid == Pid.COURSE_TRACK_HEADER}
    for record in readable(store["courses"]):
        yield {
            "courses": [record],
            "course_laps": of_course(store, "course_laps", record.joins["index"]),
            "course_tracks": tracks.get(record.joins["track_index"], []),
            "course_points": of_course(store, "course_points", record.joins["index"]),
        }


def _key(records: Store) -> str:
    name: str = next(iter(records.values()))[0].value.name
    return name.upper()


def _set_on_unit(plan: Plan, kind: str, members: Iterator[Store]) -> _Set | None:
    """None if the unit's own could not safely be sent back."""
    held = {_key(records): records for records in members}
    if any(record.fault for name in PARTS[kind] for record in plan.store.get(name, [])):
        plan.note(kind, "", "omitted", "those on the unit cannot all be read, and an upload would replace them")
    elif len(held) < len(plan.store[kind]):
        plan.note(kind, "", "omitted", "the unit has two of one name, and sending both back could corrupt it")
    else:
        return held
    return None


def _merge(plan: Plan, kind: str, held: _Set, stored: list[Store], fitted: Callable[[Store, _Set], Store]) -> None:
    merged, seen, new = dict(held), set[str](), list[str]()
    for records in stored:
        key, value = _key(records), value_of(kind, records)
        if key in seen:
            plan.note(kind, value.name, "omitted", "the archive has two of this name, and both could corrupt the unit")
            continue
        seen.add(key)
        rivals = [value_of(kind, held[key])] if key in held and not _is_stump(held[key], records) else []
        only_gains_days = kind == "workouts" and _is_same_workout(held.get(key), records) and value not in rivals
        if not (only_gains_days or is_wanted(plan, kind, value, rivals)):
            continue
        others = {name: one for name, one in merged.items() if name != key}
        if excess := _excess(plan, kind, [*others.values(), records]):
            plan.note(kind, value.name, "omitted", f"{excess}. Delete some on the unit, and restore again")
        else:
            merged[key] = fitted(records, others)
            new.append(key)
    for key, records in merged.items() if new else ():
        if key in new:
            add(plan, kind, records)
        else:
            for name, own in records.items():
                plan.staying.setdefault(name, []).extend(own)


def _is_stump(held: Store, stored: Store) -> bool:
    """An upload that broke off leaves a course with only the start of each of its lists."""
    is_start = all(records == stored[name][: len(records)] for name, records in held.items())
    return "courses" in held and is_start and len(held["course_tracks"]) < len(stored["course_tracks"])


def _is_same_workout(held: Store | None, stored: Store) -> bool:
    return bool(held and held["workouts"][0].value == stored["workouts"][0].value)


def _with_days_of(held: _Set, stored: Store) -> Store:
    """A workout that the unit has keeps its days there, and gains those of the archive."""
    if not _is_same_workout(held.get(_key(stored)), stored):
        return stored
    days = held[_key(stored)]["workout_occurrences"]
    more = [day for day in stored["workout_occurrences"] if day.value not in [own.value for own in days]]
    return {**stored, "workout_occurrences": [*days, *more]}


def _excess(plan: Plan, kind: str, members: list[Store]) -> str:
    """How such a set would pass the unit's limits, if it would."""
    used = Counter(record.pid for one in members for records in one.values() for record in records)
    if not (limits := unit_limits(plan, f"{kind.removesuffix('s')}_limits")):
        return ""
    if kind == "courses":
        needs = {
            "courses": (used[Pid.COURSE], limits.courses),
            "course laps": (used[Pid.COURSE_LAP], limits.laps),
            "course points": (used[Pid.COURSE_POINT], limits.points),
            "course track points": (used[Pid.COURSE_TRACK_POINT], limits.track_points),
        }
    else:
        unscheduled = sum(not one["workout_occurrences"] for one in members)
        needs = {
            "workouts": (used[Pid.WORKOUT], limits.workouts),
            "unscheduled workouts": (unscheduled, limits.unscheduled_workouts),
            "scheduled days": (used[Pid.WORKOUT_OCCURRENCE], limits.occurrences),
        }
    over = (f"it would make {n} {what}, and the unit holds {most}" for what, (n, most) in needs.items() if n > most)
    return next(over, "")


def _renumbered(plan: Plan, archive: Store, course: Store, others: _Set) -> Store:
    """Only an index that another course has is changed, to one that no course of the archive has either."""
    (header,), headers = course["courses"], [one["courses"][0] for one in others.values()]

    def free(join: str) -> int | None:
        own: int | None = header.joins[join]
        taken = {other.joins[join] for other in headers}
        if own is None or own not in taken:
            return own
        taken |= {other.joins.get(join) for other in archive["courses"]}
        return next(index for index in count() if index not in taken)

    def rejoined(record: Record, **joins: int | None) -> Record:
        changed = record.joins | joins
        return record if changed == record.joins else plan.codec.write(record.pid, record.value, **changed)

    index, track_index, track = free("index"), free("track_index"), course["course_tracks"]
    if track and track_index != header.joins["track_index"]:
        track = [plan.codec.write(track[0].pid, replace(track[0].value, number=track_index)), *track[1:]]
    return {
        "courses": [rejoined(header, index=index, track_index=track_index)],
        "course_laps": [rejoined(lap, course_index=index) for lap in course["course_laps"]],
        "course_tracks": track,
        "course_points": [rejoined(cue, course_index=index) for cue in course["course_points"]],
    }
