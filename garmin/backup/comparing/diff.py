"""What changed from one archive, file or Collection to another."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from ...drive.mounted import open_drive
from ...edit.differences import Change, changes
from ...errors import PortNotFoundError
from ...formats import DateOrder, Place, read_opened, table
from ...formats.common.source import open_source
from ...link.exchange import run
from ...messages.words import counted, listed
from ...model import KINDS, Collection
from ...ports.folder import FolderPort
from ...protocols.download import check_kinds
from ..archive import unpack
from ..archive.files import DriveArchive
from ..archive.records import Archive
from ..archive.version_1 import as_format
from ..capture.files import capture_files
from ..folder.latest import folder_of, open_latest
from ..history.files import changed_files
from .allowances import with_cut_names

log = logging.getLogger(__name__)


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
    """Return what changed from one archive, file, mounted unit or Collection to another.

    `only` narrows it to these kinds; the almanac counts only if it is named. The keywords are those of `garmin.read`.
    Raises FileError if a side cannot be read.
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
        found += changed_bytes(one.archive, other.archive)
    return found


def _side(source: Place | Archive | Collection, format: str | None, **options: Any) -> _Side:
    if isinstance(source, Collection):
        return _Side(source, set(KINDS))
    if folder := folder_of(source):
        source = _in_folder(folder)
    if not isinstance(source, Archive):
        with open_source(source, **options) as opened:
            if not opened.is_backup:
                row = table.for_input(opened, format)
                data = read_opened(opened, row.name)
                return _Side(data, {*row.holds, *data.counts()}, format=row.name if row.writable else "json")
            source = unpack(opened)
    return _Side(source.read(encoding=options["encoding"]), set(source.contents.kinds), source)


def _in_folder(folder: Path) -> Archive:
    """A folder in which a unit is mounted stands for that unit, unless it holds backups."""
    if any(folder.glob("*.zip")):
        return open_latest(folder)
    try:
        drive = open_drive(folder)
    except PortNotFoundError:
        return open_latest(folder)
    return run(capture_files(drive, str(folder), datetime.now(UTC)), FolderPort(str(folder), folder))


def changed_bytes(old: Archive, new: Archive) -> Iterator[Change]:
    """Changes in what has no place in a Collection: other files, icons, unreadable records and the map."""
    if isinstance(old, DriveArchive) and isinstance(new, DriveArchive):
        yield from changed_files(old, new)
    for kind, packets in old.contents.packets.items():
        if kind == "almanac" or new.contents.packets.get(kind) in (None, packets):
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
    return {record.payload for record in archive.contents.records(kind) if record.fault}
