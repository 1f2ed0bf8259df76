"""Locks on files and folders. Each ends with its process, so a crash leaves none behind."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

if sys.platform == "win32":
    import msvcrt
    import time
    import zlib

    _LOCKED_BYTE = 2**31 - 2  # Windows lets nobody read a locked byte, so it lies far beyond the end.

    def try_lock(file: BinaryIO, *, shared: bool = False) -> bool:
        file.seek(_LOCKED_BYTE)
        try:
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        except PermissionError:
            return False
        finally:
            file.seek(0)
        return True

    def _wait_for(folder: Path, held: ExitStack) -> None:
        """Windows cannot lock a folder, so a file in the user's temporary folder stands for it."""
        import tempfile

        number = zlib.crc32(os.fsencode(os.path.normcase(os.path.realpath(folder))))
        path = Path(tempfile.gettempdir(), f"garmin-link-{number:08x}.turn")
        file = held.enter_context(path.open("a+b"))
        while not try_lock(file):
            time.sleep(0.1)

    def hold_lock_file(path: Path, held: ExitStack) -> None:
        """Windows deletes such a file when its owner ends."""
        _open(path, os.O_CREAT | os.O_EXCL | os.O_TEMPORARY, held)

else:
    import fcntl

    def try_lock(file: BinaryIO, *, shared: bool = False) -> bool:
        """Lock the file until it is closed. False if another has it."""
        try:
            fcntl.flock(file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        except OSError:  # Some network file systems have no locks.
            pass
        return True

    def _wait_for(folder: Path, held: ExitStack) -> None:
        fcntl.flock(_open(folder, os.O_RDONLY, held), fcntl.LOCK_EX)

    def hold_lock_file(path: Path, held: ExitStack) -> None:
        """Raises BlockingIOError, or on Windows FileExistsError, if another holds it.

        The file is only ever read, so that it serves every user and a planted link or pipe does no harm.
        """
        with suppress(FileExistsError):
            os.fchmod(_open(path, os.O_CREAT | os.O_EXCL, held), 0o444)
        descriptor = _open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK, held)
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _open(path: Path, flags: int, held: ExitStack) -> int:
    descriptor = os.open(path, flags)
    held.callback(os.close, descriptor)
    return descriptor


def is_locked(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return not try_lock(file, shared=True)
    return False


@contextmanager
def folder_lock(folder: Path) -> Iterator[None]:
    """Let one run at a time choose names in this folder; the others wait. Without locks on the disk, none waits."""
    with ExitStack() as held:
        with suppress(OSError):
            _wait_for(folder, held)
        yield
