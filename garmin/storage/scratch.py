"""Temporary files and folders. `tempfile` is slow to import, and most runs need none."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from .atomic import reporting

_IN_MEMORY = 2**18


def spool() -> IO[bytes]:
    """A file without a name, for a result that may outgrow the memory. It is gone once it is closed."""
    import tempfile

    return tempfile.SpooledTemporaryFile(_IN_MEMORY)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder, for a library that writes only to paths. What it makes there goes on through `writing`."""
    import tempfile

    with reporting("use a temporary folder"), tempfile.TemporaryDirectory(prefix="garmin-link-") as folder:
        yield Path(folder)


def fill_scratch(path: Path, content: bytes) -> None:
    """Make a file in a `scratch_folder`. It replaces none."""
    with path.open("xb") as file:
        file.write(content)


@contextmanager
def scratch_copy(content: bytes) -> Iterator[Path]:
    """A temporary file, for a program that reads only from paths."""
    with scratch_folder() as folder:
        path = folder / "input"
        fill_scratch(path, content)
        yield path
