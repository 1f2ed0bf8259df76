"""A backup of a drive. Its files stay where they are, on the unit or in the zip file, and are read when needed."""

import logging
import weakref
from collections.abc import Callable, Container, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self, TypeAlias

from ... import storage
from ...drive.download import Collector
from ...drive.info import DriveInfo
from ...formats.common.source import MAX_SIZE
from ...messages.words import counted, listed
from ...model import Collection
from ...model.collection import NOUNS
from ...protocols.records.codec import Codec
from ...protocols.session import Progress
from .contents import Contents
from .manifest import MAP, OTHER, DateShift, DriveManifest, Inventory, Manifest, StoredFile
from .records import Archive, partial_notice
from .survey import Survey

log = logging.getLogger(__name__)

Reader: TypeAlias = Callable[[StoredFile], Iterator[bytes]]
"""Gives the content of a file in chunks."""


class DriveFiles:
    """The files of a drive, or of its backup. `reading` opens them, and gives the function that reads one."""

    def __init__(self, manifest: DriveManifest, reading: Callable[[], AbstractContextManager[Reader]]) -> None:
        self.manifest, self.reading = manifest, reading
        self.progress: Progress | None = None  # Of the survey, which is made when it is first needed.

    @cached_property
    def survey(self) -> Survey:
        survey, files = Survey(), [file for file in self.manifest.files if file.is_data]
        weakref.finalize(self, survey.close)
        with storage.reporting("use a temporary file"), self.reading() as read:
            for done, file in enumerate(files, 1):
                survey.add(file, read_whole(read, file))
                if self.progress:
                    self.progress("data.gpx", done, len(files))
        return survey

    @cached_property
    def inventory(self) -> Inventory:
        return self.manifest.inventory or self.survey.inventory()

    def data(self, *, without: Container[str] = (), silent: bool = True) -> Collection:
        """`without` holds the checksums of files to pass over. Unless `silent`, faults in the others are logged."""
        collector = Collector("The backup", is_download=not silent, is_quiet=silent)
        with self.reading() as read:
            for file in self.manifest.files:
                if file.is_data and file.sha256 not in without:
                    collector.add_file(file.path, read_whole(read, file))
        return collector.finish()


def read_whole(read: Reader, file: StoredFile) -> bytes:
    """The content, or none if the file is too large for any reader."""
    return b"".join(read(file)) if file.size <= MAX_SIZE else b""


@dataclass(frozen=True)
class _FileContents(Contents):
    """A drive has no records, so any unit gets its data converted."""

    files: DriveFiles

    @property
    def kinds(self) -> list[str]:
        return list(self.files.manifest.downloads)

    def store_for(self, codec: Codec) -> None:
        return None

    def data(self, encoding: str | None = None) -> Collection:
        return self.files.data()


@dataclass(frozen=True, kw_only=True)
class DriveArchive(Archive):
    """A backup of a drive. Code that knows only records sees the backup of a unit that sent none."""

    files: DriveFiles = field(repr=False)  # For this library's own use.

    @classmethod
    def of(cls, files: DriveFiles) -> Self:
        own = files.manifest
        recordless = Manifest(
            time=own.time,
            unit=own.unit,
            capabilities=(),
            encoding=None,
            clock=None,
            rollover=DateShift(0, own.time, own.time),
            gaps=own.gaps,
            needs_usb=(),
            parts=(),
        )
        return cls(recordless, {}, files=files)

    @cached_property
    def contents(self) -> Contents:
        return _FileContents(self._manifest, {}, self.files)

    @cached_property
    def info(self) -> DriveInfo:
        return self.files.manifest.info

    @property
    def counts(self) -> dict[str, int]:
        """How many items there are of each kind, and how many files."""
        roles = [file.role for file in self.files.manifest.files]
        counts = self.files.inventory.counts | {"files": len(roles), "other_files": roles.count(OTHER)}
        if self.files.manifest.with_maps:
            counts["map"] = roles.count(MAP)
        return counts

    def summary(self) -> str:
        counts, nouns = self.counts, NOUNS | {"map": "map file"}
        items = listed(counted(counts[kind], noun) for kind, noun in nouns.items() if counts.get(kind))
        return f"{items}, in {counted(counts['files'], 'file')}"

    def read(self, *, encoding: str | None = None) -> Collection:
        """The data in the files, with what was waiting for the unit's next start."""
        if self.gaps:
            log.warning("%s", partial_notice(self))
        return self.files.data(silent=False)
