"""Garmin's custom points of interest (.gpi). We walk its records to learn where a cut file ends."""

from construct import ConstructError, If, Int16ul, Int32ul, Struct, this

from ...model import Collection
from ..common.source import Source
from .conversion import Converter

# The size covers a record's own fields and then, if it has that flag, the records within it.
RecordHeader = Struct("kind" / Int16ul, "flags" / Int16ul, "size" / Int32ul, "own_size" / If(this.flags & 8, Int32ul))

_AREA, _GROUP, _END = 8, 9, 0xFFFF
_END_RECORD = RecordHeader.build({"kind": _END, "flags": 0, "size": 0, "own_size": None})
_MAX_DEPTH = 64


def read(source: Source) -> Collection:
    converter = Converter(source, "a Garmin file of points of interest (.gpi)")
    data = source.data()
    whole, is_cut = _whole_records(memoryview(data))
    if is_cut:
        source.damaged("its records break off")
        data = whole + _END_RECORD
    collection = converter.convert(data, "garmin_gpi")
    if not collection:
        raise source.error("GPSBabel finds no points in it. It may be locked, as bought files of this kind are")
    for waypoint in collection.waypoints:
        waypoint.symbol = None  # GPSBabel gives every point the same.
    source.notice("read through GPSBabel, which passes over icons, pictures, sounds, categories and speed alerts")
    return collection


def _whole_records(data: memoryview, depth: int = 0) -> tuple[bytes, bool]:
    """The records up to the end record or the cut, and whether it was a cut. A cut group keeps what is whole in it."""
    start = 0
    while True:
        try:
            header = RecordHeader.parse(data[start : start + 12])
        except ConstructError:
            return bytes(data[:start]), True
        if header.kind == _END:
            return bytes(data[:start]), False
        body = data[start + len(RecordHeader.build(header)) :]
        if header.size <= len(body):
            start = len(data) - len(body) + header.size
            continue
        if header.kind not in (_AREA, _GROUP) or not header.own_size or depth == _MAX_DEPTH:
            return bytes(data[:start]), True
        # A group's own fields are its name, after the size of that, and then its areas.
        fields_size = header.own_size if header.kind == _AREA else 4 + int.from_bytes(body[:4], "little")
        if fields_size > len(body):
            return bytes(data[:start]), True
        kept = bytes(body[:fields_size]) + _whole_records(body[fields_size:], depth + 1)[0]
        header.size, header.own_size = len(kept), min(header.own_size, len(kept))
        return bytes(data[:start]) + RecordHeader.build(header) + kept, True
