"""A collection at a glance: its figures, and a picture of it."""

import os
from pathlib import Path

from ..errors import FormatError, MissingDependencyError
from ..model import Collection
from .summary import summarize

__all__ = ["draw", "summarize"]

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def draw(collection: Collection, path: str | os.PathLike[str], *, title: str = "") -> None:
    """Save the map, with elevation and heart rate below it, as PNG, SVG or PDF according to the suffix."""
    if Path(path).suffix.lower() not in PICTURE_SUFFIXES:
        raise FormatError(f"Cannot draw to {path}: the name of a picture ends in .png, .svg or .pdf.")
    try:
        from .picture import save_picture
    except ImportError as error:
        raise MissingDependencyError(
            f'Drawing needs matplotlib ({error}). In your clone of garmin-link, run: pip install ".[pictures]"'
        ) from error
    save_picture(collection, Path(path), title)
