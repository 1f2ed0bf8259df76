"""One run at a time on a port or a folder. Every lock here ends with its process.

A serial device or a USB unit needs nothing from us: opening it locks the device itself, under whatever name.
"""

import os
import socket
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

from ..errors import PortBusyError, PortError
from .manifest import digest

if POSIX := os.name == "posix":
    import fcntl

LOCK_FOLDER = Path("/tmp" if POSIX else tempfile.gettempdir())  # Not $TMPDIR, which cron and a shell set differently.
_NETWORK = ("socket", "rfc2217")


@contextmanager
def locked(port: str) -> Iterator[None]:
    """Keep other backups and restores off this port."""
    with ExitStack() as held:
        for address in _addresses(port):
            path = LOCK_FOLDER / f"garmin-link-{digest(address.encode())[:16]}.lock"
            try:
                _hold(path, held)
            except (BlockingIOError, FileExistsError):
                raise PortBusyError(f"The port {port} is busy: another backup or restore is using it.") from None
            except OSError as error:
                raise PortError(f"Cannot lock {port} with {path}: {error.strerror}. Remove that file.") from error
        yield


@contextmanager
def turn_in(folder: Path) -> Iterator[None]:
    """Wait until no other run is filing an archive in this folder, where the file system can tell."""
    with ExitStack() as held:
        with suppress(OSError):
            if POSIX:
                held.callback(os.close, descriptor := os.open(folder, os.O_RDONLY))
                fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield


def _addresses(port: str) -> list[str]:
    """A host has many names, so its numbers are locked."""
    try:
        url = urlsplit(port.strip())
        found = socket.getaddrinfo(url.hostname, url.port) if url.scheme in _NETWORK else []
    except (OSError, ValueError):
        return []  # Opening the port will say what is wrong with it.
    return sorted({f"{str(address[0]).removeprefix('::ffff:')} {url.port}" for *_, address in found})


def _hold(path: Path, held: ExitStack) -> None:
    if not POSIX:  # Windows deletes such a file when its owner ends.
        held.callback(os.close, os.open(path, os.O_CREAT | os.O_EXCL | getattr(os, "O_TEMPORARY", 0)))
        return
    # The file is only ever read, so that it serves every user and a planted link or pipe does no harm.
    with suppress(FileExistsError):
        held.callback(os.close, created := os.open(path, os.O_CREAT | os.O_EXCL))
        os.fchmod(created, 0o444)
    held.callback(os.close, descriptor := os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK))
    fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
