"""Decoding the bytes of FIT with fitdecode: chained files, their checksums, and fields that come as arrays."""

import io
from collections.abc import Iterator
from math import isfinite
from typing import Any, NamedTuple

import fitdecode
from construct import Const, ConstructError, Int8ub, Int32ul, OneOf, Padding, Struct
from fitdecode.utils import compute_crc

from ..common.source import Source
from .salvage import without_damage
from .vocabulary import CHECKSUM_SIZE

_Header = Struct("size" / OneOf(Int8ub, [12, *range(14, 256)]), Padding(3), "body" / Int32ul, Const(b".FIT"))
_CHECKED = 12  # The bytes of the header that its own checksum covers.
_PADDING = b"\0\xff\x1a\r\n "  # What may follow the last file without being damage.


class Frame(NamedTuple):
    message: Any  # Of fitdecode.
    arrays: dict[str, list[Any]]  # All the values of each field that had several different ones.
    is_sound: bool  # Whether the checksum of its file vouches for it.


def frames(source: Source) -> Iterator[Frame]:
    data, start = source.data(), 0
    while start < len(data):
        try:
            header = _Header.parse(data[start : start + _CHECKED])
        except ConstructError:
            if not start:
                raise source.error("this is not valid FIT, or its header is cut off") from None
            if data[start:].strip(_PADDING):
                source.damaged(f"this is not valid FIT (no file begins at byte {start})")
            return
        end = start + header.size + header.body + CHECKSUM_SIZE
        if not header.body and end < len(data) and not data.startswith(b".FIT", end + 8):
            # A unit fills in the size last, so this is what a flat battery leaves.
            source.damaged("this is not valid FIT (its header has no size)")
            with_largest_size = data[start : start + 4] + b"\xff" * 4 + data[start + 8 :]
            yield from _decoded(with_largest_size, False, source)
            return
        if end > len(data):
            source.damaged(f"this is not valid FIT (it has {len(data)} of {end} bytes)")
        file = data[start:end]
        yield from _decoded(file, end <= len(data) and _is_sound(file, header.size, source), source)
        start = end


def _is_sound(file: bytes, header_size: int, source: Source) -> bool:
    """A wrong checksum in the header is harmless if the one at the end, which covers the header too, is right."""
    versions = [file]
    stated, right = file[_CHECKED : _CHECKED + CHECKSUM_SIZE], compute_crc(file[:_CHECKED]).to_bytes(2, "little")
    if header_size > _CHECKED and stated not in (right, b"\0\0"):
        versions += [file[:_CHECKED] + checksum + file[_CHECKED + CHECKSUM_SIZE :] for checksum in (right, b"\0\0")]
    if all(map(compute_crc, versions)):  # Over data and their checksum, the checksum is 0.
        source.damaged("this is not valid FIT (its checksum, or CRC, does not match, so any value may be wrong)")
        return False
    if len(versions) > 1:
        source.repaired("the checksum of the header is wrong, but that of the whole file is right")
    return True


def _decoded(file: bytes, is_sound: bool, source: Source) -> Iterator[Frame]:
    if not is_sound:
        file, spots = without_damage(file, start=file[0])
        for spot in spots:
            source.damaged(f"this is not valid FIT (the records break off near byte {spot})")
    stream = io.BytesIO(file)
    # Some units write fields of odd sizes, which is no reason to refuse a file whose checksum is right.
    reader = _Reader(
        stream, processor=None, check_crc=fitdecode.CrcCheck.DISABLED, error_handling=fitdecode.ErrorHandling.IGNORE
    )
    try:
        for frame in reader:
            if frame.frame_type == fitdecode.FIT_FRAME_DATA:
                yield Frame(frame, reader.arrays, is_sound)
    except MemoryError:
        raise
    except Exception as error:  # On damaged input, fitdecode raises all kinds of errors.
        if is_sound or not isinstance(error, fitdecode.FitEOFError):  # The early end of a cut file was told already.
            source.damaged(f"this is not valid FIT (nothing can be decoded after byte {stream.tell()} of {len(file)})")


class _Reader(fitdecode.FitReader):  # type: ignore[misc]
    """Gives each array its first value. fitdecode would take an array of altitudes for the bytes of one number."""

    arrays: dict[str, list[Any]]

    def _read_data_message_raw_values(self, definition: Any) -> tuple[Any, list[Any]]:
        chunks, values = super()._read_data_message_raw_values(definition)
        self.arrays = {}
        for index, (entry, value) in enumerate(zip(definition.field_defs, values, strict=False)):
            if isinstance(value, tuple) and (entry.base_type.name != "byte" or len(value) == 1):
                known = [item for item in value if item is not None]
                values[index] = known[0] if known else None
                if len(set(known)) > 1 and entry.field and all(map(isfinite, known)):
                    self.arrays[entry.name] = [_scaled(item, entry.field) for item in known]
        return chunks, values


def _scaled(raw: Any, field: Any) -> Any:
    return round(raw / (field.scale or 1) - (field.offset or 0), 3)
