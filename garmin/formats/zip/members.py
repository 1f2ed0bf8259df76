"""The files in a zip, unpacked within one limit for them all. Nothing is written to disk."""

import io
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import PurePosixPath
from typing import NamedTuple

from ..common.source import CHUNK_SIZE, Source
from ..common.values import quoted

MAX_MEMBERS = 20_000
BROKEN = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)
"""What unpacking raises."""

_ENCRYPTED, _SIZES_FOLLOW, _UTF8_NAME = 0x1, 0x8, 0x800
# In front of each member: its flags, method, checksum and packed size, and the sizes of its name and extra field.
_LOCAL_HEADER = struct.Struct("<6xHH4xII4xHH")
_STRAY = ("__macosx", "thumbs.db", "desktop.ini")


class Member(NamedTuple):
    name: str
    chunks: Callable[[], Iterator[bytes]]

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name.lower()).suffix

    @property
    def stem(self) -> str:
        return self.name.removesuffix(PurePosixPath(self.name).suffix)

    def unpack(self, source: Source) -> bytes:
        stream = io.BytesIO()
        source.allowance.copy(self.chunks(), stream)
        return stream.getvalue()


def names_in(source: Source) -> list[str]:
    """The members' names in lower case. They serve to tell the format, so damage is not reported."""
    members = _listed_members(source) or islice(_found_members(source), MAX_MEMBERS)
    return [member.name.lower() for member in members]


def members_of(source: Source) -> list[Member]:
    members = _listed_members(source)
    if members is None:
        source.damaged("cannot unpack it, since the list of its files is missing")
        members = list(islice(_found_members(source), MAX_MEMBERS + 1))
    if len(members) > MAX_MEMBERS:
        raise source.error(f"it holds more than the limit of {MAX_MEMBERS} files")
    return members


def contents(source: Source, members: Iterable[Member]) -> Iterator[tuple[Member, bytes]]:
    """For the parts of one document, where a part that is broken is damage to the whole."""
    seen = set()
    for member in members:
        if (member.stem, member.suffix) in seen:
            source.skip(f"a second part {quoted(member.name)}", "a document has only one of each name")
            continue
        seen.add((member.stem, member.suffix))
        try:
            yield member, member.unpack(source)
        except BROKEN as error:
            source.damaged(f"its part {quoted(member.name)} cannot be unpacked ({error})")


def _listed_members(source: Source) -> list[Member] | None:
    """The members by the zip's own list, which stands at its end. None if that is missing or broken."""
    try:
        archive = zipfile.ZipFile(source.stream)
    except BROKEN:
        return None
    entries = [entry for entry in archive.infolist() if not _is_stray(entry.filename)]
    return [Member(entry.filename, partial(_listed_chunks, archive, entry)) for entry in entries]


def _found_members(source: Source) -> Iterator[Member]:
    """The members of a zip without its list, each by the header in front of it."""
    data, start = source.data(), 0
    while 0 <= (start := data.find(b"PK\3\4", start)) <= len(data) - _LOCAL_HEADER.size:
        flags, method, crc, packed_size, name_size, extra_size = _LOCAL_HEADER.unpack_from(data, start)
        start += _LOCAL_HEADER.size
        name = data[start : start + name_size].decode("utf-8" if flags & _UTF8_NAME else "cp437", "replace")
        start += name_size + extra_size
        if start > len(data):
            return
        sized = not flags & _SIZES_FOLLOW
        packed = memoryview(data)[start : start + packed_size if sized else None]
        if not _is_stray(name):
            yield Member(name, partial(_found_chunks, packed, method, crc if sized else None))
        if sized:
            start += packed_size


def _is_stray(name: str) -> bool:
    """Folders, and what Windows and macOS leave in them."""
    parts = name.lower().replace("\\", "/").split("/")
    return not parts[-1] or parts[-1].startswith((".", "~$")) or any(part in _STRAY for part in parts)


def _listed_chunks(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Iterator[bytes]:
    if entry.flag_bits & _ENCRYPTED:
        raise ValueError("it needs a password")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # For the other methods, zipfile unpacks without any bound on memory.
        raise ValueError("it is packed by an unusual method; unpack the zip with another program")
    with archive.open(entry) as stream:
        yield from iter(partial(stream.read, CHUNK_SIZE), b"")


def _found_chunks(packed: memoryview, method: int, crc: int | None) -> Iterator[bytes]:
    actual = 0
    for chunk in _inflated(packed) if method == zipfile.ZIP_DEFLATED else [bytes(packed)]:
        actual = zlib.crc32(chunk, actual)
        yield chunk
    if actual != crc and (crc is not None or method != zipfile.ZIP_DEFLATED):
        raise ValueError("it is damaged or cut off")


def _inflated(packed: memoryview) -> Iterator[bytes]:
    inflater, step = zlib.decompressobj(-zlib.MAX_WBITS), 2**10  # A step unpacks to a megabyte at most.
    for start in range(0, len(packed), step):
        yield inflater.decompress(packed[start : start + step])
        if inflater.eof:
            return
    raise ValueError("it is cut off")
