"""The FIT container. Messages and fields go by their names in the profile, which gives numbers, types and scales."""

from datetime import datetime, timedelta
from functools import cache
from math import isfinite
from typing import Any, NamedTuple, TypeAlias

from construct import Byte, Bytes, Const, FormatField, Int16ul, Int32ul, PrefixedArray, Sequence, Struct
from fitdecode import profile
from fitdecode.utils import compute_crc

from ..common.target import Target
from .vocabulary import EPOCH

Value: TypeAlias = float | str | datetime | None

Header = Struct(
    "size" / Const(14, Byte),
    "protocol" / Const(0x10, Byte),
    "profile" / Const(2100, Int16ul),
    "data_size" / Int32ul,
    "signature" / Const(b".FIT"),
)
Definition = Struct(
    "header" / Byte,
    "reserved" / Const(0, Byte),
    "big_endian" / Const(0, Byte),
    "message" / Int16ul,
    "fields" / PrefixedArray(Byte, Sequence("number" / Byte, "size" / Byte, "base_type" / Byte)),
)

_DEFINES = 0x40
_LONGEST_TEXT = 254
# For each struct code, the lowest value and the one past the highest, which means "unknown".
_RANGES = {"B": (0, 0xFF), "b": (-0x80, 0x7F), "H": (0, 0xFFFF), "I": (0, 0xFFFFFFFF), "i": (-(2**31), 2**31 - 1)}
_MESSAGES = {message.name: message for message in profile.MESSAGE_TYPES.values()}


class _Field(NamedTuple):
    number: int
    base_type: int
    code: str
    scale: float
    offset: float
    words: dict[str, int]


class Encoder:
    """Gathers the messages of one file: at most 16 kinds, as each keeps its local number."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self._body = bytearray()
        self._defined: dict[str, bytes] = {}

    def add(self, message: str, /, **values: Value) -> None:
        raw = {name: self._raw(_field(message, name), value) for name, value in values.items()}
        self._defined.setdefault(message, b"")
        local = list(self._defined).index(message)
        shape = tuple((name, len(value) if isinstance(value, bytes) else 0) for name, value in raw.items())
        definition, layout = _layout(message, local, shape)
        if self._defined[message] != definition:
            self._defined[message] = definition
            self._body += definition
        self._body += layout.build([local, *raw.values()])

    @property
    def messages(self) -> bytes:
        return bytes(self._body)

    def _raw(self, field: _Field, value: Value) -> int | bytes:
        if field.code == "s":
            whole = str(value).replace("\0", " ").encode(errors="replace")
            self.target.leave_out(len(whole) > _LONGEST_TEXT, "text", f"the end of {{}} over {_LONGEST_TEXT} bytes")
            return whole[:_LONGEST_TEXT].decode(errors="ignore").encode() + b"\0"
        lowest, unknown = _RANGES[field.code]
        if value is None:
            return unknown
        if isinstance(value, str):
            return field.words[value]
        if isinstance(value, datetime):
            value = (value - EPOCH) // timedelta(seconds=1)
        scaled = (value + field.offset) * field.scale
        if isfinite(scaled) and lowest <= round(scaled) < unknown:
            return round(scaled)
        self.target.leave_out(1, "value", "{} out of range")
        return unknown


def framed(messages: bytes) -> bytes:
    """A whole file: these messages between a header and a checksum."""
    return _with_crc(_with_crc(Header.build({"data_size": len(messages)})) + messages)


@cache
def _field(message: str, name: str) -> _Field:
    field = next(field for field in _MESSAGES[message].fields.values() if field.name == name)
    words = {word: number for number, word in (field.type.enum or {}).items()}
    base = field.base_type
    return _Field(field.def_num, base.identifier, base.fmt, field.scale or 1, field.offset or 0, words)


@cache
def _layout(message: str, local: int, shape: tuple[tuple[str, int], ...]) -> tuple[bytes, Any]:
    """The definition of a message with these fields and sizes of text, and the schema of its data."""
    fields = [(_field(message, name), size) for name, size in shape]
    parts = [
        Bytes(size) if size else FormatField("<", field.code.replace("I", "L").replace("i", "l"))
        for field, size in fields
    ]
    entries = [(field.number, part.sizeof(), field.base_type) for (field, _), part in zip(fields, parts, strict=True)]
    definition = {"header": _DEFINES | local, "message": _MESSAGES[message].mesg_num, "fields": entries}
    return Definition.build(definition), Sequence(Byte, *parts)


def _with_crc(data: bytes) -> bytes:
    crc: bytes = Int16ul.build(compute_crc(data))
    return data + crc
