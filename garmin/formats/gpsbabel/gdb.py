"""MapSource and BaseCamp .gdb. We walk its records to learn what GPSBabel must find, and where a cut file ends."""

from contextlib import suppress
from typing import Any

from construct import Bytes, Const, ConstructError, GreedyBytes, Int32ul, NullTerminated, Struct, this

from ...messages.words import counted
from ...model import Collection, Route
from ..common.source import Source
from .conversion import Converter, change_texts, texts_in

Text = NullTerminated(GreedyBytes)
Record = Struct("size" / Int32ul, "kind" / Bytes(1), "body" / Bytes(this.size))
Header = Struct(Const(b"MsRcf\0"), "format" / Record, "author" / Record, "program" / Text)
WaypointStart = Struct("name" / Text, "waypoint_class" / Int32ul)

_WAYPOINT, _END = b"W", b"V"
_NOUNS = {_WAYPOINT: "waypoints", b"R": "routes", b"T": "tracks"}  # By the kind of record.
_END_RECORD = Record.build({"size": 2, "kind": _END, "body": b"\0\1"})
_FIRST_IN_UTF8 = b"m"  # Version 3.


def read(source: Source) -> Collection:
    converter = Converter(source, "a MapSource or BaseCamp file (.gdb)")
    header = source.header(Header, "a .gdb file")
    records, data = _whole_records(source)
    collection = converter.convert(data, "gdb")
    kinds = [record.kind for record in records]
    for kind, noun in _NOUNS.items():
        converter.check_count(noun, len(collection.items(noun)), kinds.count(kind))
    _drop_turns(collection, [record for record in records if record.kind == _WAYPOINT])
    for route in collection.routes:
        _trim_paths(route)
    if header.format.body < _FIRST_IN_UTF8:
        # The text is in the code page of the computer that saved it, and GPSBabel takes it as Latin-1.
        with suppress(UnicodeEncodeError):
            change_texts(collection, source.decoder_for(text for _, _, text in texts_in(collection)))
    if others := sum(kind not in _NOUNS for kind in kinds):
        source.notice(f"passed over {counted(others, 'record')} of other kinds, such as selected maps")
    source.notice("read through GPSBabel, which passes over waypoint colours, routing settings and BaseCamp's lists")
    return collection


def _whole_records(source: Source) -> tuple[list[Any], bytes]:
    """The records after the header, and a file that holds just those."""
    records = []
    while True:
        end = source.stream.tell()
        try:
            record = Record.parse_stream(source.stream)
        except ConstructError:
            source.damaged(f"the records break off at byte {end}")
            break
        if record.kind == _END:
            break
        records.append(record)
    return records, source.data()[:end] + _END_RECORD


def _drop_turns(collection: Collection, records: list[Any]) -> None:
    """The turns of a calculated route are stored as waypoints of a map class. They stay in the route."""
    in_routes = {(point.name, point.position) for route in collection.routes for point in route.points}
    collection.waypoints = [
        waypoint
        for waypoint, record in zip(collection.waypoints, records, strict=True)
        if (waypoint.name, waypoint.position) not in in_routes or not WaypointStart.parse(record.body).waypoint_class
    ]


def _trim_paths(route: Route) -> None:
    """The stored shape of a leg includes both of its ends."""
    for point, following in zip(route.points, [*route.points[1:], *route.points[-1:]], strict=True):
        path = list(point.path)
        if path and path[0] == point.position:
            del path[0]
        if path and path[-1] == following.position:
            del path[-1]
        point.path = tuple(path)
