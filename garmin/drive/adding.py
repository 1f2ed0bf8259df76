"""Adding a file to a drive. It appears whole or not at all, and never takes the place of another."""

import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from hashlib import file_digest, sha256
from itertools import count
from pathlib import Path, PurePosixPath

from .. import storage
from ..errors import FileError
from .mounted import Drive

_NEW_FILE = storage.FileKind("new file", lambda file: None)  # No file is of this kind, so none is replaced.


def check_room(drive: Drive, paths: Iterable[PurePosixPath], size: int) -> None:
    """Fail before the first file, if not all can be added."""
    drive.check_present()
    root = drive.volume.root
    if hasattr(os, "statvfs") and os.statvfs(root).f_flag & os.ST_RDONLY:
        raise FileError(f"Nothing was sent: the drive {root} is read-only. Unlock the card, or plug the unit in again.")
    for folder in {path.parent for path in paths}:
        storage.check_folder(_place(drive, folder))
    space = shutil.disk_usage(root)
    if space.total and size > space.free:  # An MTP mount may tell no sizes.
        raise FileError(
            f"Nothing was sent: the drive {root} is full. It has {space.free} bytes free, and {size} are needed. "
            "Delete a map or some old tracks."
        )


def remove_drafts(drive: Drive, folders: Iterable[PurePosixPath]) -> None:
    """Those that a killed upload left. They are hidden, and do not end like a file that a unit would read."""
    for place in filter(None, map(drive.volume.place_for, folders)):
        with suppress(OSError), storage.folder_lock(place):
            storage.remove_drafts(place, "")


def add_file(drive: Drive, path: PurePosixPath, chunks: Iterable[bytes]) -> Path:
    """Returns where it is, which is under a numbered name if another file has this one."""
    drive.check_present()
    folder, written = _place(drive, path.parent), sha256()
    try:
        storage.make_folder(folder)
        with storage.reporting(f"write in {folder}"), storage.folder_lock(folder):
            target = _free_name(folder, path)
            with storage.writing(target, _NEW_FILE, refuse_others=True) as stream:
                for chunk in chunks:
                    written.update(chunk)
                    stream.write(chunk)
            _read_back(target, written.digest())
    except FileError:
        drive.check_present()
        raise
    return target


def _place(drive: Drive, folder: PurePosixPath) -> Path:
    if (place := drive.volume.place_for(folder)) is None:
        raise FileError(f"Cannot write in {drive.volume.root / folder}: it is a link that leads out of the drive.")
    return place


def _free_name(folder: Path, path: PurePosixPath) -> Path:
    """The unit does not tell letter cases apart, and a second dot would not fit its short names."""
    taken = {entry.name.lower() for entry in folder.iterdir()}
    names = (path.name if number == 1 else f"{path.stem}_{number}{path.suffix}" for number in count(1))
    return folder / next(name for name in names if name.lower() not in taken)


def _read_back(path: Path, expected: bytes) -> None:
    """A broken file can hang a unit as it starts, so one that is not proved whole does not stay."""
    found = None
    with suppress(OSError), path.open("rb") as file:
        if hasattr(os, "posix_fadvise"):  # Or the computer would answer from its own memory.
            with suppress(OSError):
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        found = file_digest(file, "sha256").digest()
    if found != expected:
        storage.remove(path)
        raise FileError(f"{path} did not read back as it was written, and was removed. The drive may be failing.")
