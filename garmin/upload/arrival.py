"""What reading a unit back shows: whether each item of an upload arrived, and whether its own are still there."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..edit.cut_names import CutNames
from ..edit.differences import differing, losses
from ..edit.grid import Points, Spot, spots
from ..edit.identity import Namesakes, is_log
from ..edit.lines import Log, Shortfall, rounded_like, shortfall
from ..edit.thinning import untimed
from ..messages import Message
from ..messages.words import counted, listed
from ..model import Collection, Course, Route, Track, Waypoint, WaypointClass, Workout
from ..model.position import in_semicircles
from ..protocols.records.codec import Record, Store, readable
from .plan import Item, Plan, RecordPlan
from .report import Action
from .stored import lacking

Fault = tuple[Action, str]
_NOT_STORED: Fault = ("dropped", "the unit did not store it; its memory may be full")
_ONLY_THE_UNIT_DELETES = "only the unit can delete a track"


def faults_of(plan: Plan, store: Store, after: Collection) -> list[tuple[Item, Fault]]:
    """`store` has the records that were read back, and `after` their data."""
    namesakes = {kind: Namesakes(after.items(kind)) for kind in _BY_NAME}
    cut_names = {kind: CutNames(after.items(kind)) for kind in ("waypoints", "proximity", "routes", "tracks")}
    names_at: dict[tuple[str, Spot], list[str]] = defaultdict(list)
    for kind in ("waypoints", "proximity"):
        for point in after.items(kind):
            names_at[kind, in_semicircles(point.position)].append(point.name)

    def fault_of(item: Item) -> Fault | None:
        if item.value is None:
            lost = lacking(item.records, store)
            return ("dropped", f"{counted(lost, 'record')} did not come back as sent") if lost else None
        if item.kind == "tracks" and is_log(item.value):
            return _in_log(plan, item.value, Log(after.tracks))
        if item.kind not in _BY_NAME:
            return None if _is_set(item, after) else _NOT_STORED
        check = _BY_NAME[item.kind]
        if found := namesakes[item.kind].of(item.value):
            return check(plan, item.value, found)
        if item.kind in cut_names and (found := cut_names[item.kind].twins(item.value)):
            fault = check(plan, replace(item.value, name=found[0].name), found[:1])
            return fault or ("renamed", f'the unit cut its name to "{found[0].name}"')
        if isinstance(item.value, Waypoint) and (others := names_at[item.kind, in_semicircles(item.value.position)]):
            return "dropped", f"the unit is full or renamed it; at its place it has {listed(others)}"
        if isinstance(item.value, Route | Track) and (found := cut_names[item.kind].candidates(item.value.name)):
            return check(plan, item.value, found)
        return _NOT_STORED

    return [(item, fault) for item in plan.items if (fault := fault_of(item))]


def _is_set(item: Item, after: Collection) -> bool:
    if item.kind == "categories":
        return all(name in ("", *after.categories[slot : slot + 1]) for slot, name in enumerate(item.value))
    if item.kind == "almanac":  # The receiver may have heard a newer one meanwhile, so only a lack counts.
        known = {entry.prn for entry in after.almanac if entry.week is not None}
        return all(entry.week is None or entry.prn in known for entry in item.value)
    return bool(after.profile == item.value)


def _waypoint(plan: Plan, sent: Waypoint, found: list[Waypoint]) -> Fault | None:
    stored = next((point for point in found if point.position == sent.position), None)
    if not stored:
        return _NOT_STORED
    changes = losses(sent, stored)
    return ("altered", f"the unit changed its {listed(changes)}") if changes else _inexact(plan, sent, [stored])


def _route(plan: Plan, sent: Route, found: list[Route]) -> Fault | None:
    again = Message("send it again with ", plan.overwriting)
    if fault := _line(plan, sent.points, [route.points for route in found], again):
        return fault
    own = {point.name for point in sent.points if point.waypoint_class == WaypointClass.USER}
    if renamed := sorted(own - {point.name for route in found for point in route.points}):
        return "altered", f"the unit changed the name of {listed(renamed)}"
    return _inexact(plan, sent, found)


def _saved_track(plan: Plan, sent: Track, found: list[Track]) -> Fault | None:
    if fault := _line(plan, sent.points, [track.points for track in found], _ONLY_THE_UNIT_DELETES):
        return fault
    expected = Namesakes([*plan.held.tracks, *plan.tracks]).of(sent)
    if len(found) > max(1, len(expected)):
        return "doubled", f"a bad line left a second track of this name; {_ONLY_THE_UNIT_DELETES}"
    return _inexact(plan, untimed(rounded_like(sent, found[-1])), list(map(untimed, found)))


def _in_log(plan: Plan, sent: Track, log: Log) -> Fault | None:
    expected = Log([*plan.held.tracks, *plan.tracks])
    return _verdict(plan, len(sent.points), log.shortfall(sent, expected.points), _ONLY_THE_UNIT_DELETES)


def _line(plan: Plan, sent: Points, candidates: list[Points], remedy: str) -> Fault | None:
    best = min((shortfall(sent, found) for found in candidates), key=lambda one: (one.missing, -one.doubled))
    return _verdict(plan, len(sent), best, remedy)


def _verdict(plan: Plan, size: int, found: Shortfall, remedy_for_doubles: str) -> Fault | None:
    if found.missing == size:
        return _NOT_STORED
    if found.missing:
        lack = f"the unit lacks {found.missing} of its {size} points"
        shorter = Message("; try ", plan.options.remedy("max_points", None), " or ", plan.options.remedy("split"))
        return "dropped", Message(lack, shorter) if plan.options.call == "put" else lack
    if found.doubled:
        return "doubled", Message(f"a bad line put {counted(found.doubled, 'point')} in twice; ", remedy_for_doubles)
    return None


def _workout(plan: Plan, sent: Workout, found: list[Workout]) -> Fault | None:
    same = (found[0].steps, set(found[0].schedule)) == (sent.steps, set(sent.schedule))
    return _inexact(plan, sent, found) if same else ("dropped", "the unit holds it with other steps or days")


def _course(plan: Plan, sent: Course, found: list[Course]) -> Fault | None:
    ours, theirs = ((spots(one.track.points), len(one.points), len(one.laps)) for one in (sent, found[0]))
    return _inexact(plan, sent, found) if ours == theirs else ("dropped", "the unit holds only part of it")


def _inexact(plan: Plan, sent: Any, found: list[Any]) -> Fault | None:
    """What was stored by a unit must come back the same in every detail."""
    changed = plan.options.exact and sent not in found
    return ("altered", f"the unit holds it changed ({differing(sent, found[-1])})") if changed else None


_BY_NAME: dict[str, Callable[[Plan, Any, list[Any]], Fault | None]] = {
    "waypoints": _waypoint,
    "proximity": _waypoint,
    "routes": _route,
    "tracks": _saved_track,
    "workouts": _workout,
    "courses": _course,
}


def note_findings(
    plan: RecordPlan, after: Collection, faults: list[tuple[Item, Fault]], put_back: list[Record]
) -> None:
    not_replaced = {(item.kind, item.name, "replaced") for item, (action, _) in faults if action == "dropped"}
    plan.report.notes = [one for one in plan.report.notes if (one.kind, one.name, one.action) not in not_replaced]
    for item, fault in faults:
        plan.note(item.kind, item.name, *fault)
    outcomes = {record.value.name: "so it was put back instead of the new one" for record in put_back}
    outcomes |= {record.value.name: "and it could not be put back" for record in overwritten_in(plan, after)}
    for name, outcome in outcomes.items():
        plan.note("waypoints", name, "dropped", f"the unit overwrote it by cutting a longer name, {outcome}")
    _note_losses_of_own(plan, after)
    plan.report.verified = True


def note_doubts(plan: Plan, blind_resends: int) -> None:
    for kind in ("routes", "tracks"):
        if blind_resends and plan.report.sent[kind]:
            resent = counted(blind_resends, "packet")
            plan.note(kind, "", "doubled", f"{resent} had to be sent again, so a point may be there twice; not checked")


def overwritten_in(plan: RecordPlan, after: Collection) -> list[Record]:
    """The unit's own waypoints that moved though we sent none of their name: its names are shorter than we thought."""
    sent = [record.value for item in plan.items for records in item.records.values() for record in records]
    names = {point.name.upper() for point in sent if isinstance(point, Waypoint)}
    places = {(point.name, point.position) for point in after.waypoints}
    moved = {name for name, _ in places if name.upper() not in names}
    held = readable(plan.store.get("waypoints", []))
    return [one for one in held if one.value.name in moved and (one.value.name, one.value.position) not in places]


def _note_losses_of_own(plan: Plan, after: Collection) -> None:
    """What the unit had before must still be there."""
    sent = {item.kind for item in plan.items}
    replaced = {(note.kind, note.name.upper()) for note in plan.report.notes if note.action == "replaced"}
    for kind in sent & {"waypoints", "proximity", "routes", "tracks", "workouts", "courses"}:
        names = {item.name.upper() for item in after.items(kind)}
        for item in plan.held.items(kind):
            if item.name.upper() not in names and (kind, item.name.upper()) not in replaced:
                plan.note(kind, item.name, "dropped", "the unit had it before the upload and no longer does")
    if "tracks" in sent:
        remaining = {spot for track in after.tracks for spot in spots(track.points)}
        if lost := sum(spot not in remaining for track in plan.held.tracks for spot in spots(track.points)):
            action: Action = "replaced" if plan.options.overwrite else "dropped"
            plan.note("tracks", "", action, f"the unit gave up {counted(lost, 'old point')} to make room")
