"""How a later backup of a unit compares with an earlier one: unchanged, grown, or after a loss of memory.

The rules are here. `records` and `files` give them the facts, for units that speak the protocol and for drives.
"""

from collections import Counter
from collections.abc import Hashable

from ..archive.files import DriveArchive
from ..archive.records import Archive
from . import files, records


def is_same_unit(one: Archive, other: Archive) -> bool:
    """A unit that has both a drive and the protocol shows other things on each, so it counts as two."""
    return type(one) is type(other) and (one.info.product_id, one.unit_id) == (other.info.product_id, other.unit_id)


def is_unchanged(old: Archive, new: Archive) -> bool:
    if old.gaps or new.gaps:
        return False
    if isinstance(old, DriveArchive) and isinstance(new, DriveArchive):
        return files.is_unchanged(old, new)
    return records.is_unchanged(old, new)


def is_contained(old: Archive, new: Archive) -> bool:
    """Whether the new backup has all of the owner's data that the old one has."""
    if isinstance(old, DriveArchive) and isinstance(new, DriveArchive):
        return files.is_contained(old, new)
    return records.is_contained(old, new)


def held_kinds(archive: Archive) -> set[str]:
    return {kind for kind, count in archive.counts.items() if count}


def loss(old: Archive, new: Archive) -> str:
    """How the unit has lost most of its data, if it has. The track log does not count: clearing it is routine."""
    kinds = [kind for kind in new.contents.packets if kind in old.contents.packets]
    (before, had), (after, has) = _lasting(old, kinds), _lasting(new, kinds)
    if (gone := (before - after).total()) * 2 > before.total():
        return f"{gone} of {before.total()} waypoints, routes and other entries are gone"
    return f"it holds {has} records beside its log, and held {had}" if has * 2 < had else ""


def is_blank(archive: Archive) -> bool:
    """As after a reset. A log does not count, since a unit starts one as soon as it has a fix."""
    items, _ = _lasting(archive, list(archive.contents.packets))
    return not items


def _lasting(archive: Archive, kinds: list[str]) -> tuple[Counter[Hashable], int]:
    """The items other than the track log, and the number of their records."""
    if isinstance(archive, DriveArchive):
        return Counter(archive.files.inventory.lasting), archive.files.inventory.records
    return Counter(records.lasting_items(archive, kinds)), records.count_lasting(archive, kinds)


def logged(archive: Archive) -> set[Hashable]:
    """The places and times in the track log, for `is_log_cleared`."""
    if isinstance(archive, DriveArchive):  # Its log may since have become a saved or an archived track.
        return set(archive.files.inventory.track_hours)
    return set().union(*records.log_points(archive))


def is_log_cleared(old: Archive, later: set[Hashable]) -> bool:
    """Whether most of an archive's log is missing from what was logged later. A log that wraps loses only a little."""
    if isinstance(old, DriveArchive):
        missing = [hour not in later for hour in old.files.inventory.log_hours]
    else:
        missing = [later.isdisjoint(point) for point in records.log_points(old)]
    return missing.count(True) * 2 > len(missing)
