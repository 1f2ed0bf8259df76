"""Telling a backup from other files, without loading the code that reads one."""

from collections.abc import Iterable
from pathlib import Path

from ...errors import FileError
from .source import Source, open_source

MANIFEST = "manifest.json"
_ZIP = b"PK\3\4"
_FIRST_NAME = 30  # The offset of the first member's name.


def is_archive(source: Source) -> bool:
    """We put the manifest first, which also tells an archive that is cut off. Other programs pack in any order."""
    start = next(source.chunks(), b"")
    if not start.startswith(_ZIP):
        return False
    import zipfile

    try:
        names = zipfile.ZipFile(source.stream).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return start.startswith(MANIFEST.encode(), _FIRST_NAME)
    return manifest_among(names) is not None and not any(name.lower().endswith(".kml") for name in names)


def holds_archive(path: str) -> bool:
    if not Path(path).is_file():  # Looking into a pipe would drain it.
        return False
    try:
        with open_source(path) as source:
            return is_archive(source)
    except FileError:
        return False


def manifest_among(names: Iterable[str]) -> str | None:
    """An archive that was unpacked and packed again may have gained a folder."""
    return next((name for name in names if name.rpartition("/")[2] == MANIFEST), None)
