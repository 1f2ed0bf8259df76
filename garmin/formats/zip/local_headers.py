"""The header in front of each member of a zip. Only a zip without its list needs it, and construct is slow to load."""

from construct import Bytes, Const, ConstructError, Int16ul, Int32ul, Padding, Struct, this

__all__ = ["ConstructError", "LocalHeader"]

LocalHeader = Struct(
    Const(b"PK\3\4"),
    Padding(2),
    "flags" / Int16ul,
    "method" / Int16ul,
    Padding(4),
    "crc" / Int32ul,
    "packed_size" / Int32ul,
    Padding(4),
    "name_size" / Int16ul,
    "extra_size" / Int16ul,
    "name" / Bytes(this.name_size),
    Padding(this.extra_size),
)
