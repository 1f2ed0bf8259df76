"""One run at a time on a port. Every lock here ends with its process.

A serial device or a USB unit needs nothing from us: opening it locks the device itself, under whatever name.
"""

import os
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import gettempdir
from urllib.parse import urlsplit

from ..errors import PortBusyError, PortError
from ..ports.folder import names_folder
from ..storage import hold_lock_file, real
from .archive.manifest import digest

# Not $TMPDIR, which cron and a shell set differently.
LOCK_FOLDER = Path("/tmp" if os.name == "posix" else gettempdir())
_NETWORK = ("socket", "rfc2217")


@contextmanager
def locked(port: str) -> Iterator[None]:
    """Keep other backups and restores off this port."""
    with ExitStack() as held:
        for address in _addresses(port):
            path = LOCK_FOLDER / f"garmin-link-{digest(address.encode())[:16]}.lock"
            try:
                hold_lock_file(path, held)
            except (BlockingIOError, FileExistsError):
                raise PortBusyError(f"The port {port} is busy: another backup or restore is using it.") from None
            except OSError as error:
                raise PortError(f"Cannot lock {port} with {path}: {error.strerror}. Remove that file.") from error
        yield


def _addresses(port: str) -> list[str]:
    """What to lock for this port. A host or a folder has many names, so it is known by its addresses or real path."""
    if names_folder(port):
        return [str(real(port))]
    try:
        url = urlsplit(port.strip())
        found = socket.getaddrinfo(url.hostname, url.port) if url.scheme in _NETWORK else []
    except (OSError, ValueError):
        return []  # Opening the port will say what is wrong with it.
    return sorted({f"{str(address[0]).removeprefix('::ffff:')} {url.port}" for *_, address in found})
