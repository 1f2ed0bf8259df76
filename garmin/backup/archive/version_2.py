"""The zip file of version 2. Members pass through in chunks, so memory does not grow with them."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

from ...errors import ArchiveError
from ...storage.kinds import MANIFEST
from .files import DriveArchive, DriveFiles, Reader
from .manifest import DriveManifest, StoredFile, dump
from .members import BROKEN_ZIP, MIB, check_names, checked_chunks, entry_for, size_and_checksum

_MOST_FILES = 100_000
_FILE_LIMIT = 4096 * MIB  # As on FAT.
_TOTAL_LIMIT = 128 * 1024 * MIB
_GPX, _GPX_LIMIT = "data.gpx", 16 * 1024 * MIB
_FOLDER = "files/"
_PACKED_ALREADY = (".jpg", ".jpeg", ".png", ".jnx", ".kmz")
_SMALL = 4 * MIB  # Up to here, a member is packed in one piece, for which the level can be chosen.
_LEVEL = 3  # A little larger than with the usual 6, which leaves the time to read the archive back.


def unpack(zipped: zipfile.ZipFile, folder: str, manifest: DriveManifest, origin: Path | bytes) -> DriveArchive:
    """The files stay in `origin`, which is this zip file. Raises an ArchiveError with the bare reason."""
    if reason := passed_limit(manifest.files):
        raise ArchiveError(reason)
    if not manifest.inventory or not all(isinstance(count, int) for count in manifest.inventory.counts.values()):
        raise ArchiveError("its manifest is not valid (inventory)")
    members = [(folder + _GPX, manifest.gpx_size, manifest.gpx_sha256, _GPX_LIMIT)]
    members += [(folder + _FOLDER + file.path, file.size, file.sha256, _FILE_LIMIT) for file in manifest.files]
    check_names(zipped.namelist(), [folder + MANIFEST, *(name for name, *_ in members)])
    for member in members:
        for _ in checked_chunks(zipped, *member):  # Reading to the end checks it.
            pass
    return DriveArchive.of(DriveFiles(manifest, partial(_reading, origin, folder)))


@contextmanager
def _reading(origin: Path | bytes, folder: str) -> Iterator[Reader]:
    def read(file: StoredFile) -> Iterator[bytes]:
        with _reporting():
            yield from checked_chunks(zipped, folder + _FOLDER + file.path, file.size, file.sha256, _FILE_LIMIT)

    with _reporting():
        zipped = zipfile.ZipFile(origin if isinstance(origin, Path) else io.BytesIO(origin))
    with zipped:
        yield read


@contextmanager
def _reporting() -> Iterator[None]:
    try:
        yield
    except (ArchiveError, KeyError, *BROKEN_ZIP) as error:
        raise ArchiveError(f"The backup has changed or gone since it was opened ({error}).") from error


def passed_limit(files: Sequence[StoredFile]) -> str:
    """The limit that these files pass, if any."""
    if len(files) > _MOST_FILES:
        return f"it has more than the limit of {_MOST_FILES} files"
    if large := next((file for file in files if not 0 <= file.size <= _FILE_LIMIT), None):
        return f"{large.path} is larger than the limit of {_FILE_LIMIT // MIB} MiB"
    if sum(file.size for file in files) > _TOTAL_LIMIT:
        return f"its files are larger than the limit of {_TOTAL_LIMIT // MIB} MiB"
    return ""


def pack(files: DriveFiles, stream: BinaryIO) -> None:
    size, checksum = size_and_checksum(files.survey.gpx())
    manifest = replace(files.manifest, inventory=files.inventory, gpx_size=size, gpx_sha256=checksum)
    text = dump(manifest)
    with zipfile.ZipFile(stream, "w") as zipped, files.reading() as read:
        _add(zipped, entry_for(MANIFEST, manifest.time), len(text), [text])
        _add(zipped, entry_for(_GPX, manifest.time), size, files.survey.gpx())
        for file in manifest.files:
            _add(zipped, entry_for(_FOLDER + file.path, manifest.time), file.size, read(file))


def _add(zipped: zipfile.ZipFile, entry: zipfile.ZipInfo, size: int, chunks: Iterable[bytes]) -> None:
    if entry.filename.lower().endswith(_PACKED_ALREADY):
        entry.compress_type = zipfile.ZIP_STORED
    if size <= _SMALL:
        zipped.writestr(entry, b"".join(chunks), compresslevel=_LEVEL)
        return
    entry.file_size = size  # It tells whether the member needs the fields for large files.
    with zipped.open(entry, "w") as stream:
        stream.writelines(chunks)
