"""Checking an upload by the counts that open the unit's lists, which spares reading them over a slow line.

A count proves that each new record was stored. It says nothing of one that replaces another, or of a text that the
unit may have cut. Nor does it on a unit that may be recording, where new points can make up for lost ones. Those are
read back.
"""

from ..edit.cut_names import SHORTEST_NAME
from ..edit.identity import is_log
from ..link.exchange import Exchange
from ..link.ids import Pid
from ..model import WaypointClass
from ..protocols.lists.fetch import read_count
from ..protocols.records.codec import Record, readable
from ..protocols.session import Session
from .plan import RecordPlan

_COUNTABLE = {"waypoints", "routes", "tracks"}
_SHORT_LIST = 16  # Reading this many records takes no longer than breaking a list off.
_SHORTEST_TITLE = 13  # Every unit that names routes or tracks keeps this many letters.


def counts_agree(session: Session, plan: RecordPlan) -> Exchange[bool]:
    """False if the unit must be read back after all. The upload must have needed no retries."""
    expected = _expected_counts(plan)
    if sum(expected.values()) <= _SHORT_LIST:
        return False
    for name, count in expected.items():
        if (yield from read_count(session, name)) != count:
            return False
    return True


def _expected_counts(plan: RecordPlan) -> dict[str, int]:
    """For each list that grows. Empty if the counts would prove too little, or reading costs little, as over USB."""
    kinds = {item.kind for item in plan.items}
    if plan.options.read_back or plan.options.exact or plan.info.transport == "usb" or not kinds <= _COUNTABLE:
        return {}
    sent = [record for item in plan.items for record in item.records[item.kind]]
    if any(note.action == "replaced" for note in plan.report.notes) or _may_be_cut(plan, sent):
        return {}
    if "tracks" in kinds and any(point.time for track in plan.held.tracks if is_log(track) for point in track.points):
        return {}
    added = {kind: sum(len(item.records[kind]) for item in plan.items if item.kind == kind) for kind in sorted(kinds)}
    if plan.new_route_waypoints:
        added["waypoints"] = added.get("waypoints", 0) + plan.new_route_waypoints
    if (logs := sum(map(is_log, plan.tracks))) and plan.codec.carries(Pid.TRACK_HEADER):
        # What joins the log goes under the one header that it has.
        added["tracks"] -= logs if any(map(is_log, plan.held.tracks)) else logs - 1
    return {name: len(plan.store[name]) + count for name, count in added.items()}


def _may_be_cut(plan: RecordPlan, sent: list[Record]) -> bool:
    """Whether a text is longer than any of its sort that the unit is known to keep."""
    held = [record for records in plan.store.values() for record in readable(records) if _shows_a_limit(record)]
    points = (Pid.WAYPOINT, Pid.ROUTE_POINT)
    sorts = [
        ("name", points, SHORTEST_NAME),
        ("comment", points, 0),
        ("name", (Pid.ROUTE_HEADER,), _SHORTEST_TITLE),
        ("name", (Pid.TRACK_HEADER,), _SHORTEST_TITLE),
    ]

    def longest(records: list[Record], field: str, pids: tuple[Pid, ...]) -> int:
        return max((len(getattr(record.value, field)) for record in records if record.pid in pids), default=0)

    return any(longest(sent, field, pids) > max(kept, longest(held, field, pids)) for field, pids, kept in sorts)


def _shows_a_limit(record: Record) -> bool:
    """A point of the map, and the unit's own log, may have a longer name than the user's items can."""
    if record.pid == Pid.TRACK_HEADER:
        return not is_log(record.value)
    return record.pid != Pid.ROUTE_POINT or record.value.waypoint_class == WaypointClass.USER
