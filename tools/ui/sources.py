"""What the two lists show: the download from the unit, and the open files. It is kept whole here, for all tabs."""

import asyncio
import io
import secrets
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import garmin
from garmin import Collection, DataError, Track

from .items import WHOLE_KINDS, rows
from .wording import Sentence, collecting, problem


class NamedBytes(io.BytesIO):
    """A file in memory. The library takes its name for messages, and its suffix as a hint."""

    def __init__(self, name: str, content: bytes = b"") -> None:
        super().__init__(content)
        self.name = name


@dataclass
class Source:
    """Its data never changes. Reading again makes a new source, so that an old tick cannot mean another item."""

    name: str
    data: Collection = field(default_factory=Collection)
    notices: list[Sentence] = field(default_factory=list)
    problem: Sentence | None = None
    content: bytes | Path | None = None  # Of a file, so that it can be read again with other options.
    options: dict[str, Any] = field(default_factory=dict)
    port: str = ""  # Of a download.
    partial: bool = False
    outdated: bool = False  # Something has been sent to the unit since.
    id: str = field(default_factory=lambda: secrets.token_hex(6))

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """Slow for long tracks, so it belongs in a thread, and is kept for a reload and for other tabs."""
        return rows(self.id, self.data)

    def as_dict(self) -> dict[str, Any]:
        shown = ("id", "name", "notices", "problem", "options", "port", "partial", "outdated")
        return {name: getattr(self, name) for name in shown}


class Sources:
    def __init__(self) -> None:
        self.unit: Source | None = None
        self.files: list[Source] = []
        self.opening: list[str] = []  # The names of the files that are being read.

    def find(self, source_id: str) -> Source:
        for source in (self.unit, *self.files):
            if source and source.id == source_id:
                return source
        raise DataError("That list has been closed or replaced meanwhile, perhaps in another tab.")

    async def open(self, name: str, content: bytes | Path, options: dict[str, Any]) -> Source:
        """A file that cannot be read is listed too, with the reason."""
        source = Source(name, content=content, options=options)
        place = content if isinstance(content, Path) else NamedBytes(name, content)
        self.opening.append(name)
        try:
            with collecting(source.notices):
                source.data = await asyncio.to_thread(garmin.read, place, **options)
            await asyncio.to_thread(lambda: source.rows)  # Now, rather than when the page next asks.
        except Exception as error:
            source.problem = problem(error)
        finally:
            self.opening.remove(name)
        self.files.append(source)
        return source

    def close(self, source: Source) -> None:
        self.files = [other for other in self.files if other is not source]

    def add_download(self, download: Source) -> None:
        """An earlier download moves among the files, unless this one has all of it. It may be the only copy."""
        if self.unit and not _has_all(download.data, self.unit.data):
            self.set_download_aside()
        self.unit = download

    def set_download_aside(self) -> None:
        if self.unit and self.unit.data:
            self.unit.name += " (earlier download)"
            self.files.append(self.unit)
        self.unit = None

    def select(self, item_ids: list[str]) -> Collection:
        """The items with these ids, whole and in the order of their sources."""
        wanted: dict[str, set[str]] = defaultdict(set)
        for item_id in item_ids:
            source_id, _, place = item_id.partition("/")
            wanted[source_id].add(place)
        return sum((_chosen(self.find(source_id).data, places) for source_id, places in wanted.items()), Collection())


def _has_all(new: Collection, old: Collection) -> bool:
    for kind in old.counts():
        by_name = defaultdict(list)
        for item in new.items(kind):
            by_name[getattr(item, "name", "")].append(item)
        for item in old.items(kind):
            if not any(_continues(other, item) for other in by_name[getattr(item, "name", "")]):
                return False
    return True


def _continues(new: object, old: object) -> bool:
    """A unit that is switched on keeps adding to its log."""
    if isinstance(new, Track) and isinstance(old, Track):
        return new.points[: len(old.points)] == old.points
    return new == old


def _chosen(data: Collection, places: set[str]) -> Collection:
    chosen = data.only(kind for kind in WHOLE_KINDS if f"{kind}/0" in places)
    for kind in data.counts().keys() - WHOLE_KINDS:
        setattr(chosen, kind, [item for index, item in enumerate(data.items(kind)) if f"{kind}/{index}" in places])
    return chosen
