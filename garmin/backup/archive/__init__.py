"""Opening and saving a backup as a zip file: version 1 holds a unit's records, and version 2 a drive's files.

A file under an archive's name is always whole.
"""

import io
import re
import zipfile
from dataclasses import replace
from datetime import UTC
from pathlib import Path
from typing import Unpack

from ... import storage
from ...errors import ArchiveError, FileError
from ...formats.common.source import Place, Source, open_source
from ...storage.kinds import MANIFEST, manifest_among
from . import version_1, version_2
from .files import DriveArchive
from .manifest import Manifest, parse
from .members import BROKEN_ZIP, MIB, check_size, open_member
from .records import Archive

_RECORDS_MANIFEST_LIMIT = MIB
_DRIVE_MANIFEST_LIMIT = 64 * MIB  # It lists every file.


def open_archive(source: Place | Archive) -> Archive:
    """Read and check a backup from a path, "-" or a binary stream. Raises an ArchiveError with the reason."""
    if isinstance(source, Archive):
        return source
    with open_source(source) as opened:
        return unpack(opened)


def unpack(source: Source) -> Archive:
    try:
        with zipfile.ZipFile(source.stream) as zipped:
            archive = _checked(zipped, source)
    except (ArchiveError, *BROKEN_ZIP) as error:
        raise ArchiveError(f"{source.name} cannot be used as a backup: {_reason(error, source)}.") from error
    return replace(archive, path=Path(source.name) if Path(source.name).is_file() else None)


def _reason(error: BaseException, source: Source) -> str:
    if isinstance(error, ArchiveError):
        return str(error)
    if "not a zip file" not in str(error):
        return f"it is cut off or damaged ({error})"
    # zipfile says that whenever the list of members at the end is missing, also of a zip file that is cut off.
    return "it is cut off or damaged" if source.head().startswith("PK") else "it is no zip file"


def _checked(zipped: zipfile.ZipFile, source: Source) -> Archive:
    if (found := manifest_among(zipped.namelist())) is None:
        raise ArchiveError(f"it has no {MANIFEST}")
    folder = found.removesuffix(MANIFEST)
    with open_member(zipped, found, _DRIVE_MANIFEST_LIMIT) as stream:
        manifest = parse(stream.read(_DRIVE_MANIFEST_LIMIT))
    if isinstance(manifest, Manifest):
        check_size(zipped, found, _RECORDS_MANIFEST_LIMIT)
        return version_1.unpack(zipped, folder, manifest)
    is_on_disk = not isinstance(source.stream, io.BytesIO)  # And not unpacked, or from a pipe.
    origin = source.path.absolute() if source.path and is_on_disk else source.data()
    return version_2.unpack(zipped, folder, manifest, origin)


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
