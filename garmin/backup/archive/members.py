"""What the zip files of both versions share: how a member is entered, and what is checked before it is unpacked."""

import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime
from hashlib import sha256
from typing import IO

from ...errors import ArchiveError

MIB = 2**20
CHUNK_SIZE = 2**18
BROKEN_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OverflowError, OSError)
_STRAYS = ("__MACOSX/", ".DS_Store", "Thumbs.db", "desktop.ini")  # They come in when an archive is packed again.


def entry_for(name: str, time: datetime) -> zipfile.ZipInfo:
    day = max(time.timetuple()[:6], (1980, 1, 1, 0, 0, 0))  # A computer without a clock starts in 1970.
    entry = zipfile.ZipInfo(name, day)
    entry.external_attr = 0o644 << 16
    entry.compress_type = zipfile.ZIP_DEFLATED
    return entry


def check_names(names: Iterable[str], expected: Iterable[str]) -> None:
    missing = Counter(expected)
    for name in names:
        if missing[name]:
            missing[name] -= 1
        elif not name.endswith("/") and not any(stray in name for stray in _STRAYS):
            raise ArchiveError(f"it holds {name!r} beyond what its manifest lists, so it was altered")
    if lacking := next(missing.elements(), None):
        raise ArchiveError(f"it lacks {lacking}, so it was altered")


def check_size(zipped: zipfile.ZipFile, name: str, limit: int) -> None:
    if zipped.getinfo(name).file_size > limit:
        raise ArchiveError(f"{name} unpacks to more than the limit of {limit // MIB} MiB")


def open_member(zipped: zipfile.ZipFile, name: str, limit: int) -> IO[bytes]:
    """The stream gives no more than the size that the zip file states."""
    check_size(zipped, name, limit)
    entry = zipped.getinfo(name)
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # The others unpack without bounds.
        raise ArchiveError(f"{name} is packed by another method than deflate")
    return zipped.open(entry)


def size_and_checksum(chunks: Iterable[bytes]) -> tuple[int, str]:
    size, digest = 0, sha256()
    for chunk in chunks:
        size += len(chunk)
        digest.update(chunk)
    return size, digest.hexdigest()


def checked_chunks(zipped: zipfile.ZipFile, name: str, size: int, checksum: str, limit: int) -> Iterator[bytes]:
    """A member's content. If that is not what the manifest states, an ArchiveError follows the last chunk."""
    digest = sha256()
    with open_member(zipped, name, limit) as stream:
        has_its_size = zipped.getinfo(name).file_size == size
        while has_its_size and (chunk := stream.read(CHUNK_SIZE)):
            digest.update(chunk)
            yield chunk
    if not has_its_size or digest.hexdigest() != checksum:
        raise ArchiveError(f"{name} does not match its checksum, so it was altered or damaged")
