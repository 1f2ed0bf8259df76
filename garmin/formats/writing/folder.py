"""A folder with a file for each outing, in which no file is replaced by a poorer or a different one."""

import io
import logging
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from itertools import count, takewhile
from pathlib import Path

from ... import storage
from ...edit.kinds import loose_tracks, recordings
from ...edit.merging import merge
from ...messages import Message
from ...messages.words import counted, listed
from ...model import Collection, Track
from ...model.collection import NOUNS
from .facts import Facts, given_name
from .output import Output
from .survey import read_silently

logger = logging.getLogger(__name__)

_UNDATED = "undated"
_LEAST_OVERLAP = 3  # Places that two logs without times must share.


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
        """Into a file that holds this outing, a part of it or its lost start, or else into a new one."""
        earlier = self._track_before(stem)
        if earlier and self._continue(outing, earlier):
            return
        taken = list(takewhile(Path.exists, (self._path(stem, number) for number in count(1))))
        for path in taken:
            if self._put(outing, path):
                return
        for path in taken:
            if self._continue(outing, path):
                return
        self._write(outing, self._path(stem, len(taken) + 1))

    def _path(self, stem: str, number: int) -> Path:
        name = stem if number == 1 else f"{stem}-{number}"
        return self._folder / f"{name}{self._own_suffix}"

    def _put(self, outing: Collection, path: Path) -> bool:
        """Replace the file if the outing has all of it and more. False if the file holds something else."""
        if path in self.written:
            return False
        old = _content(path)
        new, _ = self._output.encode(outing)
        had, has = Facts(self._read(old, outing)), Facts(self._read(new, outing))
        if old == new or had.include(has):
            self.written[path] = False
        elif has.include(had):
            self._write(outing, path)
        return path in self.written

    def _write(self, outing: Collection, path: Path) -> None:
        self.notices.update(replace(self._output, place=path).write_unlogged(outing))
        self.written[path] = True

    def _track_before(self, stem: str) -> Path | None:
        """For a dated track that has no file yet, the latest file that starts before it."""
        own = self._folder / f"{stem}{self._suffix}"
        if not stem.endswith("Z-track") or own.exists():
            return None
        return max((path for path in self._folder.glob(f"*Z-track{self._suffix}") if path < own), default=None)

    def _continue(self, outing: Collection, path: Path) -> bool:
        """A log that wraps loses its start. If what is left begins within this file, add the rest to it."""
        if not outing.tracks or path in self.written:
            return False
        held = recordings(self._read(_content(path), outing))
        if len(held) != 1 or given_name(outing.tracks[0].name) not in ("", held[0].name):
            return False
        stored = self._read(self._output.encode(outing)[0], outing)
        given = [replace(track, name=held[0].name) for track in recordings(stored)]
        if not any(_begins_within(track, held[0]) for track in given):
            return False
        whole = merge(Collection(tracks=held), Collection(tracks=given))
        return len(whole.tracks) == 1 and self._put(whole, path)

    def _read(self, content: bytes, outing: Collection) -> Collection:
        """Empty if it cannot be read. TCX and FIT make up a lap for a plain track, and keep its name as notes."""
        data = read_silently(self._output.row, io.BytesIO(content)) or Collection()
        for activity in data.activities if outing.tracks else ():
            if len(activity.laps) == 1 and not activity.name:
                activity.laps, activity.name, activity.notes = [], activity.notes, ""
        return data


def _begins_within(track: Track, held: Track) -> bool:
    """Whether the track starts at a later point of the held one.

    Without a time, one point proves nothing. Then it must be a log, and agree with the held one up to that one's end.
    """
    given, known = ([(point.time, point.position) for point in one.points] for one in (track, held))
    starts = [index for index in range(1, len(known)) if known[index] in given[:1]]
    if starts and track.points[0].time:
        return True
    if given_name(held.name):
        return False
    ends = (known[index:] for index in starts)
    return any(end == given[: len(end)] and len(set(end)) >= _LEAST_OVERLAP for end in ends)


def _content(path: Path) -> bytes:
    with storage.reporting(f"read {path}"):
        return path.read_bytes() if path.is_file() else b""
