"""Where a backup goes: into a file, or among the unit's archives in a folder."""

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from ..device.connection import FilePath
from ..errors import DataError, FileError
from ..storage.atomic import check_writable, replacing
from . import history
from .archive import Archive, partial_notice, titles
from .container import open_archive
from .folder import ArchiveFolder, slug
from .lock import turn_in
from .outcome import Outcome
from .saving import free_name, save


class Destination:
    """Making one fails at once if it cannot be written, before the unit is read."""

    def __init__(self, output: FilePath, keep: int | None, name: str | None, *, several: bool = False) -> None:
        self._path, self._keep, self._name = Path(output), keep, name
        self._is_folder = names_folder(output)
        if keep is not None and keep < 1:
            raise DataError("At least one archive must be kept.")
        if name is not None and not slug(name):
            raise DataError(f"The name {name!r} has no letter or digit to call the archives by.")
        if not self._is_folder and (several or keep or name):
            raise DataError(f"Several ports, --keep and --name need a folder as output, and {output} is a file.")
        if self._is_folder:
            try:
                self._path.mkdir(exist_ok=True)
            except OSError as error:
                raise FileError(f"Cannot make the folder {output}: {error.strerror}.") from error
        elif self._path.exists() and not self._path.is_file():
            raise FileError(f"Cannot write {output}: a backup is read back, so it must be an ordinary file.")
        check_writable(self._path / "archive.zip" if self._is_folder else self._path)

    def take(self, archive: Archive) -> Outcome:
        try:
            with turn_in(self._path if self._is_folder else self._path.parent):
                if self._is_folder:
                    outcome = ArchiveFolder(self._path, archive, self._name).take(self._keep)
                else:
                    outcome = _into_file(archive, self._path)
        except OSError as error:
            raise FileError(f"Cannot use {error.filename or self._path}: {error.strerror}.") from error
        outcome.notices[:0] = _remarks(archive, outcome)
        return outcome


def names_folder(output: FilePath) -> bool:
    path = Path(output)
    return path.is_dir() or os.fspath(output).endswith(("/", os.sep)) or not (path.suffix or path.exists())


def _into_file(archive: Archive, path: Path) -> Outcome:
    """The file is replaced, but never at the cost of the last good backup of some unit."""
    outcome, old = Outcome(archive.contents.manifest.unit.port), None
    with suppress(FileError):
        old = open_archive(path)
    if archive.gaps:
        names = (path.with_name(f"{path.stem}.partial{f'.{n}' * (n > 1)}{path.suffix}") for n in count(1))
        path = next(name for name in names if not name.exists())
    elif old and not history.is_same_unit(old, archive):
        outcome.notices.append(f"{path} was the backup of another unit, which is now {_copied_aside(old, path)}.")
    elif old and (loss := history.loss(old, archive)):
        aside = _copied_aside(old, path)
        outcome.loss = f"The unit has lost most of its data since the last backup, which is now {aside}: {loss}."
    outcome.archive = save(archive, path)
    return outcome


def _copied_aside(archive: Archive, path: Path) -> Path:
    with replacing(aside := free_name(path.with_suffix(""), archive)) as copy:
        copy.write(path.read_bytes())
    return aside


def _remarks(archive: Archive, outcome: Outcome) -> Iterator[str]:
    if archive.gaps:
        yield f"{partial_notice(archive)} {next(iter(archive.gaps.values()))} Nothing was pruned."
    if outcome.loss:
        yield f"{outcome.loss} Nothing is pruned until you restore the unit or move the archives from before the loss."
    if set(archive.needs_usb) - {"icons"}:  # Most units have only the factory's icons: no cause for a nightly mail.
        yield f"The {titles(archive.needs_usb)} are not in the backup: their transfer needs USB (-p usb:)."
    if (eras := archive.contents.manifest.rollover.eras) and not outcome.unchanged:
        yield f"Dates read from the backup are moved by {eras * 1024} weeks (GPS week rollover). Its records are not."
