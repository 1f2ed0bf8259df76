"""Listing the files of a drive. They are only checksummed here, which is enough to tell that nothing has changed."""

import os
import re
from collections.abc import Iterator
from contextlib import nullcontext
from datetime import datetime
from functools import partial
from pathlib import Path, PurePosixPath
from urllib.parse import quote

from ...drive.mounted import Drive
from ...errors import ArchiveError
from ...link.exchange import Exchange, computed
from ...messages.words import counted
from ...protocols.session import Progress
from ..archive.files import DriveArchive, DriveFiles
from ..archive.manifest import DriveManifest, Gap, StoredFile, Unit
from ..archive.members import CHUNK_SIZE, size_and_checksum
from ..archive.version_2 import passed_limit
from .selection import owners_files


def capture_files(
    drive: Drive, port: str, time: datetime, maps: bool = False, progress: Progress | None = None
) -> Exchange[DriveArchive]:
    """A file that cannot be read makes a partial backup."""
    info = drive.info
    found = yield from computed(partial(owners_files, drive, maps))
    files, places, faults = list[StoredFile](), dict[str, Path](), list[str]()
    for done, (path, role) in enumerate(found, 1):
        place = drive.volume.root / path
        try:
            file = yield from computed(partial(_checksummed, place, path, role))
            if file.size:
                files.append(file)
                places[file.path] = place
        except OSError as error:
            faults.append(str(drive.failure(error)))
        if progress:
            progress("files", done, len(found))
    yield from computed(drive.check_present)
    if reason := passed_limit(files):
        raise ArchiveError(f"The {info.model} cannot be backed up: {reason}.")
    manifest = DriveManifest(
        time=time,
        unit=Unit.of(info, drive.unit_id, port),
        downloads=info.downloads,
        uploads=info.uploads,
        with_maps=maps,
        gaps=(Gap("files", f"{counted(len(faults), 'file')} could not be read. {faults[0]}"),) if faults else (),
        files=tuple(files),
    )

    def read(file: StoredFile) -> Iterator[bytes]:
        with drive.reporting():
            yield from _chunks(places[file.path])

    return DriveArchive.of(DriveFiles(manifest, lambda: nullcontext(read)))


def _checksummed(place: Path, path: PurePosixPath, role: str) -> StoredFile:
    # A name in an unknown code page, or with a sign that FAT forbids, cannot stand in a zip file as it is.
    name = re.sub(r"[\\:\udc80-\udcff]", lambda match: quote(os.fsencode(match[0])), str(path))
    return StoredFile(name, role, *size_and_checksum(_chunks(place)))


def _chunks(place: Path) -> Iterator[bytes]:
    with place.open("rb", buffering=0) as file:
        yield from iter(partial(file.read, CHUNK_SIZE), b"")
