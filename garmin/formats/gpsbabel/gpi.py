"""Garmin's custom points of interest (.gpi).

We walk its records to learn where a cut file ends, and how many points there are: GPSBabel gives up at a record that it
does not know, and reports success.
"""

from construct import ConstructError, If, Int16ul, Int32ul, Struct, this

from ...messages.words import counted
from ...model import Collection
from ..common.source import Source
from .conversion import Converter

# The size covers a record's own fields and then, if it has that flag, the records within it.
RecordHeader = Struct("kind" / Int16ul, "flags" / Int16ul, "size" / Int32ul, "own_size" / If(this.flags & 8, Int32ul))

_POINT, _AREA, _GROUP, _END = 2, 8, 9, 0xFFFF
_END_RECORD = RecordHeader.build({"kind": _END, "flags": 0, "size": 0, "own_size": None})
_LONGEST_HEADER = 12
_MAX_DEPTH = 64


def read(source: Source) -> Collection:
    converter = Converter(source, "a Garmin file of points of interest (.gpi)")
    data = source.data()
    walk = _Walk()
    whole = walk.whole_records(memoryview(data))
    if not walk.has_end:
        source.damaged("its records break off, or are locked as in a file that was bought")
        data = whole + _END_RECORD
    collection = converter.convert(data, "garmin_gpi")
    if not collection:
        raise source.error("GPSBabel finds no points in it")
    if (missing := walk.points - len(collection.waypoints)) > 0:
        source.skip(counted(missing, "point"), "GPSBabel stopped at a record that it does not know")
    for waypoint in collection.waypoints:
        waypoint.symbol = None  # GPSBabel gives every point the same.
    source.notice("read through GPSBabel, which passes over icons, pictures, sounds and categories")
    return collection


class _Walk:
    def __init__(self) -> None:
        self.points = 0
        self.has_end = False

    def whole_records(self, data: memoryview, depth: int = 0) -> bytes:
        """The records before the end or the cut. A group or an area that is cut keeps what is whole in it."""
        start = 0
        while True:
            try:
                header = RecordHeader.parse(data[start : start + _LONGEST_HEADER])
            except ConstructError:
                return bytes(data[:start])
            if header.kind == _END and not depth:
                self.has_end = True
                return bytes(data[:start])
            body_start = start + len(RecordHeader.build(header))
            body = data[body_start : body_start + header.size]
            kept = b""
            if header.kind in (_AREA, _GROUP) and depth < _MAX_DEPTH:
                # A group's areas count among its own fields. They follow its name, which begins with its size.
                fields_size = (header.own_size or 0) if header.kind == _AREA else 4 + int.from_bytes(body[:4], "little")
                if fields_size <= len(body):
                    kept = bytes(body[:fields_size]) + self.whole_records(body[fields_size:], depth + 1)
            if len(body) < header.size:
                header.size, header.own_size = len(kept), min(header.own_size or 0, len(kept))
                return bytes(data[:start]) + (RecordHeader.build(header) + kept if kept else b"")
            if header.kind == _POINT:
                self.points += 1
            start = body_start + header.size
