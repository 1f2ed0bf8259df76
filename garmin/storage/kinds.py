"""How an existing file is recognised. The kinds of data files come from `formats`; the others are here."""

import re
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import BinaryIO, TypeAlias

Survey: TypeAlias = Callable[[BinaryIO], set[str] | None]
"""Names the kinds of data in a file, or gives None for a file of another kind. It must be cheap, and log nothing."""

SOME_DATA = "data"  # In the result of a survey, for what has no better name.
MANIFEST = "manifest.json"
_HEAD_SIZE = 2**16
_ZIP = b"PK\3\4"
_FIRST_NAME = 30  # The offset of the first member's name in a zip file.


@dataclass(frozen=True)
class FileKind:
    title: str
    survey: Survey


def starting_with(title: str, pattern: bytes) -> FileKind:
    """A kind of file that is known by its first bytes."""

    def survey(file: BinaryIO) -> set[str] | None:
        return {SOME_DATA} if re.match(pattern, _head(file), re.DOTALL) else None

    return FileKind(title, survey)


def _head(file: BinaryIO) -> bytes:
    """Unpacked, if the file is packed with gzip."""
    head = file.read(_HEAD_SIZE)
    if head.startswith(b"\x1f\x8b"):
        with suppress(zlib.error):
            return zlib.decompressobj(wbits=31).decompress(head, _HEAD_SIZE)
    return head


def is_backup(file: BinaryIO) -> bool:
    """We put the manifest first, which also tells an archive that is cut off. Other programs pack in any order."""
    file.seek(0)
    start = file.read(_FIRST_NAME + len(MANIFEST))
    if not start.startswith(_ZIP):
        return False
    import zipfile

    try:
        names = zipfile.ZipFile(file).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return start.startswith(MANIFEST.encode(), _FIRST_NAME)
    return manifest_among(names) is not None and not any(name.lower().endswith(".kml") for name in names)


def manifest_among(names: Iterable[str]) -> str | None:
    """An archive that was unpacked and packed again may have gained a folder."""
    return next((name for name in names if name.rpartition("/")[2] == MANIFEST), None)


def _survey_backup(file: BinaryIO) -> set[str] | None:
    return {SOME_DATA} if is_backup(file) else None


def _survey_recording(file: BinaryIO) -> set[str] | None:
    head = file.read(_HEAD_SIZE).replace(b"\0", b"")  # An editor may have saved it as UTF-16.
    if not re.match(rb"\W*garmin-link recording", head):
        return None
    return {"answers of a unit"} if re.search(rb"\n\s*[\d.]+\s+<", head) else set()


def _survey_map(file: BinaryIO) -> set[str] | None:
    """The first byte of an IMG file is a mask over all the others."""
    head = _head(file)
    return {"a map"} if bytes(byte ^ head[0] for byte in head[0x10:0x16]) == b"DSKIMG" else None


BACKUP = FileKind("backup", _survey_backup)
RECORDING = FileKind("recording", _survey_recording)
MAP = FileKind("map", _survey_map)
PNG = starting_with("PNG picture", rb"\x89PNG\r\n")
SVG = starting_with("SVG picture", rb"[^<]{0,9}(?:<[?!][^>]*>\s*)*<svg\b")
PDF = starting_with("PDF picture", rb"%PDF-[\d.]+\n%\xac\xdc \xab\xba")  # As matplotlib draws one: no document.
