"""OpenGeoDB 1.0: a header and records of one size, so any point can be read without the others."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import overload

from construct import Byte, BytesInteger, Const, Int32sb, Struct
from construct import Sequence as Fields

from ..model import Collection, TrackPoint
from .common.locations import KEEPS, as_collection, locations_in, position_at, time_at
from .common.source import Place, Source, open_source
from .common.target import Target

__all__ = ["KEEPS", "Points", "open_points", "read", "write"]

Header = Struct("magic" / Const(b"GeoDB\n\0\4"), "major" / Byte, "minor" / Byte)
Record = Fields("milliseconds" / BytesInteger(6), "latitude" / Int32sb, "longitude" / Int32sb)

_HEADER_SIZE, _RECORD_SIZE = int(Header.sizeof()), int(Record.sizeof())


class Points(Sequence[TrackPoint]):
    """The points of an open file, each read when it is asked for."""

    def __init__(self, source: Source) -> None:
        self._source = source
        header = source.header(Header, "an OpenGeoDB file")
        if (header.major, header.minor) != (1, 0):
            raise source.error(f"this is OpenGeoDB {header.major}.{header.minor}, and only 1.0 is known")
        self._count, stray = divmod(source.size - _HEADER_SIZE, _RECORD_SIZE)
        if stray:
            source.damaged(f"record {self._count + 1}, the last, is not whole")

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> TrackPoint: ...

    @overload
    def __getitem__(self, index: slice) -> list[TrackPoint]: ...

    def __getitem__(self, index: int | slice) -> TrackPoint | list[TrackPoint]:
        numbers = range(self._count)[index]
        return self._point(numbers) if isinstance(numbers, int) else list(map(self._point, numbers))

    def _point(self, number: int) -> TrackPoint:
        self._source.stream.seek(_HEADER_SIZE + number * _RECORD_SIZE)
        milliseconds, latitude, longitude = Record.parse_stream(self._source.stream)
        where = f"record {number + 1}"
        point = TrackPoint(position_at(latitude, longitude, self._source, where))
        with self._source.optional(field=where):
            point.time = time_at(milliseconds)
        return point


@contextmanager
def open_points(place: Place) -> Iterator[Points]:
    """Open a path or a binary stream for random access: `points[-1]`, `points[1000:2000]`, `len(points)`.

    A last record that is cut off, as in a file that is still being written, only gets a notice.
    """
    with open_source(place, recover=True) as source:
        yield Points(source)


def read(source: Source) -> Collection:
    return as_collection(Points(source))


def write(collection: Collection, target: Target) -> None:
    locations = locations_in(collection, target)
    held = [location for location in locations if location.milliseconds >= 0]
    target.leave_out(len(locations) - len(held), "track point", "{} from before 1970")
    if locations and not held:
        raise target.nothing_fits()
    target.stream.write(Header.build({"major": 1, "minor": 0}))
    target.stream.writelines(map(Record.build, held))
