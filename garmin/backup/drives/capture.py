"""Taking stock of a drive. Its files are only checksummed here, which is enough to tell that nothing has changed."""

import os
import re
import weakref
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from datetime import UTC, datetime
from functools import cached_property, partial
from hashlib import sha256
from pathlib import Path, PurePosixPath
from urllib.parse import quote

from ... import storage
from ...drive.mounted import Drive
from ...errors import ArchiveError
from ...link.exchange import Exchange, computed
from ...messages.words import counted
from ...protocols.session import Progress
from ..manifest import Gap, Unit
from .archive import DriveArchive, Files, Reader, whole
from .container import excess
from .manifest import DriveManifest, Inventory, StoredFile
from .selection import owners_files
from .survey import CHUNK_SIZE, Survey


class FilesOnDrive(Files):
    def __init__(self, manifest: DriveManifest, drive: Drive, places: dict[str, Path]) -> None:
        super().__init__(manifest)
        self.drive, self._places = drive, places

    def reading(self) -> AbstractContextManager[Reader]:
        return nullcontext(self._read)

    @cached_property
    def survey(self) -> Survey:
        survey, files = Survey(), [file for file in self.manifest.files if file.is_data]
        weakref.finalize(self, survey.close)
        with storage.reporting("use a temporary file"):
            for done, file in enumerate(files, 1):
                survey.add(file, whole(self._read, file))
                if self.progress:
                    self.progress("data.gpx", done, len(files))
        return survey

    @cached_property
    def inventory(self) -> Inventory:
        return self.survey.inventory()

    def _read(self, file: StoredFile) -> Iterator[bytes]:
        try:
            yield from _chunks(self._places[file.path])
        except OSError as error:
            raise self.drive.failure(error) from error


def capture(drive: Drive, port: str, *, maps: bool = False, progress: Progress | None = None) -> Exchange[DriveArchive]:
    """A file that cannot be read makes a partial backup."""
    time, info = datetime.now(UTC), drive.info
    found = yield from computed(partial(_listed, drive, maps))
    files, places, faults = list[StoredFile](), dict[str, Path](), list[str]()
    for done, (path, role) in enumerate(found, 1):
        try:
            file = yield from computed(partial(_checksummed, place := drive.volume.root / path, path, role))
            if file.size:
                files.append(file)
                places[file.path] = place
        except OSError as error:
            faults.append(str(drive.failure(error)))
        if progress:
            progress("files", done, len(found))
    yield from computed(drive.check_present)
    if reason := excess(files):
        raise ArchiveError(f"The {info.model} cannot be backed up: {reason}.")
    manifest = DriveManifest(
        time=time,
        unit=Unit(
            product_id=info.product_id,
            unit_id=drive.unit_id,
            software_version=info.software_version,
            description=info.description,
            details=info.details,
            lists_protocols=False,
            transport=info.transport,
            port=port,
        ),
        downloads=info.downloads,
        uploads=info.uploads,
        with_maps=maps,
        gaps=(Gap("files", f"{counted(len(faults), 'file')} could not be read. {faults[0]}"),) if faults else (),
        files=tuple(files),
    )
    return DriveArchive.of(FilesOnDrive(manifest, drive, places))


def _listed(drive: Drive, maps: bool) -> list[tuple[PurePosixPath, str]]:
    try:
        return list(owners_files(drive, maps=maps))
    except OSError as error:
        raise drive.failure(error) from error


def _checksummed(place: Path, path: PurePosixPath, role: str) -> StoredFile:
    digest, size = sha256(), 0
    for chunk in _chunks(place):
        digest.update(chunk)
        size += len(chunk)
    # A name in an unknown code page, or with a sign that FAT forbids, cannot stand in a zip file as it is.
    name = re.sub(r"[\\:\udc80-\udcff]", lambda match: quote(os.fsencode(match[0])), str(path))
    return StoredFile(name, role, size, digest.hexdigest())


def _chunks(place: Path) -> Iterator[bytes]:
    with place.open("rb", buffering=0) as file:
        yield from iter(partial(file.read, CHUNK_SIZE), b"")
