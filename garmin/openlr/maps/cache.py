"""Prepared maps in the user's cache folder. One that is stale, damaged or cannot be kept costs only time."""

import hashlib
import io
import logging
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from ... import storage
from ...errors import FileError, FormatError
from ...storage import FilePath
from . import osm
from .grid import Cell
from .map_files import json_roads, no_roads, osm_format
from .road_map import RoadMap
from .tile_file import SIGNATURE, DamagedError, TileFile, write_tiles
from .tiled_map import TiledMap, road_records, way_records

log = logging.getLogger(__name__)

Progress: TypeAlias = Callable[[str, int, int | None], object]

_KIND = storage.starting_with("prepared map", SIGNATURE)
_SUFFIX = ".tiles"
_MOST_KEPT = 10
_SAMPLE_SIZE = 2**20
_RECORDS_PER_REPORT = 1000


def open_map(path: FilePath, *, cache: bool = True, progress: Progress | None = None) -> RoadMap:
    """Return a map that loads only the roads that a search reaches. Raises a FileError if the file is no sound map.

    The first call prepares the whole file, and calls `progress(label, ways so far, None)` meanwhile. With `cache`, the
    result is kept in the user's cache folder, or in GARMIN_CACHE_DIR, for as long as the file does not change.
    """
    source = _MapFile(path, cache, progress)
    tiles = source.cached() or source.prepare()
    if not tiles.tiles:
        raise no_roads(path)
    return TiledMap(tiles, source.prepare)


def cache_folder() -> Path:
    if chosen := os.environ.get("GARMIN_CACHE_DIR"):
        return Path(chosen) / "maps"
    import platformdirs

    return platformdirs.user_cache_path("garmin-link", appauthor=False) / "maps"


class _MapFile:
    def __init__(self, path: FilePath, cache: bool, progress: Progress | None) -> None:
        self._format, self._stamp = osm_format(path), _stamp(path)
        self._path, self._progress = path, progress
        name = hashlib.sha256(os.fsencode(Path(path).resolve())).hexdigest()[:32] + _SUFFIX
        self._entry = cache_folder() / name if cache else None

    def cached(self) -> TileFile | None:
        if self._entry:
            with suppress(OSError, DamagedError):
                tiles = TileFile(self._entry.open("rb"))
                if tiles.stamp == self._stamp:
                    return tiles
                tiles.close()
        return None

    def prepare(self) -> TileFile:
        """The same file always gives the same bytes, so a map that is in use can go on with the new ones."""
        if not self._entry:
            return self._in_memory()
        try:
            self._store(self._entry)
        except FormatError:
            raise
        except FileError as error:
            tiles = self._in_memory()
            log.warning("The prepared map cannot be kept, so the next run will prepare it again. %s", error)
            return tiles
        return self.cached() or self._in_memory()

    def _in_memory(self) -> TileFile:
        memory = io.BytesIO()
        self._write(memory)
        return TileFile(memory)

    def _store(self, entry: Path) -> None:
        storage.make_folder(entry.parent)
        storage.remove(entry)  # Or a damaged one would be set aside.
        with storage.writing(entry, _KIND, notify=log.debug) as stream:
            self._write(stream)
        with suppress(OSError, FileError):
            entries = sorted(entry.parent.glob(f"*{_SUFFIX}"), key=lambda each: each.stat().st_mtime, reverse=True)
            for old in entries[_MOST_KEPT:]:
                storage.remove(old)

    def _write(self, stream: BinaryIO) -> None:
        write_tiles(stream, self._records(), self._stamp)
        if _stamp(self._path) != self._stamp:
            raise FormatError(f"{self._path} changed while it was being read. Try again.")

    def _records(self) -> Iterator[tuple[Any, set[Cell]]]:
        self._report(0)
        if self._format:
            records = way_records(osm.ways_in(self._path, self._format))
        else:
            records = road_records(list(json_roads(self._path)))
        for count, record in enumerate(records, 1):
            yield record
            if count % _RECORDS_PER_REPORT == 0:
                self._report(count)

    def _report(self, count: int) -> None:
        if self._progress:
            self._progress("Preparing the map's roads", count, None)


def _stamp(path: FilePath) -> str:
    """A text that changes when the file does. It covers the first and last bytes too, as file times may be coarse."""
    with storage.reporting(f"read {path}"), Path(path).open("rb") as file:
        status, digest = os.fstat(file.fileno()), hashlib.sha256(file.read(_SAMPLE_SIZE))
        file.seek(max(status.st_size - _SAMPLE_SIZE, file.tell()))
        digest.update(file.read())
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {digest.hexdigest()}"
