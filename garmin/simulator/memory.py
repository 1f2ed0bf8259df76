"""A unit's memory, and what it does with uploads: it overwrites, cuts and drops without a word."""

import re
from collections.abc import Callable
from dataclasses import replace

from ..link.ids import Pid
from ..model import WaypointClass
from ..protocols.records import Codec, Record, grouped, readable
from .options import Options
from .profiles import Profile

_ACTIVE_LOG = "ACTIVE LOG"
_TIME = slice(8, 12)  # In every type of track point.


class Memory:
    def __init__(
        self, profile: Profile, codec: Codec, records: dict[str, list[Record]], options: Options | None = None
    ) -> None:
        self._profile, self._codec, self._options = profile, codec, options or Options()
        self.records = {name: list[Record]() for name in codec.bindings} | records
        self.corrupted = False  # By two courses of one name; a real unit then needs a master reset.

    def store(self, name: str, records: list[Record]) -> None:
        rules: dict[str, Callable[[list[Record]], None]] = {
            "waypoints": self._store_waypoints,
            "proximity": self._store_proximity,
            "routes": self._store_routes,
            "tracks": self._store_tracks,
            "categories": self._store_categories,
        }
        if name in rules:
            rules[name](list(readable(records)))
        else:
            self.records[name] = records
        if name == "courses":
            self.corrupted |= len({record.value.name for record in readable(records)}) < len(records)

    def _store_waypoints(self, records: list[Record]) -> None:
        self._store_by_name("waypoints", records, self._profile.waypoints)

    def _store_proximity(self, records: list[Record]) -> None:
        self._store_by_name("proximity", records, self._profile.proximity)

    def _store_by_name(self, name: str, records: list[Record], capacity: int) -> None:
        held = {record.value.name if record.value else record.payload: record for record in self.records[name]}
        for record in map(self._cut, records):
            if record.value.name in held or len(held) < capacity:
                held[record.value.name] = record
        self.records[name] = list(held.values())

    def _cut(self, record: Record) -> Record:
        """A waypoint as the unit keeps it. One that needs no cutting keeps its bytes."""
        profile, point = self._profile, record.value
        name, comment = point.name[: profile.name_length].rstrip(), point.comment[: profile.comment_length].rstrip()
        if profile.capitals_only:
            name, comment = name.upper(), re.split("[a-z]", comment)[0].rstrip()
        if point.waypoint_class != WaypointClass.USER or (name, comment) == (point.name, point.comment):
            return record
        return self._codec.write(record.pid, replace(point, name=name, comment=comment), **record.joins)

    def _store_routes(self, records: list[Record]) -> None:
        held = {_route_key(group): group for group in grouped(self.records["routes"], Pid.ROUTE_HEADER)}
        for header, *rest in grouped(records, Pid.ROUTE_HEADER):
            key = _route_key([header])
            if header.pid != Pid.ROUTE_HEADER or (key not in held and len(held) >= self._profile.routes):
                continue
            held[key] = [header, *self._route_body(rest)]
        self.records["routes"] = [record for group in held.values() for record in group]

    def _route_body(self, records: list[Record]) -> list[Record]:
        """The user's points become waypoints too. A point for which there is no room as one is lost."""
        places = [place for place, record in enumerate(records) if record.pid == Pid.ROUTE_POINT]
        end = places[: self._profile.route_points][-1] + 1 if places else 0
        body = [self._cut(record) if record.pid == Pid.ROUTE_POINT else record for record in records[:end]]
        own = [one for one in body if one.pid == Pid.ROUTE_POINT and one.value.waypoint_class == WaypointClass.USER]
        self._store_waypoints([replace(record, pid=Pid.WAYPOINT) for record in own])
        stored = {record.value.name for record in readable(self.records["waypoints"])}
        lost = [record for record in own if record.value.name not in stored]
        return [record for record in body if record not in lost]

    def _store_tracks(self, records: list[Record]) -> None:
        profile, held = self._profile, grouped(self.records["tracks"], Pid.TRACK_HEADER)
        for group in grouped(map(self._without_time, records), Pid.TRACK_HEADER):
            header, points = _split(group)
            if not points:
                continue
            if _is_log(group):
                log = next((track for track in held if _is_log(track)), None)
                if log is None:
                    held.insert(0, log := header)
                log[len(header) :] = [*_split(log)[1], *points][-profile.log_points :]
            elif sum(not _is_log(track) for track in held) < profile.saved_tracks:
                held.append(header + points[: profile.saved_track_points])
        self.records["tracks"] = [record for group in held for record in group]

    def _without_time(self, record: Record) -> Record:
        if record.pid != Pid.TRACK_POINT:
            return record
        payload = bytearray(record.payload)
        payload[_TIME] = bytes(4)
        return Record(record.pid, bytes(payload), replace(record.value, time=None), record.joins)

    def _store_categories(self, records: list[Record]) -> None:
        """An empty name leaves its slot as it is."""
        held = self.records["categories"]
        held += [self._codec.write(Pid.CATEGORY, "")] * (min(16, len(records)) - len(held))
        for slot, record in enumerate(records[:16]):
            if record.value:
                held[slot] = record


def _route_key(group: list[Record]) -> object:
    header = group[0].value
    return getattr(header, "name", None) if getattr(header, "number", None) is None else header.number


def _split(group: list[Record]) -> tuple[list[Record], list[Record]]:
    has_header = bool(group) and group[0].pid == Pid.TRACK_HEADER
    return group[:has_header], group[has_header:]


def _is_log(group: list[Record]) -> bool:
    return all(header.value.name.startswith(_ACTIVE_LOG) for header in _split(group)[0])
