"""Replacing a file in one step, so that a crash leaves the old content or the new, never a mixture."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..errors import FileError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a stream whose content takes the place of `path` only if the block ends without an error."""
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A device or a pipe cannot be swapped; a folder fails here with the right message.
            with Path(path).open("wb") as stream:
                yield stream
        else:
            with _draft_of(Path(path).resolve()) as draft:
                yield draft
    except OSError as error:
        raise FileError(f"Cannot write {path}: {error.strerror or error}.") from error


def check_writable(path: str | os.PathLike[str]) -> None:
    """Fail now, before long work, if `replacing(path)` is bound to fail after it."""
    target = Path(path).resolve()
    if target.is_dir():
        raise FileError(f"Cannot write {path}: it is a folder.")
    if not target.parent.is_dir():
        raise FileError(f"Cannot write {path}: the folder {target.parent} does not exist.")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise FileError(f"Cannot write {path}: permission denied.")


@contextmanager
def _draft_of(target: Path) -> Iterator[BinaryIO]:
    draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.tmp")
    try:
        with draft.open("x+b") as stream:
            if target.exists():
                shutil.copymode(target, draft)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    _sync_folder(target.parent)


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows and some network file systems cannot.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
