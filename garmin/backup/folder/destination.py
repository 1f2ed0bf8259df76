"""Where a backup goes: into a file, or among the unit's archives in a folder."""

import logging
import os
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from ... import storage
from ...errors import DataError, FileError
from ...messages import Message, Remedy
from ...messages.words import counted
from ...upload.report import examples
from .. import history
from ..archive import free_name, open_archive, save
from ..archive.files import DriveArchive
from ..archive.records import Archive, kind_names, partial_notice
from ..results import Outcome
from .pruning import ArchiveFolder, slug

log = logging.getLogger(__name__)


class Destination:
    """A file or folder for backups. It is checked as it is made, so that a bad one fails before the unit is read."""

    def __init__(self, output: storage.FilePath, keep: int | None, name: str | None, *, several: bool = False) -> None:
        self._path, self._keep, self._name = Path(output), keep, name
        self._is_folder = names_folder(output)
        if keep is not None and keep < 1:
            raise DataError("At least one archive must be kept.")
        if name is not None and not slug(name):
            raise DataError(f"The name {name!r} has no letter or digit to call the archives by.")
        if not self._is_folder and (several or keep or name):
            options = Message(Remedy("make", "keep"), " and ", Remedy("make", "name"))
            raise DataError(Message("Several ports, ", options, f" need a folder as output, and {output} is a file."))
        if self._is_folder:
            storage.make_folder(output)
            storage.check_folder(output)
        elif storage.is_device(output):
            raise FileError(f"Cannot write {output}: a backup is read back, so it must be an ordinary file.")
        else:
            storage.make_folder(self._path.parent)
            storage.check_writable(output)

    def store(self, archive: Archive) -> Outcome:
        folder = self._path if self._is_folder else self._path.parent
        with storage.reporting(f"use {self._path}"), storage.folder_lock(folder):
            if self._is_folder:
                outcome = ArchiveFolder(self._path, archive, self._name).add(self._keep)
            else:
                outcome = _into_file(archive, self._path)
        outcome.notices[:0] = _notices(archive, outcome)
        return outcome

    def store_interrupted(self, archive: Archive) -> None:
        """The call ends in an exception and returns no outcome, so the archive's place is logged."""
        if saved := self.store(archive).archive:
            log.warning("The backup is partial. What had arrived, %s, is in %s.", saved.summary(), saved.path)


def names_folder(output: storage.FilePath) -> bool:
    """Whether it is a folder, ends in a slash, or is a new name without a suffix."""
    path = Path(output)
    return path.is_dir() or os.fspath(output).endswith(("/", os.sep)) or not (path.suffix or path.exists())


def _into_file(archive: Archive, path: Path) -> Outcome:
    """The archive replaces only a sound one that it supersedes. Anything else is set aside."""
    outcome = Outcome(archive.contents.manifest.unit.port)
    if archive.gaps:
        outcome.archive = save(archive, _partial_name(path), like=path)
        return outcome
    try:
        old = open_archive(path)
    except FileError:
        aside, reason = storage.real(path), f"{path} was no sound backup."
    else:
        aside, reason = free_name(storage.real(path).with_suffix(""), old), _reason_to_keep(old, archive, path)
        if history.is_same_unit(old, archive) and (loss := history.loss(old, archive)):
            outcome.loss = f"The unit has lost most of its data since the last backup, which is now {aside}: {loss}."
    moves: list[Message] = []
    outcome.archive = save(archive, path, keep_as=aside if reason or outcome.loss else None, notify=moves.append)
    if not outcome.loss:
        outcome.notices += [f"{reason} {move}" for move in moves]
    return outcome


def _partial_name(path: Path) -> Path:
    """unit.partial.zip, or else the first free one of unit.partial.2.zip and so on."""
    names = (storage.marked(path, "partial" if number == 1 else f"partial.{number}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _reason_to_keep(old: Archive, new: Archive, path: Path) -> str:
    if not history.is_same_unit(old, new):
        return f"{path} was the backup of another unit."
    if history.is_log_cleared(old, history.logged(new)):
        return "The track log has been cleared."
    if lacking := history.held_kinds(old) - history.held_kinds(new):
        return f"The new backup lacks the {kind_names(sorted(lacking))}."
    return ""


def _notices(archive: Archive, outcome: Outcome) -> Iterator[str]:
    if archive.gaps:
        yield f"{partial_notice(archive)} {next(iter(archive.gaps.values()))} No backup was deleted."
    if isinstance(archive, DriveArchive) and not outcome.unchanged and (damaged := archive.files.inventory.damaged):
        files = f"{counted(len(damaged), 'damaged file')}{examples(damaged)}"
        yield f"The backup has every byte of {files}, but data.gpx has nothing of that."
    if outcome.loss:
        yield f"{outcome.loss} Nothing is pruned until you restore the unit or move the archives from before the loss."
    if set(archive.needs_usb) - {"icons"}:  # Most units have only the factory's icons: no cause for a nightly mail.
        yield f"The {kind_names(archive.needs_usb)} are not in the backup: their transfer needs USB."
    eras = archive.contents.manifest.rollover.eras
    if eras and not outcome.unchanged:
        yield f"Dates read from the backup are moved by {eras * 1024} weeks (GPS week rollover). Its records are not."
