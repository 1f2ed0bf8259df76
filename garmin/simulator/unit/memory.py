"""A unit's memory, and what it does with uploads: it overwrites, cuts and drops without a word."""

import re
import struct
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise

from ...edit.identity import ACTIVE_LOG
from ...link.ids import Pid
from ...model import WaypointClass
from ...model.position import wrapped_east
from ...protocols.records.codec import Codec, Record, grouped, readable
from ..options import Options
from ..profiles import Profile

_TIME = slice(8, 12)  # In every type of track point.
_POSITION = struct.Struct("<ii")  # At the start of each.
_NO_POSITION = 0x7FFFFFFF
_CATEGORY_SLOTS = 16
_TYPES_WITH_MAP_CLASSES = (108, 109, 110)


class Memory:
    def __init__(self, profile: Profile, codec: Codec, records: dict[str, list[Record]], options: Options) -> None:
        self._profile, self._codec, self._options = profile, codec, options
        self.records = {name: list[Record]() for name in codec.bindings} | records
        if "tracks" in records:
            self.records["tracks"] = list(map(self._as_track_keeps, records["tracks"]))
        self.corrupted = False  # By two courses of one name; a real unit then needs a master reset.

    def store(self, name: str, records: list[Record]) -> None:
        rules: dict[str, Callable[[list[Record]], None]] = {
            "waypoints": partial(self._store_by_name, "waypoints"),
            "proximity": partial(self._store_by_name, "proximity"),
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

    def _store_by_name(self, name: str, records: list[Record]) -> None:
        capacity = self._profile.waypoints if name == "waypoints" else self._profile.proximity
        held = {record.value.name if record.value else record.payload: record for record in self.records[name]}
        for record in map(self._cut, records):
            if record.value.name in held or len(held) < capacity:
                held[record.value.name] = record
        self.records[name] = list(held.values())

    def _cut(self, record: Record) -> Record:
        """A waypoint as the unit keeps it. One that needs no cutting keeps its bytes."""
        profile, point = self._profile, record.value
        name = point.name[: self._options.name_length or profile.name_length].rstrip()
        comment = point.comment[: profile.comment_length].rstrip()
        if profile.capitals_only:
            name, comment = name.upper(), re.split("[a-z]", comment)[0].rstrip()
        kept = {"name": name, "comment": comment}
        if self._options.class_rules and self._has_map_classes(record):
            kept.update(facility="", city="", address="", cross_road="")
        if point.waypoint_class != WaypointClass.USER or all(getattr(point, key) == kept[key] for key in kept):
            return record
        return self._codec.write(record.pid, replace(point, **kept), **record.joins)

    def _has_map_classes(self, record: Record) -> bool:
        return self._codec.number_of(record.pid) in _TYPES_WITH_MAP_CLASSES

    def _becomes_waypoint(self, point: Record) -> bool:
        is_users_own = point.value.waypoint_class == WaypointClass.USER
        return is_users_own or (self._has_map_classes(point) and not self._options.map_points)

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
        own = [one for one in body if one.pid == Pid.ROUTE_POINT and self._becomes_waypoint(one)]
        self._store_by_name("waypoints", [replace(record, pid=Pid.WAYPOINT) for record in own])
        stored = {record.value.name for record in readable(self.records["waypoints"])}
        lost = [record for record in own if record.value.name not in stored]
        return [record for record in body if record not in lost]

    def _store_tracks(self, records: list[Record]) -> None:
        profile, held = self._profile, grouped(self.records["tracks"], Pid.TRACK_HEADER)
        for group in grouped((self._without_time(self._as_track_keeps(one)) for one in records), Pid.TRACK_HEADER):
            header, points = _split(group)
            if self._options.merges_points:
                points = _merged(points)
            if not points:
                continue
            if _is_log(group):
                log = next((track for track in held if _is_log(track)), None)
                if log is None:
                    log = header
                    held.insert(0, log)
                log[len(header) :] = [*_split(log)[1], *points][-profile.log_points :]
            elif sum(not _is_log(track) for track in held) < profile.saved_tracks:
                held.append(header + points[: profile.saved_track_points])
        self.records["tracks"] = [record for group in held for record in group]

    def _as_track_keeps(self, record: Record) -> Record:
        """A header with its name cut, or a point on the unit's grid."""
        grid, length = self._options.track_grid, self._options.track_name_length
        if record.fault:
            return record
        if record.pid == Pid.TRACK_HEADER:
            name = record.value.name[:length].rstrip()
            is_cut = length and name != record.value.name and not _is_log([record])
            return self._codec.write(record.pid, replace(record.value, name=name)) if is_cut else record
        position = _POSITION.unpack_from(record.payload)
        if not grid or _NO_POSITION in position:
            return record
        shifted = (number if self._options.truncates else number + grid // 2 for number in position)
        north, east = (number - number % grid for number in shifted)
        start = _POSITION.pack(north, wrapped_east(east))
        return self._codec.read(record.pid, start + record.payload[_POSITION.size :])

    def _without_time(self, record: Record) -> Record:
        if record.pid != Pid.TRACK_POINT:
            return record
        payload = bytearray(record.payload)
        payload[_TIME] = bytes(4)
        return Record(record.pid, bytes(payload), replace(record.value, time=None), record.joins)

    def _store_categories(self, records: list[Record]) -> None:
        """An empty name leaves its slot as it is."""
        held = self.records["categories"]
        held += [self._codec.write(Pid.CATEGORY, "")] * (min(_CATEGORY_SLOTS, len(records)) - len(held))
        for slot, record in enumerate(records[:_CATEGORY_SLOTS]):
            if record.value:
                held[slot] = record


def _merged(points: list[Record]) -> list[Record]:
    """Without those that stay on the spot of the point before, within a segment."""
    kept = points[:1]
    for before, point in pairwise(points):
        if point.joins.get("starts_segment") or before.value.position != point.value.position:
            kept.append(point)
    return kept


def _route_key(group: list[Record]) -> object:
    """Its number or, if routes have none, its name."""
    header = group[0].value
    return getattr(header, "name", None) if getattr(header, "number", None) is None else header.number


def _split(group: list[Record]) -> tuple[list[Record], list[Record]]:
    """A track's header, if it has one, and its points."""
    if group and group[0].pid == Pid.TRACK_HEADER:
        return group[:1], group[1:]
    return [], group


def _is_log(group: list[Record]) -> bool:
    return all(header.value.name.startswith(ACTIVE_LOG) for header in _split(group)[0])
