"""Writing an archive, so that a file under an archive's name is always whole."""

import re
from dataclasses import replace
from datetime import UTC
from pathlib import Path
from typing import Unpack

from ... import storage
from ...errors import ArchiveError, FileError
from ...formats.common.source import Source
from . import version_1, version_2
from .files import DriveArchive
from .opening import open_archive, unpack
from .records import Archive


def save(archive: Archive, path: Path, **options: Unpack[storage.Options]) -> Archive:
    """The archive is checked before it gets its name, and unless it may be gigabytes, again as it lies on the disk."""
    with storage.writing(path, storage.BACKUP, **options) as draft:
        if isinstance(archive, DriveArchive):
            version_2.pack(archive.files, draft)
        else:
            version_1.pack(archive, draft)
        draft.flush()  # Or a full disk would look like a damaged archive.
        failure = f"Cannot write {path}: it does not read back as the unit was read."
        try:
            written = unpack(Source("The draft", draft, path=path))
        except ArchiveError as error:
            raise FileError(f"{failure} A file may have changed meanwhile. {error}") from error
        if written.contents.packets != archive.contents.packets:
            raise FileError(failure)
    return replace(written, path=path) if isinstance(written, DriveArchive) else open_archive(path)


def free_name(stem: Path, archive: Archive) -> Path:
    """The stem with the archive's time. Several of one second get rising numbers, so that the names sort by age."""
    name = f"{stem.name}_{archive.time.astimezone(UTC):%Y%m%dT%H%M%SZ}"
    matches = [re.match(rf"{re.escape(name)}(?:-(\d+))?\.", path.name) for path in stem.parent.iterdir()]
    if numbers := [int(match[1] or 1) for match in matches if match]:
        name += f"-{max(numbers) + 1}"
    return stem.with_name(f"{name}.partial.zip" if archive.gaps else f"{name}.zip")
