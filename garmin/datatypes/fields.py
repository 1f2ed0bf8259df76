"""The fields that data types are made of. Each carries its unit and its marker for "unknown".

A value that a field has no room for is sent as unknown, or as the nearest that it has; an upload finds and reports
such losses by decoding what it is about to send.
"""

import codecs
import math
from collections.abc import Callable, Mapping
from datetime import UTC, datetime, timedelta
from typing import Any

from construct import (
    Array,
    Bytes,
    ExprAdapter,
    Float32l,
    Float64l,
    GreedyBytes,
    Int8ul,
    Int32sl,
    Int32ul,
    NullTerminated,
    Rebuild,
)

from ..model import Position
from ..model.enums import OpenEnum
from ..model.position import DEGREES_PER_SEMICIRCLE, UnitPosition, in_semicircles
from .schema import Field

EPOCH = datetime(1989, 12, 31, tzinfo=UTC)
_NO_TIME = (0, 0x7FFFFFFF, 0xFFFFFFFF)
_NO_FLOAT = 1.0e25
_NO_POSITION = 0x7FFFFFFF
# An unlisted code of a type's own numbering is kept up here, clear of the numbers that mean something in the model.
FOREIGN_CODES = 0x10000


def converted(field: Field, to_model: Callable[[Any], Any], to_wire: Callable[[Any], Any]) -> Field:
    adapter = ExprAdapter(field, lambda raw, _: to_model(raw), lambda value, _: to_wire(value))
    adapter.to_model = to_model  # For `flat_parser`.
    return adapter


def optional(field: Field, unknown: Any) -> Field:
    return converted(field, lambda raw: None if raw == unknown else raw, lambda v: unknown if v is None else v)


def always(value: int) -> Field:
    """A byte that is sent as the specification asks, and not looked at on receipt."""
    return Rebuild(Int8ul, value)


def numbered(field: Field, enum: type[OpenEnum], default: int = 0) -> Field:
    """An enumeration that the unit numbers as the model does."""
    size = 256 ** field.sizeof()
    return converted(field, enum, lambda member: member if isinstance(member, int) and member < size else default)


class Coding:
    """An enumeration with a numbering of its own. Of two codes with one meaning, the first is sent."""

    def __init__(
        self,
        enum: type[OpenEnum],
        meanings: Mapping[int, OpenEnum | None],
        nearest: Callable[[Any], OpenEnum | None] = lambda member: None,
    ) -> None:
        self._enum, self._meanings, self._nearest = enum, meanings, nearest
        self._codes = {member: code for code, member in reversed(list(meanings.items()))}
        self._default = self._codes.get(None, next(iter(meanings)))

    def member(self, code: int) -> OpenEnum | None:
        return self._meanings[code] if code in self._meanings else self._enum(FOREIGN_CODES + code)

    def code(self, member: Any) -> int:
        if isinstance(member, int) and 0 <= member - FOREIGN_CODES < 256:
            return member - FOREIGN_CODES
        return self._codes.get(member if member in self._codes else self._nearest(member), self._default)

    @property
    def byte(self) -> Field:
        return converted(Int8ul, self.member, self.code)


def to_semicircles(position: Position | None) -> tuple[int, int]:
    return (_NO_POSITION, _NO_POSITION) if position is None else in_semicircles(position)


def _from_semicircles(pair: tuple[int, int]) -> Position | None:
    latitude, longitude = pair
    if latitude == longitude == _NO_POSITION:
        return None
    if abs(latitude) > 2**30:
        raise ValueError("the latitude is beyond a pole")
    return UnitPosition(latitude * DEGREES_PER_SEMICIRCLE, longitude * DEGREES_PER_SEMICIRCLE)


def _to_seconds(time: datetime | None) -> int:
    seconds = (time - EPOCH) // timedelta(seconds=1) if time else 0
    return seconds if 0 < seconds < 0xFFFFFFFF else 0xFFFFFFFF


def _is_known(value: float | None) -> bool:
    # NaN fails the comparison. Some units mark an unknown altitude with 2**31.
    return value is not None and abs(value) < 1e20 and value != 2147483648.0


Semicircles = converted(Array(2, Int32sl), _from_semicircles, to_semicircles)
Radians = converted(
    Array(2, Float64l),
    lambda pair: Position(*map(math.degrees, pair)),
    lambda position: [math.radians(degrees) for degrees in position],
)
GarminTime = converted(Int32ul, lambda raw: None if raw in _NO_TIME else EPOCH + timedelta(0, raw), _to_seconds)
OptionalFloat = converted(
    Float32l, lambda raw: raw if _is_known(raw) else None, lambda v: v if _is_known(v) else _NO_FLOAT
)
Hundredths = converted(Int32ul, lambda raw: raw / 100, lambda seconds: round(seconds * 100))
Boolean = converted(Int8ul, bool, bool)
HeartRate = converted(Int8ul, lambda raw: raw or None, lambda rate: rate if rate and 0 < rate < 256 else 0)
Cadence = converted(Int8ul, lambda raw: None if raw == 0xFF else raw, lambda v: v if v in range(0xFF) else 0xFF)


def subclass(default: bytes) -> Field:
    """The key of an entry in the unit's database."""
    return converted(
        Bytes(len(default)),
        lambda raw: None if raw == default else raw,
        lambda key: key if key and len(key) == len(default) else default,
    )


Subclass = subclass(bytes(6) + b"\xff" * 12)


def _as_latin_1(error: UnicodeError) -> tuple[str | bytes, int]:
    """Code pages have gaps. Their bytes pass as the characters of the same number, so that none is lost."""
    if isinstance(error, UnicodeDecodeError):
        return error.object[error.start : error.end].decode("latin-1"), error.end
    assert isinstance(error, UnicodeEncodeError)
    return error.object[error.start : error.end].encode("latin-1"), error.end


codecs.register_error("garmin", _as_latin_1)


def encode_text(text: str, encoding: str, limit: int) -> bytes:
    """At most `limit` bytes, cut between characters."""
    text = text[:limit]
    while len(data := text.encode(encoding, "garmin")) > limit:
        text = text[:-1]
    return data


def decode_text(data: bytes, encoding: str) -> str:
    return data.partition(b"\0")[0].decode(encoding, "garmin").rstrip(" ")


def _text(field: Field, limit: int, finish: Callable[[bytes], bytes]) -> Field:
    return ExprAdapter(
        field,
        lambda raw, context: decode_text(raw, context._params.encoding),
        lambda text, context: finish(encode_text(text, context._params.encoding, limit)),
    )


def chars(width: int) -> Field:
    """Text padded with spaces."""
    return _text(Bytes(width), width, lambda data: data.ljust(width))


def terminated_chars(width: int) -> Field:
    """Text that ends with a NUL inside a fixed width."""
    return _text(Bytes(width), width - 1, lambda data: data.ljust(width, b"\0"))


def string(limit: int = 50) -> Field:
    """Text up to a NUL, or to the end of a record that stops short."""
    return _text(NullTerminated(GreedyBytes, require=False), limit, bytes)
