"""Comparing archives with each other, with files and with what a unit holds."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from ..edit.differences import Change, changes
from ..errors import TransferError
from ..formats import FORMATS, DateOrder, Place, read_opened, table
from ..formats.common.signature import is_archive
from ..formats.common.source import open_source
from ..messages.words import counted, listed
from ..model import KINDS, Collection
from ..protocols.download import check_kinds
from .archive import Archive, partial_notice
from .container import as_format, unpack
from .history import is_same_unit

log = logging.getLogger(__name__)


@dataclass
class Verification:
    archive: Archive
    changes: list[Change] | None = None  # From the archive to the unit. None: no unit was asked.
    notices: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return not (self.changes or self.archive.gaps)


@dataclass
class _Side:
    data: Collection
    kinds: set[str]  # Those that it can tell anything about.
    archive: Archive | None = None
    format: str = "json"


def diff(
    old: Place | Archive | Collection,
    new: Place | Archive | Collection,
    *only: str,
    format: str | None = None,
    encoding: str | None = None,
    date_order: DateOrder | None = None,
    competitor: str | None = None,
) -> list[Change]:
    """What changed from one archive, file or Collection to another. The almanac counts only if `only` names it.

    The keywords are those of `garmin.read`.
    """
    check_kinds(only)
    one, other = (
        _side(source, format, encoding=encoding, date_order=date_order, competitor=competitor) for source in (old, new)
    )
    wanted = only or [kind for kind in KINDS if kind != "almanac"]
    kinds = [kind for kind in wanted if kind in one.kinds & other.kinds]
    if apart := [kind for kind in wanted if kind not in kinds and (one.data.items(kind) or other.data.items(kind))]:
        log.warning("Not compared, since only one side can hold them: %s.", listed(apart))
    for side, opposite in ((one, other), (other, one)):
        if side.archive and opposite.format != "json":
            side.data = as_format(side.data, opposite.format)
    found = changes(one.data, other.data, kinds)
    if not (found or one.archive or other.archive) and one.data.only(kinds) != other.data.only(kinds):
        log.warning("The two differ only in order, by rounding, or in a format's extras, which are not compared.")
    if one.archive and other.archive and not only:
        found += _beyond_the_model(one.archive, other.archive)
    return found


def _side(source: Place | Archive | Collection, format: str | None, **options: Any) -> _Side:
    if isinstance(source, Collection):
        return _Side(source, set(KINDS))
    if not isinstance(source, Archive):
        with open_source(source, **options) as opened:
            if not is_archive(opened):
                name = (table.named(format) if format else table.by_content(opened)).name
                data = read_opened(opened, name)
                return _Side(data, {*FORMATS[name].holds, *data.counts()}, format=name)
            source = unpack(opened)
    return _Side(source.read(encoding=options["encoding"]), set(source.contents.kinds), source)


def checked(archive: Archive) -> Verification:
    return Verification(archive, notices=[partial_notice(archive)] if archive.gaps else [])


def compared(archive: Archive, unit: Archive) -> Verification:
    """`unit` is a backup of the unit as it is now."""
    result = checked(archive)
    if unit.gaps:
        raise TransferError(f"The unit could not be compared with the archive. {next(iter(unit.gaps.values()))}")
    if not is_same_unit(archive, unit):
        result.notices.append(f"The archive is of {_who(archive)}, and this is {_who(unit)}.")
    # A clock that was set since, or an option left off, must not make every date and name differ.
    ours, theirs = archive.contents, unit.contents
    theirs = replace(theirs, manifest=replace(theirs.manifest, rollover=ours.manifest.rollover))
    old, new = (one.data(theirs.manifest.encoding or ours.manifest.encoding) for one in (ours, theirs))
    if untimed := _forget_times(old, new):
        lost = counted(untimed, "track point")
        result.notices.append(f"The unit has no times for {lost}, as after any restore. The archive has them.")
    if apart := [kind for kind in old.counts() if kind not in theirs.kinds]:
        result.notices.append(f"Not compared, since the unit does not offer them on this connection: {listed(apart)}.")
    kinds = [kind for kind in ours.kinds if kind != "almanac" and kind in theirs.kinds]
    result.changes = [*changes(old, new, kinds), *_beyond_the_model(archive, unit)]
    return result


def _who(archive: Archive) -> str:
    return f"the {archive.info.model} with id {archive.unit_id}" if archive.unit_id else f"the {archive.info.model}"


def _forget_times(old: Collection, new: Collection) -> int:
    """Units discard the times of uploaded track points, so their lack is no difference that could be mended."""
    points = [point for track in new.tracks for point in track.points]
    timed = {(point.position, point.time) for point in points}
    untimed = {point.position for point in points if not point.time}
    restored = [
        point
        for track in old.tracks
        for point in track.points
        if point.time and point.position in untimed and (point.position, point.time) not in timed
    ]
    for point in restored:
        point.time = None
    return len(restored)


def _beyond_the_model(old: Archive, new: Archive) -> Iterator[Change]:
    """What can be compared only as bytes."""
    for kind in (kind for kind in old.contents.packets if kind in new.contents.packets and kind != "almanac"):
        if old.contents.packets[kind] == new.contents.packets[kind]:
            continue
        before, after = (_opaque(archive, kind) for archive in (old, new))
        noun = "icon" if kind == "icons" else "unreadable record"
        if gone := len(before - after):
            yield Change("removed", kind, "", counted(gone, noun))
        if come := len(after - before):
            yield Change("added", kind, "", counted(come, noun))
    if old.map is not None and new.map is not None and old.map != new.map:
        yield Change("changed", "map", "", f"{len(old.map)} bytes -> {len(new.map)} bytes")


def _opaque(archive: Archive, kind: str) -> set[bytes]:
    if kind == "icons":
        return {packet.payload for packet in archive.contents.packets[kind]}
    return {record.payload for record in archive.contents.records(kind, archive.contents.codec) if record.fault}
