"""Paths: what is there, and names for the files that go beside another."""

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import TypeAlias

FilePath: TypeAlias = str | os.PathLike[str]


def marked(path: FilePath, mark: str) -> Path:
    """With the mark before the suffix, so that programs still open it: trip.partial.gpx.gz for trip.gpx.gz."""
    path = Path(path)
    suffix = "".join(path.suffixes[-2:]) if path.suffix.lower() == ".gz" else path.suffix
    return path.with_name(f"{path.name.removesuffix(suffix)}.{mark}{suffix}")


def numbered(path: FilePath) -> Iterator[Path]:
    """trip.gpx, trip.1.gpx, trip.2.gpx and so on."""
    yield Path(path)
    for number in count(1):
        yield marked(path, str(number))


def free_name(path: FilePath) -> Path:
    """This name, or else the first numbered one that nothing has."""
    return next(name for name in numbered(path) if not os.path.lexists(name))


def real(path: FilePath) -> Path:
    """Where symbolic links lead. Unlike `Path.resolve`, it leaves a loop to be reported when the file is used."""
    return Path(os.path.realpath(path))


def is_device(path: FilePath) -> bool:
    """Whether it is a device or a pipe, which holds nothing that could be lost and cannot be replaced."""
    return Path(path).exists() and not (Path(path).is_file() or Path(path).is_dir())


def has_content(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


def check_links(path: FilePath) -> None:
    """Raises OSError for a loop of symbolic links, which `exists` hides and `mkdir` takes for a file."""
    with suppress(FileNotFoundError):
        Path(path).stat()
