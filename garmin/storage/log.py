"""A file that grows entry by entry: locked, and whole after each entry, whatever happens to the next."""

import errno
import io
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..errors import FileError
from .atomic import reporting
from .guard import check_writable, write_bytes
from .kinds import FileKind
from .locks import folder_lock, try_lock
from .names import FilePath, is_device, real

_LOG = FileKind("log", lambda file: None)  # No log supersedes another.


@contextmanager
def open_log(path: FilePath, start: bytes, resume: Callable[[bytes], bytes | None] | None = None) -> Iterator[BinaryIO]:
    """A locked file that holds `start`. One that was there before is set aside, unless `resume` continues it.

    `resume` gets the old content. It returns that to go on with it, a mended form if it is damaged, or else None.
    """
    with reporting(f"write {path}"), ExitStack() as stack:
        check_writable(path)
        if is_device(path):
            yield stack.enter_context(Path(path).open("wb", buffering=0))
            return
        target = real(path)
        with folder_lock(target.parent):
            old = target.read_bytes() if resume and target.exists() else b""
            content = (resume(old) if resume and old else None) or start
            if not old or content != old:
                write_bytes(path, content, _LOG, keep_as=target)
            file = stack.enter_context(target.open("r+b", buffering=0))
            if not try_lock(file):
                raise FileError(f"Cannot write {path}: it is in use, as another run is logging to it.")
        yield file


class Appender:
    """Adds entries at a stream's position, each followed by the `tail` that closes the file, if it has one.

    A pipe cannot go back, so it gets the tail only once, from `close`.
    """

    def __init__(self, stream: BinaryIO, name: str, tail: bytes = b"") -> None:
        self._stream, self._name, self._tail = stream, name, tail
        self._rewinds = stream.seekable() and not _appends(stream)

    def add(self, entry: bytes) -> None:
        with reporting(f"write {self._name}"):
            if self._rewinds:
                self._add_before_tail(entry)
            else:
                self._write(entry)

    def close(self) -> None:
        if not self._rewinds:
            self.add(self._tail)

    def _add_before_tail(self, entry: bytes) -> None:
        end = self._stream.tell()
        try:
            self._write(entry + self._tail)
        except BaseException:
            with suppress(OSError):  # The tail fits where it was.
                self._stream.seek(end)
                self._stream.truncate(end + len(self._tail))
                self._write(self._tail)
                self._stream.seek(end)
            raise
        self._stream.seek(end + len(entry))

    def _write(self, data: bytes) -> None:
        while data:
            if not (written := self._stream.write(data)):
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            data = data[written:]
        self._stream.flush()
        if self._rewinds and isinstance(self._stream, io.FileIO):
            with suppress(OSError):  # A device cannot.
                os.fsync(self._stream.fileno())


def _appends(stream: BinaryIO) -> bool:
    """After the shell's >>, every write goes to the end, wherever we seek."""
    with suppress(ImportError, OSError):
        import fcntl

        return bool(fcntl.fcntl(stream.fileno(), fcntl.F_GETFL) & os.O_APPEND)
    return False
