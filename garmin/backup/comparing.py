"""Comparing archives with each other, with files and with what a unit holds."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from ..drive.mounted import open_drive
from ..edit.differences import Change, changes
from ..errors import PortNotFoundError, TransferError
from ..formats import DateOrder, Place, read_opened, table
from ..formats.common.signature import is_archive
from ..formats.common.source import open_source
from ..formats.common.target import path_of
from ..link.exchange import run
from ..messages.words import counted, listed
from ..model import KINDS, Collection
from ..ports.folder import FolderPort
from ..protocols.download import check_kinds
from ..upload.plan import as_stored
from .allowances import as_converted, conversion, forget_times, with_cut_names
from .archive import Archive, partial_notice
from .choosing import in_folder
from .container import as_format, unpack
from .drives.archive import DriveArchive
from .drives.capture import capture
from .drives.history import changed_files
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
    format: str = "json"  # What an archive goes through to be compared with it. JSON loses nothing.


def diff(
    old: Place | Archive | Collection,
    new: Place | Archive | Collection,
    *only: str,
    format: str | None = None,
    encoding: str | None = None,
    date_order: DateOrder | None = None,
    competitor: str | None = None,
    crs: str | None = None,
    recover: bool = False,
) -> list[Change]:
    """What changed from one archive, file or Collection to another. The almanac counts only if `only` names it.

    The keywords are those of `garmin.read`.
    """
    check_kinds(only)
    options = {"encoding": encoding, "date_order": date_order, "competitor": competitor, "crs": crs, "recover": recover}
    one, other = (_side(source, format, **options) for source in (old, new))
    wanted = only or [kind for kind in KINDS if kind != "almanac"]
    kinds = [kind for kind in wanted if kind in one.kinds & other.kinds]
    if apart := [kind for kind in wanted if kind not in kinds and (one.data.items(kind) or other.data.items(kind))]:
        log.warning("Not compared, since only one side can hold them: %s.", listed(apart))
    for side, opposite in ((one, other), (other, one)):
        if side.archive and opposite.format != "json":
            side.data = as_format(side.data, opposite.format)
    for side, unit in ((one, other), (other, one)):
        if unit.archive:
            is_foreign = not side.archive or side.archive.info.product_id != unit.archive.info.product_id
            side.data, cut = with_cut_names(side.data, unit.data, unit.archive, is_foreign)
            if cut:
                log.warning("The unit has cut %s short, which does not count.", counted(cut, "name"))
    found = changes(one.data, other.data, kinds)
    if not (found or one.archive or other.archive) and one.data.only(kinds) != other.data.only(kinds):
        log.warning("The two differ only in order, by rounding, or in a format's extras, which are not compared.")
    if one.archive and other.archive and not only:
        found += _beyond_the_model(one.archive, other.archive)
    return found


def _side(source: Place | Archive | Collection, format: str | None, **options: Any) -> _Side:
    if isinstance(source, Collection):
        return _Side(source, set(KINDS))
    source = in_folder(_on_drive(source))
    if not isinstance(source, Archive):
        with open_source(source, **options) as opened:
            if not is_archive(opened):
                row = table.for_input(opened, format)
                data = read_opened(opened, row.name)
                return _Side(data, {*row.holds, *data.counts()}, format=row.name if row.writable else "json")
            source = unpack(opened)
    return _Side(source.read(encoding=options["encoding"]), set(source.contents.kinds), source)


def _on_drive(source: Place | Archive) -> Place | Archive:
    """A folder in which a unit is mounted stands for that unit, unless it holds backups."""
    if (
        isinstance(source, Archive)
        or not (folder := path_of(source))
        or not folder.is_dir()
        or any(folder.glob("*.zip"))
    ):
        return source
    try:
        drive = open_drive(folder)
    except PortNotFoundError:
        return source
    return run(capture(drive, str(folder)), FolderPort(str(folder), folder))


def checked(archive: Archive) -> Verification:
    return Verification(archive, notices=[partial_notice(archive)] if archive.gaps else [])


def beside(archive: Archive, unit: Archive) -> Verification:
    """The start of a comparison. `unit` is a backup of the unit as it is now."""
    result = checked(archive)
    if unit.gaps:
        raise TransferError(f"The unit could not be compared with the archive. {next(iter(unit.gaps.values()))}")
    if not is_same_unit(archive, unit):
        result.notices.append(f"The archive is of {_who(archive)}, and this is {_who(unit)}.")
    return result


def compared(archive: Archive, unit: Archive) -> Verification:
    """With a unit that speaks the protocol."""
    result = beside(archive, unit)
    # A clock that was set since, or an option left off, must not make every date and name differ.
    ours, theirs = archive.contents, unit.contents
    theirs = replace(theirs, manifest=replace(theirs.manifest, rollover=ours.manifest.rollover))
    old, new = (one.data(theirs.manifest.encoding or ours.manifest.encoding) for one in (ours, theirs))
    is_other_model = archive.info.product_id != unit.info.product_id
    offered = unit.info.uploads if is_other_model else theirs.kinds
    kinds = [kind for kind in ours.kinds if kind != "almanac" and kind in offered]
    apart = [kind for kind in old.counts() if kind not in offered]
    omitted: list[Change] = []
    if plan := conversion(archive, unit):
        old, new = as_converted(plan, as_stored(theirs.store(theirs.codec)))
        kinds += [kind for kind in old.counts() if kind not in kinds]
        omitted = [Change("removed", one.kind, one.name) for one in plan.report.notes if one.action == "omitted"]
        result.notices.append("What a restore converts for this model, and reports, does not count as a difference.")
    old, cut = with_cut_names(old, new, unit, is_other_model)
    if untimed := forget_times(old, new):
        lost = counted(untimed, "track point")
        result.notices.append(f"The unit has no times for {lost}, as after any restore. The archive has them.")
    if cut:
        result.notices.append(f"The unit has cut {counted(cut, 'name')} short.")
    if apart:
        reason = "cannot receive them as they are" if is_other_model else "does not offer them on this connection"
        result.notices.append(f"Not compared, since the unit {reason}: {listed(apart)}.")
    result.changes = [*changes(old, new, kinds), *(one for one in omitted if one.name)]
    if not plan:
        result.changes += _beyond_the_model(archive, unit)
    return result


def _who(archive: Archive) -> str:
    return f"the {archive.info.model} with id {archive.unit_id}" if archive.unit_id else f"the {archive.info.model}"


def _beyond_the_model(old: Archive, new: Archive) -> Iterator[Change]:
    """What can be compared only as bytes."""
    if isinstance(old, DriveArchive) and isinstance(new, DriveArchive):
        yield from changed_files(old, new)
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
