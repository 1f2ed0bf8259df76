"""Taking stock of a drive. Its files are only checksummed here, which is enough to tell that nothing has changed."""

import os
import re
from collections.abc import Iterator
from contextlib import nullcontext
from datetime import datetime
from functools import partial
from hashlib import sha256
from pathlib import Path, PurePosixPath
from urllib.parse import quote

from ...drive.mounted import Drive
from ...errors import ArchiveError
from ...link.exchange import Exchange, computed
from ...messages.words import counted
from ...protocols.session import Progress
from ..archive.drive_manifest import DriveManifest, StoredFile
from ..archive.files import DriveArchive, Files
from ..archive.manifest import Gap, Unit
from ..archive.members import CHUNK_SIZE
from ..archive.version_2 import excess
from .selection import owners_files


def capture_files(
    drive: Drive, port: str, time: datetime, maps: bool = False, progress: Progress | None = None
) -> Exchange[DriveArchive]:
    """A file that cannot be read makes a partial backup."""
    info, found = drive.info, (yield from computed(partial(owners_files, drive, maps)))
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

    return DriveArchive.of(Files(manifest, lambda: nullcontext(read)))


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
