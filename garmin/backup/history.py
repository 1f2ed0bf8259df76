"""How one backup of a unit stands to another: the same, contained in it, or after a loss of memory."""

from collections import Counter
from collections.abc import Hashable, Iterator

from .. import datatypes
from ..link.ids import Packet, Pid
from ..model import Track
from ..protocols.records import Record
from ..upload.tracks import ACTIVE_LOG
from .archive import HEADERS, Archive

_NOT_THE_OWNERS = ("almanac", "workout_limits", "course_limits")
_ALWAYS_THERE = (*_NOT_THE_OWNERS, "categories", "profile", "icons")  # Even after a reset.
_LASTING = ("waypoints", "routes", "tracks", "proximity", "workouts", "courses", "laps", "flights")


def is_same_unit(one: Archive, other: Archive) -> bool:
    return (one.info.product_id, one.unit_id) == (other.info.product_id, other.unit_id)


def is_unchanged(old: Archive, new: Archive) -> bool:
    def reading(archive: Archive) -> object:
        return archive.info.capabilities, archive.contents.manifest.encoding, archive.contents.manifest.rollover.eras

    kinds = [kind for kind in new.contents.packets if kind not in _NOT_THE_OWNERS]
    same = all(kind in old.contents.packets and _unpadded(old, kind) == _unpadded(new, kind) for kind in kinds)
    return same and reading(old) == reading(new) and new.map in (None, old.map) and not (old.gaps or new.gaps)


def is_contained(old: Archive, new: Archive) -> bool:
    kinds = [kind for kind in old.contents.packets if kind not in _NOT_THE_OWNERS]
    return all(set(_unpadded(old, kind)) <= set(_unpadded(new, kind)) for kind in kinds) and old.map in (None, new.map)


def loss(old: Archive, new: Archive) -> str:
    """How the unit has lost most of its data, if it has.

    A log refills by itself and would hide the loss within days, so the things that last are also looked for singly.
    """
    kinds = [kind for kind in new.contents.packets if kind in old.contents.packets]
    before, after = (Counter(_lasting_items(archive, kinds)) for archive in (old, new))
    if (gone := (before - after).total()) * 2 > before.total():
        return f"{gone} of {before.total()} waypoints, routes and other entries are gone"
    had, has = (
        sum(len(one.contents.packets[kind]) for kind in kinds if kind not in _ALWAYS_THERE) for one in (old, new)
    )
    return f"it holds {has} records and held {had}" if has * 2 < had else ""


def is_blank(archive: Archive) -> bool:
    """As after a reset."""
    return not any(_lasting_items(archive, list(archive.contents.packets)))


def _lasting_items(archive: Archive, kinds: list[str]) -> Iterator[Hashable]:
    """The log is none: a unit starts one as soon as it has a fix, and owners clear it."""
    for kind in (kind for kind in kinds if kind in _LASTING):
        for pid, payload in archive.contents.packets[kind]:
            if pid == HEADERS.get(kind, pid):
                record = archive.contents.codec.read(Pid(pid), payload)
                if not (isinstance(record.value, Track) and is_log(record.value)):
                    yield kind, _identity(record)


def is_log(track: Track) -> bool:
    return not track.name or track.name.upper().startswith(ACTIVE_LOG)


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
