"""A collection at a glance: its figures, and a picture of it."""

import os
from pathlib import Path

from .. import storage
from ..errors import FormatError, MissingDependencyError
from ..model import Collection
from .summary import summarize

__all__ = ["draw", "summarize"]

_KINDS = {".png": storage.PNG, ".svg": storage.SVG, ".pdf": storage.PDF}


def check_picture(path: str | os.PathLike[str]) -> None:
    """Fail now, before long work, if `draw` would refuse this name after it."""
    if Path(path).suffix.lower() not in _KINDS:
        raise FormatError(f"Cannot draw to {path}: the name of a picture ends in .png, .svg or .pdf.")
    storage.check(path, _KINDS[Path(path).suffix.lower()])


def draw(collection: Collection, path: str | os.PathLike[str], *, title: str = "") -> None:
    """Save the map, with elevation and heart rate below it, as PNG, SVG or PDF according to the suffix.

    Raises FormatError for another suffix, FileError if the file cannot be written, DataError if there is nothing to
    draw, and MissingDependencyError without matplotlib.
    """
    check_picture(path)
    try:
        from .picture import save_picture
    except ImportError as error:
        raise MissingDependencyError.of_extra("pictures", "Drawing", error) from error
    save_picture(collection, Path(path), _KINDS[Path(path).suffix.lower()], title)
