"""Writing an archive, so that a file under an archive's name is always whole."""

import re
import zipfile
import zlib
from datetime import UTC
from pathlib import Path
from typing import Unpack

from .. import storage
from ..errors import ArchiveError, FileError
from ..formats.common.source import Source
from .archive import Archive
from .container import open_archive, pack, unpack
from .drives import container as drive_container
from .drives.archive import DriveArchive
from .drives.capture import FilesOnDrive


def save(archive: Archive, path: Path, **options: Unpack[storage.Options]) -> Archive:
    """The archive is checked before it gets its name, and again as it lies on the disk."""
    if isinstance(archive, DriveArchive) and isinstance(archive.files, FilesOnDrive):
        return _save_files(archive.files, path, options)
    packed = pack(archive)
    with storage.writing(path, storage.BACKUP, **options) as draft:
        draft.write(packed)
        draft.flush()  # Or a full disk would look like a damaged archive.
        if unpack(Source(f"The draft of {path}", draft)).contents.packets != archive.contents.packets:
            raise FileError(f"Cannot write {path}: it does not read back as it was written.")
    return open_archive(path)


def _save_files(files: FilesOnDrive, path: Path, options: storage.Options) -> Archive:
    """It may be gigabytes, so it is read back only once."""
    survey = files.survey
    with storage.writing(path, storage.BACKUP, **options) as draft:
        manifest = drive_container.pack(files, survey, draft)
        draft.flush()
        try:
            drive_container.check(zipfile.ZipFile(draft), "", manifest)
        except (ArchiveError, zipfile.BadZipFile, zlib.error) as error:
            problem = f"it does not read back as the drive was read ({error}). A file may have changed meanwhile"
            raise FileError(f"Cannot write {path}: {problem}.") from error
    return DriveArchive.of(drive_container.FilesInZip(manifest, path.absolute()), path)


def free_name(stem: Path, archive: Archive) -> Path:
    """Within one second the numbers only rise, whatever was pruned, so that the names sort by age."""
    name = f"{stem.name}_{archive.time.astimezone(UTC):%Y%m%dT%H%M%SZ}"
    taken = [re.match(rf"{re.escape(name)}(?:-(\d+))?\.", path.name) for path in stem.parent.iterdir()]
    if last := max((int(match[1] or 1) for match in taken if match), default=0):
        name += f"-{last + 1}"
    return stem.with_name(f"{name}.partial.zip" if archive.gaps else f"{name}.zip")
