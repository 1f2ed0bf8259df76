"""A folder with a file for each outing, in which no file is replaced by a poorer or a different one."""

import io
import logging
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, fields, replace
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import Any

from ... import storage
from ...edit.identity import content_of, is_log
from ...edit.trips import is_trip_name
from ...messages.words import counted, listed
from ...model import Collection
from ...model.collection import NOUNS
from .output import Output
from .reduction import loose_tracks
from .survey import read_silently

logger = logging.getLogger(__name__)

_UNDATED = "undated"


@dataclass(frozen=True)
class Filed:
    """The file that holds an outing."""

    path: Path
    written: bool  # False if it was there already, with the same or more.


def write_each(collection: Collection, folder: Output, *, partial: bool = False) -> list[Filed]:
    """Give each activity and each track a file, named by its start. `partial` marks the names."""
    place = Path(str(folder.place))
    storage.make_folder(place)
    others = {kind: number for kind, number in collection.counts().items() if kind not in ("activities", "tracks")}
    if others:
        left_out = listed(counted(number, NOUNS[kind]) for kind, number in others.items())
        logger.warning("Left out, as a folder takes only activities and tracks: %s.", left_out)
    filed: list[Filed] = []
    with storage.turn_in(place):
        for stem, outing in _outings(collection):
            if outing.activities and not any(one.track for one in outing.activities) and not _holds_laps(folder):
                logger.warning("The activity %s has no track, and this format holds nothing else of it.", stem)
                continue
            taken = {one.path for one in filed}
            paths = (path for path in _paths(place / stem, folder, partial) if path not in taken)
            filed.append(_with_its_start(outing, place / stem, folder, taken) or _file(outing, paths, folder))
    return filed


def _holds_laps(folder: Output) -> bool:
    return "activities" in folder.row.holds


def _outings(collection: Collection) -> Iterator[tuple[str, Collection]]:
    for activity in collection.activities:
        yield f"{_stamp(activity.start_time)}-{activity.sport.name.lower()}", Collection(activities=[activity])
    for track in loose_tracks(collection):
        start = next((point.time for point in track.points if point.time), None)
        yield f"{_stamp(start)}-track", Collection(tracks=[track])


def _stamp(start: datetime | None) -> str:
    return f"{start.astimezone(UTC):%Y-%m-%dT%H%M%SZ}" if start else _UNDATED


def _paths(stem: Path, folder: Output, partial: bool) -> Iterator[Path]:
    suffix = (".partial" if partial else "") + next(iter(folder.row.suffixes), "")
    yield Path(f"{stem}{suffix}")
    for number in count(2):
        yield Path(f"{stem}-{number}{suffix}")


def _with_its_start(outing: Collection, stem: Path, folder: Output, taken: set[Path]) -> Filed | None:
    """A log that wraps loses the start of its oldest trip. What is left of that is in the file before."""
    own = next(_paths(stem, folder, partial=False))
    if not outing.tracks or stem.name.startswith(_UNDATED) or own.exists():
        return None
    files = stem.parent.glob(f"*Z-track{own.name.removeprefix(stem.name)}")
    earlier = max((path for path in files if path < own), default=None)
    if not earlier or earlier in taken:
        return None
    has = _facts(_spelt(outing, folder), folder)
    return Filed(earlier, written=False) if has and has <= _facts(_content(earlier), folder) else None


def _spelt(outing: Collection, folder: Output) -> bytes:
    replace(folder, place=(draft := io.BytesIO())).write_unlogged(outing)
    return draft.getvalue()


def _file(outing: Collection, paths: Iterator[Path], folder: Output) -> Filed:
    """Into the first file that is free, or that holds this outing or a part of it."""
    for path in paths:
        if not path.exists():
            break
        old, new = _content(path), _spelt(outing, folder)
        if old == new:
            return Filed(path, written=False)
        had, has = _facts(old, folder), _facts(new, folder)
        if had and has and had >= has:
            return Filed(path, written=False)
        if had and had < has:
            break
    replace(folder, place=path).write(outing)
    return Filed(path, written=True)


def _content(path: Path) -> bytes:
    with storage.reporting(f"read {path}"):
        return path.read_bytes() if path.is_file() else b""


def _facts(content: bytes, folder: Output) -> set[Hashable]:
    """All that a file says, piece by piece, so that two files compare as sets. Empty for one that cannot be read."""
    data = read_silently(folder.row, io.BytesIO(content)) or Collection()
    owners: list[Any] = [*data.activities, *data.courses]
    tracks = [*data.tracks, *(owner.track for owner in owners if owner.track)]
    facts: set[Hashable] = {
        content_of(item) for kind in ("waypoints", "routes", "workouts") for item in data.items(kind)
    }
    for owner in owners:
        facts |= {("name", owner.name), ("notes", owner.notes)} - {("name", ""), ("notes", "")}
        for lap in owner.laps:
            facts.update(_values(lap, ("lap", lap.start_time)))
    for track in tracks:
        name = "" if is_log(track) or is_trip_name(track.name) else track.name  # Those are numbered anew each time.
        facts |= {("track", name), ("track", track.description)} - {("track", "")}
        for point in track.points:
            facts.update(_values(point, ("point", point.time or point.position)))
    return facts


def _values(item: Any, key: Hashable) -> Iterator[Hashable]:
    for field in fields(item):
        if (value := getattr(item, field.name)) is not None:
            yield key, field.name, content_of(value)
