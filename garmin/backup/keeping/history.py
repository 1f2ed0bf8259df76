"""How one backup of a unit stands to another: the same, contained in it, or after a loss of memory."""

import struct
from collections import Counter
from collections.abc import Hashable, Iterator

from ... import datatypes
from ...edit.identity import is_log
from ...link.ids import Packet, Pid
from ...model import Track
from ...protocols.records import Record
from ..archive.files import DriveArchive
from ..archive.records import HEADERS, Archive
from . import drive_history as of_drives

NOT_THE_OWNERS = ("almanac", "workout_limits", "course_limits")
_ALWAYS_THERE = (*NOT_THE_OWNERS, "categories", "profile", "icons")  # Even after a reset.
_POINT_START = struct.Struct("<8sI")  # Every type of track point starts with its position and time.
_NO_POSITION, _NO_TIMES = bytes.fromhex("ffffff7f" * 2), (0, 0x7FFFFFFF, 0xFFFFFFFF)
_LASTING = ("waypoints", "routes", "tracks", "proximity", "workouts", "courses", "laps", "flights")


def is_same_unit(one: Archive, other: Archive) -> bool:
    """A unit that has both a drive and the protocol shows other things on each, so it counts as two."""
    return type(one) is type(other) and (one.info.product_id, one.unit_id) == (other.info.product_id, other.unit_id)


def is_unchanged(old: Archive, new: Archive) -> bool:
    if isinstance(old, DriveArchive) and isinstance(new, DriveArchive):
        return of_drives.is_unchanged(old, new)

    def reading(archive: Archive) -> object:
        return archive.info.capabilities, archive.contents.manifest.encoding, archive.contents.manifest.rollover.eras

    kinds = [kind for kind in new.contents.packets if kind not in NOT_THE_OWNERS]
    same = all(kind in old.contents.packets and _unpadded(old, kind) == _unpadded(new, kind) for kind in kinds)
    return same and reading(old) == reading(new) and new.map in (None, old.map) and not (old.gaps or new.gaps)


def is_contained(old: Archive, new: Archive) -> bool:
    if isinstance(old, DriveArchive) and isinstance(new, DriveArchive):
        return of_drives.is_contained(old, new)
    kinds = [kind for kind in old.contents.packets if kind not in NOT_THE_OWNERS]
    return all(set(_unpadded(old, kind)) <= set(_unpadded(new, kind)) for kind in kinds) and old.map in (None, new.map)


def loss(old: Archive, new: Archive) -> str:
    """How the unit has lost most of its data, if it has. The track log does not count: clearing it is routine."""
    kinds = [kind for kind in new.contents.packets if kind in old.contents.packets]
    before, after = (Counter(_lasting_items(archive, kinds)) for archive in (old, new))
    if (gone := (before - after).total()) * 2 > before.total():
        return f"{gone} of {before.total()} waypoints, routes and other entries are gone"
    had, has = (_lasting_records(archive, kinds) for archive in (old, new))
    return f"it holds {has} records beside its log, and held {had}" if has * 2 < had else ""


def logged(archive: Archive) -> set[Hashable]:
    """The places and the minutes in the track log."""
    if isinstance(archive, DriveArchive):  # Its log may since have become a saved or an archived track.
        return set(archive.files.inventory.track_hours)
    return set().union(*_log_points(archive))


def is_log_cleared(old: Archive, later: set[Hashable]) -> bool:
    """Whether most of an archive's log is missing from what was logged later. A log that wraps loses only a little."""
    points = _log_points(old)
    return sum(map(later.isdisjoint, points)) * 2 > len(points)


def _log_points(archive: Archive) -> list[set[Hashable]]:
    """A point is known by its place or its minute: a restore costs it the time, and indoors a watch has no place."""
    if isinstance(archive, DriveArchive):
        return [{hour} for hour in archive.files.inventory.log_hours]
    points = []
    for pid, payload in _log(archive):
        if pid == Pid.TRACK_POINT and len(payload) >= _POINT_START.size:
            position, time = _POINT_START.unpack_from(payload)
            points.append({position, None if time in _NO_TIMES else time // 60} - {_NO_POSITION, None})
    return points


def held_kinds(archive: Archive) -> set[str]:
    return {kind for kind, count in archive.counts.items() if count}


def _lasting_records(archive: Archive, kinds: list[str]) -> int:
    if isinstance(archive, DriveArchive):
        return archive.files.inventory.records
    total = sum(len(archive.contents.packets[kind]) for kind in kinds if kind not in _ALWAYS_THERE)
    return total - len(_log(archive)) if "tracks" in kinds else total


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


def is_blank(archive: Archive) -> bool:
    """As after a reset."""
    return not any(_lasting_items(archive, list(archive.contents.packets)))


def _lasting_items(archive: Archive, kinds: list[str]) -> Iterator[Hashable]:
    """The log is none: a unit starts one as soon as it has a fix, and owners clear it."""
    if isinstance(archive, DriveArchive):
        yield from archive.files.inventory.lasting
    for kind in (kind for kind in kinds if kind in _LASTING):
        for pid, payload in archive.contents.packets[kind]:
            if pid == HEADERS.get(kind, pid):
                record = archive.contents.codec.read(Pid(pid), payload)
                if not (isinstance(record.value, Track) and is_log(record.value)):
                    yield kind, _identity(record)


def _identity(record: Record) -> Hashable:
    """A reset unit hands out the old names again (001, 002...), so a waypoint is known by its place."""
    return getattr(record.value, "position", None) or getattr(record.value, "name", None) or record.payload


def _unpadded(archive: Archive, kind: str) -> list[Packet]:
    """Some units fill their track points up with whatever is in memory."""
    packets = archive.contents.packets.get(kind, [])
    if kind != "tracks" or not packets:
        return packets
    point = datatypes.find(archive.contents.codec.number_of(Pid.TRACK_POINT))
    size = point.layout.sizeof() if point else None
    return [Packet(pid, payload[:size] if pid == Pid.TRACK_POINT else payload) for pid, payload in packets]
