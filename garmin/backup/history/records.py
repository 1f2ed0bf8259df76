"""Comparing the backups of a unit that speaks the protocol. Track points stay raw, as a nightly run meets millions."""

import struct
from collections.abc import Hashable, Iterator

from ... import datatypes
from ...edit.identity import is_log
from ...link.ids import Packet, Pid
from ...model import Track
from ..archive.records import HEADERS, Archive

NOT_THE_OWNERS = ("almanac", "workout_limits", "course_limits")
_ALWAYS_THERE = (*NOT_THE_OWNERS, "categories", "profile", "icons")  # Even after a reset.
_POINT_START = struct.Struct("<8sI")  # Every type of track point starts with its position and time.
_NO_POSITION, _NO_TIMES = bytes.fromhex("ffffff7f" * 2), (0, 0x7FFFFFFF, 0xFFFFFFFF)
_LASTING = ("waypoints", "routes", "tracks", "proximity", "workouts", "courses", "laps", "flights")


def is_unchanged(old: Archive, new: Archive) -> bool:
    def settings(archive: Archive) -> object:
        return archive.info.capabilities, archive.contents.manifest.encoding, archive.contents.manifest.rollover.eras

    kinds = [kind for kind in new.contents.packets if kind not in NOT_THE_OWNERS]
    same = all(kind in old.contents.packets and _unpadded(old, kind) == _unpadded(new, kind) for kind in kinds)
    return same and settings(old) == settings(new) and new.map in (None, old.map)


def is_contained(old: Archive, new: Archive) -> bool:
    kinds = [kind for kind in old.contents.packets if kind not in NOT_THE_OWNERS]
    return all(set(_unpadded(old, kind)) <= set(_unpadded(new, kind)) for kind in kinds) and old.map in (None, new.map)


def lasting_items(archive: Archive, kinds: list[str]) -> Iterator[Hashable]:
    """What identifies each item of these kinds, without the track log."""
    for kind in (kind for kind in kinds if kind in _LASTING):
        for pid, payload in archive.contents.packets[kind]:
            if kind in HEADERS and pid != HEADERS[kind]:
                continue
            item = archive.contents.codec.read(Pid(pid), payload).value
            if not (isinstance(item, Track) and is_log(item)):
                # A reset unit hands out the old names again (001, 002...), so a waypoint is known by its place.
                yield kind, getattr(item, "position", None) or getattr(item, "name", None) or payload


def count_lasting(archive: Archive, kinds: list[str]) -> int:
    """How many records of these kinds a reset would erase, without the track log."""
    total = sum(len(archive.contents.packets[kind]) for kind in kinds if kind not in _ALWAYS_THERE)
    return total - len(_log(archive)) if "tracks" in kinds else total


def log_points(archive: Archive) -> Iterator[set[Hashable]]:
    """A point is known by its place or its minute: a restore costs it the time, and indoors a watch has no place."""
    for pid, payload in _log(archive):
        if pid == Pid.TRACK_POINT and len(payload) >= _POINT_START.size:
            position, time = _POINT_START.unpack_from(payload)
            yield {position, None if time in _NO_TIMES else time // 60} - {_NO_POSITION, None}


def _log(archive: Archive) -> list[Packet]:
    """The oldest units have only the log, and send no headers."""
    packets, in_log = [], True
    for packet in archive.contents.packets.get("tracks", []):
        if packet.id == Pid.TRACK_HEADER:
            track = archive.contents.codec.read(Pid.TRACK_HEADER, packet.payload).value
            in_log = not isinstance(track, Track) or is_log(track)
        if in_log:
            packets.append(packet)
    return packets


def _unpadded(archive: Archive, kind: str) -> list[Packet]:
    """Some units fill their track points up with whatever is in memory."""
    packets = archive.contents.packets.get(kind, [])
    if kind != "tracks" or not packets:
        return packets
    point = datatypes.find(archive.contents.codec.number_of(Pid.TRACK_POINT))
    size = point.layout.sizeof() if point else None
    return [Packet(pid, payload[:size] if pid == Pid.TRACK_POINT else payload) for pid, payload in packets]
