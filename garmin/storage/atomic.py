"""The steps on the disk. A file is replaced in one step, so a crash leaves the old content or the new, never a mixture.

Nothing here asks whether a file may be replaced: `guard` does.
"""

import errno
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..errors import FileError
from .names import FilePath, check_links, free_name, numbered, real

_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EFBIG: "the file is larger than this disk or system allows",
    errno.ELOOP: "its symbolic links form a loop",
    errno.EROFS: "the disk is read-only",
    errno.EISDIR: "it is a folder",
    errno.EACCES: "permission denied",
}


def cause_of(error: OSError) -> str:
    return _CAUSES.get(error.errno or 0) or error.strerror or str(error)


@contextmanager
def reporting(action: str) -> Iterator[None]:
    """Turn the system's errors into ours: `with reporting(f"write {path}")`."""
    try:
        yield
    except BrokenPipeError:  # The reader has seen enough, as `head` does.
        raise
    except OSError as error:
        raise FileError(f"Cannot {action}: {cause_of(error)}.") from error


class Draft:
    """A hidden file beside `target` that takes its place on `commit`, and is otherwise removed."""

    def __init__(self, target: Path, like: FilePath | None = None) -> None:
        self.target = target
        self.path = target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.tmp")
        self._original = Path(like) if like and Path(like).is_file() else target

    def __enter__(self) -> "Draft":
        # Until it has the original's mode, nobody else may open it.
        mode = 0o600 if self._original.exists() else 0o666
        self.stream: BinaryIO = open(self.path, "x+b", opener=lambda path, flags: os.open(path, flags, mode))
        return self

    def __exit__(self, *exception: object) -> None:
        with suppress(OSError):  # On a full disk, closing fails once more.
            self.stream.close()
        self.path.unlink(missing_ok=True)

    def finish(self) -> None:
        """Get all of it onto the disk."""
        self.stream.flush()
        try:
            os.fsync(self.stream.fileno())
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS):  # A unit mounted over MTP has no fsync.
                raise
        self.stream.close()

    def commit(self, aside: Path | None = None) -> Path | None:
        """With `aside`, the old file gets that name or a numbered one, which is returned."""
        _copy_owner_and_mode(self._original, self.path, self.target)
        moved = _second_name(self.target, aside) if aside else None
        try:
            self.path.replace(self.target)
        except OSError:
            if moved and not self.target.exists():
                moved.rename(self.target)
            raise
        _sync_folder(self.target.parent)
        return moved


def _copy_owner_and_mode(original: Path, copy: Path, replaced: Path) -> None:
    """The copy allows no more than the file that it replaces, either.

    Only root may give a file away, but others may set the group. FAT has neither owners nor modes.
    """
    with suppress(OSError):
        status = original.stat()
        allowed = replaced.stat().st_mode if replaced.exists() else status.st_mode
        if hasattr(os, "chown"):
            for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
                with suppress(OSError):
                    os.chown(copy, owner, group)
        copy.chmod(stat.S_IMODE(status.st_mode & allowed))


def _second_name(path: Path, wanted: Path) -> Path:
    """By a hard link if possible, which overwrites no file and leaves no moment in which the first name is gone."""
    for name in numbered(wanted):
        try:
            os.link(path, name)
            return name
        except FileExistsError:
            continue
        except OSError:  # Some file systems have no hard links.
            break
    return path.rename(free_name(wanted))


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows and some network file systems cannot.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def make_folder(folder: FilePath) -> None:
    """Make it, and any missing folders above it."""
    with reporting(f"make the folder {folder}"):
        check_links(folder)
        real(folder).mkdir(parents=True, exist_ok=True)


def remove(path: FilePath) -> None:
    """For a file that the caller has shown to be superseded, such as a pruned backup."""
    with reporting(f"remove {path}"):
        Path(path).unlink(missing_ok=True)


def remove_drafts(folder: Path, start: str) -> None:
    """Remove what killed runs left of files whose names start with `start`. The caller must hold the `folder_lock`."""
    for path in folder.iterdir():
        if re.fullmatch(rf"\.{re.escape(start[:50])}.*\.[0-9a-f]{{8}}\.tmp", path.name):
            with suppress(OSError):
                path.unlink()
