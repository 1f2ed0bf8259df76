"""Reading garmintools .gmn: a fitness unit's own records in nested lists, so they are decoded as in a download."""

from collections import defaultdict
from collections.abc import Iterator

from construct import Const, ConstructError, Int32ul, Struct

from .. import datatypes
from ..link.ids import Pid
from ..model import Collection
from ..protocols.records.activities import activities_in
from ..protocols.records.codec import Record
from .common.source import Source

Header = Struct("magic" / Const(b"<@gArMiN@>\0\0"), "version" / Int32ul, "size" / Int32ul)
Item = Struct("type" / Int32ul, "size" / Int32ul)
List = Struct("id" / Int32ul, "count" / Int32ul)
Member = Struct("list_id" / Int32ul)  # Stands before each item of a list.

_VERSION = 100
_NOTHING, _LIST = 0, 1  # Any other type is the number of a D type.
_TRANSFERS = {
    **dict.fromkeys((1000, 1009, 1010), ("runs", Pid.RUN)),
    **dict.fromkeys((906, 1001, 1011, 1015), ("laps", Pid.LAP)),
    **dict.fromkeys((310, 311, 312), ("tracks", Pid.TRACK_HEADER)),
    **dict.fromkeys((300, 301, 302, 303, 304), ("tracks", Pid.TRACK_POINT)),
}


def read(source: Source) -> Collection:
    store: dict[str, list[Record]] = defaultdict(list)
    for count, (number, payload) in enumerate(_records(source), 1):
        with source.skipping(f"record {count}"):
            if number not in _TRANSFERS or not (datatype := datatypes.find(number)):
                raise ValueError(f"its type, D{number}, is no run, lap or track")
            transfer, pid = _TRANSFERS[number]
            store[transfer].append(Record(pid, payload, *datatype.decode(payload)))
    return Collection(activities=activities_in(store))


def _records(source: Source) -> Iterator[tuple[int, bytes]]:
    """The type and the bytes of each record. Files may be joined end to end."""
    stream, size = source.stream, source.size
    stream.seek(0)
    try:
        while stream.tell() < size:
            if (version := Header.parse_stream(stream).version) > _VERSION:
                raise source.error(f"this is version {version / 100:.2f} of the format, and only 1.00 is known")
            pending = 1
            while pending:
                item = Item.parse_stream(stream)
                pending -= 1
                if item.type == _LIST:
                    pending += List.parse_stream(stream).count
                elif item.size > size - stream.tell():
                    raise ConstructError
                elif item.type != _NOTHING:
                    yield item.type, stream.read(item.size)
                if pending:
                    Member.parse_stream(stream)
    except ConstructError:
        source.damaged(f"the records break off near byte {stream.tell()}")
