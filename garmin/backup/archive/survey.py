"""Reading a drive's files for their data, one at a time: for data.gpx, and for the inventory."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from hashlib import sha256
from typing import Any

from ...drive.content import as_gpx, holding, read_file, reduced
from ...drive.download import DRIVE_KINDS
from ...edit.differences import label
from ...errors import FileError
from ...formats import FORMATS
from ...model import Activity, Collection, Course, Route, Track, Waypoint
from ...storage import spool
from .manifest import Inventory, StoredFile
from .members import CHUNK_SIZE

_END = b"</gpx>\n"


class Survey:
    """GPX wants all waypoints before the first route, so each kind has a temporary file. Twins count once."""

    def __init__(self) -> None:
        self._sections = {kind: spool() for kind in FORMATS["gpx"].kinds}
        self._start = as_gpx(Collection()).removesuffix(_END)
        self._seen: set[object] = set()
        self._counts = Counter(dict.fromkeys(DRIVE_KINDS, 0))
        self._lasting: list[str] = []
        self._records = 0
        self._log_hours: set[int] = set()
        self._track_hours: set[int] = set()
        self._damaged: list[str] = []

    def add(self, file: StoredFile, content: bytes) -> None:
        try:
            data, _ = read_file(file.path, content)
        except FileError:
            self._damaged.append(file.path)
            return
        for kind in DRIVE_KINDS:
            for item in data.items(kind):
                parts = list(self._elements(kind, item))
                key = kind, _identity(item), sha256(b"".join(text for _, text in parts)).digest()
                if key not in self._seen:
                    self._seen.add(key)
                    self._count(kind, item, is_log=kind == "tracks" and file.role == "current")
                    for section, text in parts:
                        self._sections[section].write(text)

    def inventory(self) -> Inventory:
        return Inventory(
            counts=dict(self._counts),
            lasting=tuple(self._lasting),
            records=self._records,
            log_hours=tuple(sorted(self._log_hours)),
            track_hours=tuple(sorted(self._track_hours)),
            damaged=tuple(self._damaged),
        )

    def gpx(self) -> Iterator[bytes]:
        yield self._start
        for section in self._sections.values():
            section.seek(0)
            yield from iter(partial(section.read, CHUNK_SIZE), b"")
        yield _END

    def close(self) -> None:
        for section in self._sections.values():
            section.close()

    def _elements(self, kind: str, item: Any) -> Iterator[tuple[str, bytes]]:
        """The item as GPX, by section. What GPX cannot hold is in the files, so it needs no notice."""
        data = holding(kind, item)
        if kind not in ("waypoints", "routes"):
            data = reduced(data, "gpx")
        for section in data.counts():
            yield section, as_gpx(data.only([section]))[len(self._start) : -len(_END)]

    def _count(self, kind: str, item: Any, *, is_log: bool) -> None:
        self._counts[kind] += 1
        line = item.track if isinstance(item, Activity | Course) else item
        points = line.points if isinstance(line, Route | Track) else []
        if kind in ("tracks", "activities"):
            hours = {int(point.time.timestamp() // 3600) for point in points if point.time}
            self._track_hours |= hours
            if is_log:
                self._log_hours |= hours
        if not is_log:
            self._lasting.append(f"{kind} {_identity(item)}")
            self._records += 1 + len(points)


def _identity(item: Any) -> str:
    """A reset unit hands out the old names again (001, 002...), so a waypoint is known by its place."""
    return "{:.5f},{:.5f}".format(*item.position) if isinstance(item, Waypoint) else label(item)
