"""A folder with a file for each outing, in which no file is replaced by a poorer or a different one."""

import io
import logging
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from ... import storage
from ...edit.kinds import recordings
from ...edit.merging import merge
from ...messages import Message
from ...messages.words import counted, listed
from ...model import Collection
from ...model.collection import NOUNS
from .facts import Facts, given_name
from .output import Output
from .reduction import loose_tracks
from .survey import read_silently

logger = logging.getLogger(__name__)

_UNDATED = "undated"


def write_each(collection: Collection, folder: Output, *, partial: bool = False) -> dict[Path, bool]:
    """Give each activity and each track a file, named by its start. `partial` marks the names.

    Returns the files, and whether each was written: one that has the same or more is left as it is.
    """
    place = Path(str(folder.place))
    storage.make_folder(place)
    others = {kind: number for kind, number in collection.counts().items() if kind not in ("activities", "tracks")}
    if others:
        left_out = listed(counted(number, NOUNS[kind]) for kind, number in others.items())
        logger.warning("Left out, as a folder takes only activities and tracks: %s.", left_out)
    files = _Files(folder, partial)
    try:
        with storage.folder_lock(place):
            for stem, outing in _outings(collection):
                if any(not one.track for one in outing.activities) and "activities" not in folder.row.holds:
                    logger.warning("The activity %s has no track, and this format holds nothing else of it.", stem)
                else:
                    files.add(stem, outing)
    finally:
        for notice, number in files.notices.items():
            logger.warning(Message(f"In each of {number} files: " if number > 1 else "", notice))
    return files.written


def _outings(collection: Collection) -> Iterator[tuple[str, Collection]]:
    for activity in collection.activities:
        yield f"{_stamp(activity.start_time)}-{activity.sport.name.lower()}", Collection(activities=[activity])
    for track in loose_tracks(collection):
        start = next((point.time for point in track.points if point.time), None)
        yield f"{_stamp(start)}-track", Collection(tracks=[track])


def _stamp(start: datetime | None) -> str:
    return f"{start.astimezone(UTC):%Y-%m-%dT%H%M%SZ}" if start else _UNDATED


class _Files:
    def __init__(self, folder: Output, partial: bool) -> None:
        self._output, self._folder = folder, Path(str(folder.place))
        # A bare .shp would lose the times, and cannot be compared without the files beside it.
        suffix = ".shp.zip" if folder.row.name == "shapefile" else next(iter(folder.row.suffixes), "")
        self._suffix, self._own_suffix = suffix, f".partial{suffix}" if partial else suffix
        self.written: dict[Path, bool] = {}
        self.notices: Counter[str] = Counter()

    def add(self, stem: str, outing: Collection) -> None:
        """Into the first file that is free, or that holds this outing or a part of it."""
        earlier = self._track_before(stem)
        if earlier and (whole := self._continued(earlier, outing)) and self._put(whole, earlier):
            return
        for number in count(1):
            name = stem if number == 1 else f"{stem}-{number}"
            if self._put(outing, self._folder / f"{name}{self._own_suffix}"):
                return

    def _put(self, outing: Collection, path: Path) -> bool:
        """False if the file holds something else."""
        if path in self.written:
            return False
        if path.exists():
            old = _content(path)
            new, _ = self._output.encode(outing)
            had, has = Facts(self._read(old, outing)), Facts(self._read(new, outing))
            if old == new or had.include(has):
                self.written[path] = False
                return True
            if not has.include(had):
                return False
        self.notices.update(replace(self._output, place=path).write_unlogged(outing))
        self.written[path] = True
        return True

    def _track_before(self, stem: str) -> Path | None:
        """For a dated track that has no file yet, the latest file that starts before it."""
        own = self._folder / f"{stem}{self._suffix}"
        if not stem.endswith("Z-track") or own.exists():
            return None
        earlier = max((path for path in self._folder.glob(f"*Z-track{self._suffix}") if path < own), default=None)
        return None if earlier in self.written else earlier

    def _continued(self, earlier: Path, outing: Collection) -> Collection | None:
        """A log that wraps loses its start. If what is left begins within the earlier file, this is both together."""
        held = recordings(self._read(_content(earlier), outing))
        if len(held) != 1 or given_name(outing.tracks[0].name) not in ("", held[0].name):
            return None
        start = next(point.time for point in outing.tracks[0].points if point.time)
        if all(not point.time or point.time < start.replace(microsecond=0) for point in held[0].points):
            return None
        stored = self._read(self._output.encode(outing)[0], outing)
        given = [replace(track, name=held[0].name) for track in recordings(stored)]
        places = {(point.time, point.position) for point in held[0].points}
        if not any((point.time, point.position) in places for track in given for point in track.points[:1]):
            return None
        whole = merge(Collection(tracks=held), Collection(tracks=given))
        return whole if len(whole.tracks) == 1 else None

    def _read(self, content: bytes, outing: Collection) -> Collection:
        """Empty if it cannot be read. TCX and FIT make up a lap for a plain track, and keep its name as notes."""
        data = read_silently(self._output.row, io.BytesIO(content)) or Collection()
        for activity in data.activities if outing.tracks else ():
            if len(activity.laps) == 1 and not activity.name:
                activity.laps, activity.name, activity.notes = [], activity.notes, ""
        return data


def _content(path: Path) -> bytes:
    with storage.reporting(f"read {path}"):
        return path.read_bytes() if path.is_file() else b""
