"""Which archive is meant when a folder is named in place of one."""

import logging
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ... import storage
from ...device.base import BaseDevice
from ...errors import ArchiveError, FileError
from ...formats import Place
from ...formats.common.target import path_of
from ...link.exchange import Exchange
from ...messages.words import listed
from ...protocols.undocumented.unit_id import get_unit_id
from .. import history
from ..archive import open_archive
from ..archive.records import Archive

log = logging.getLogger(__name__)

_BEFORE_RESTORE = ".before-restore_"


@dataclass(frozen=True)
class Entry:
    """An archive in a folder."""

    archive: Archive  # Without the bytes of its `map`.
    previous: Archive | None  # The same unit's backup before it.
    before_restore: bool  # A restore made it of what the unit held.


class Candidate(NamedTuple):
    archive: Archive
    reason: str = ""  # Why it was chosen from a folder.


def open_latest(source: Place | Archive) -> Archive:
    """Read and check a backup from a path, "-" or a binary stream, or the latest sound one in a folder.

    Returns the Archive. Raises ArchiveError if it is not sound, and FileError if it cannot be read.
    """
    return _the_only(candidates(source))


def list_folder(folder: storage.FilePath) -> list[Entry]:
    """Return the sound archives of all units in a folder, latest first. Damaged ones are logged and passed over.

    A folder that does not exist has none. Raises FileError if the folder cannot be read.
    """
    if not Path(folder).is_dir():
        return []
    entries, latest = [], dict[object, Archive]()
    for archive in _sound_archives(archive_paths(Path(folder))):
        is_safety_copy = _BEFORE_RESTORE in Path(str(archive.path)).name
        entries.append(Entry(archive, latest.get(_unit_of(archive)), is_safety_copy))
        if not is_safety_copy:
            latest[_unit_of(archive)] = archive
    return entries[::-1]


def candidates(source: Place | Archive, *, before_loss: bool = False) -> list[Candidate]:
    """The archive that is named, or for a folder one of each unit."""
    if not (folder := folder_of(source)):
        return [Candidate(open_archive(source))]
    units: dict[object, list[Archive]] = {}
    # What a restore saved is the state that it was to mend, so nobody means that.
    for archive in _sound_archives([path for path in archive_paths(folder) if _BEFORE_RESTORE not in path.name]):
        units.setdefault(_unit_of(archive), []).append(archive)
    if not units:
        raise ArchiveError(f"The folder {folder} holds no sound backup.")
    chosen = [_choose(archives, before_loss) for archives in units.values()]
    return [Candidate(open_archive(str(archive.path)), reason) for archive, reason in chosen]


def folder_of(source: Place | Archive) -> Path | None:
    path = None if isinstance(source, Archive) else path_of(source)
    return path if path and path.is_dir() else None


def for_unit(gps: BaseDevice, choices: list[Candidate]) -> Exchange[Archive]:
    """Of several units' archives, that of the unit which is connected."""
    if len(choices) > 1:
        unit_id = gps.drive.unit_id if gps.drive else (yield from get_unit_id(gps.session))
        unit = gps.info.product_id, unit_id
        choices = [one for one in choices if (one.archive.info.product_id, one.archive.unit_id) == unit] or choices
    return _the_only(choices)


def _the_only(choices: list[Candidate]) -> Archive:
    if len(choices) > 1:
        paths = listed((str(one.archive.path) for one in choices), "or")
        raise ArchiveError(f"The folder holds the backups of several units. Name the one you mean: {paths}.")
    archive, reason = choices[0]
    if reason:
        log.warning("Using %s, %s.", archive.path, reason)
    return archive


def archive_paths(folder: Path) -> list[Path]:
    """The zip files in a folder, without hidden ones. Their names put each unit's in the order of time."""
    with storage.reporting(f"read {folder}"):
        paths = sorted(path for path in folder.iterdir() if path.suffix.lower() == ".zip" and path.is_file())
    return [path for path in paths if not path.name.startswith(".")]


def _sound_archives(paths: list[Path]) -> list[Archive]:
    """Oldest first, and without their maps, which might not all fit in memory."""
    archives = []
    for path in paths:
        try:
            archives.append(replace(open_archive(path), map=None))
        except FileError as error:
            log.warning("%s It is passed over.", error)
    return sorted(archives, key=lambda archive: archive.time)


def _unit_of(archive: Archive) -> object:
    """Units without an id are told apart by the names that their archives were given."""
    label = Path(str(archive.path)).stem.partition("_")[0].removesuffix(".partial")
    return type(archive), archive.info.product_id, archive.unit_id or label


def _choose(archives: list[Archive], before_loss: bool) -> Candidate:
    """`archives` are one unit's, oldest first. A loss counts until the unit has its data back."""
    complete = [archive for archive in archives if not archive.gaps]
    if not complete:
        return Candidate(archives[-1], "the latest backup in the folder, which holds only partial ones")
    if before_loss:
        for old, following in reversed(list(pairwise(complete))):
            if history.loss(old, following) and history.loss(old, complete[-1]):
                return Candidate(old, "the latest sound backup from before the unit lost most of its data")
    return Candidate(complete[-1], "the latest sound backup in the folder")
