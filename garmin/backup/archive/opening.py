"""Opening an archive of either version."""

import io
import zipfile
from dataclasses import replace
from pathlib import Path

from ...errors import ArchiveError
from ...formats.common.source import Place, Source, open_source
from ...storage.kinds import MANIFEST, manifest_among
from . import manifest as manifests
from . import version_1, version_2
from .drive_manifest import DriveManifest
from .manifest import Manifest
from .members import BROKEN_ZIP, MIB, check_size, open_member
from .records import Archive

_MANIFEST_LIMITS = {1: MIB, 2: 64 * MIB}  # By version. The second lists every file.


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
    largest = max(_MANIFEST_LIMITS.values())
    with open_member(zipped, found, largest) as stream:
        version, fields = manifests.parse(stream.read(largest))
    check_size(zipped, found, _MANIFEST_LIMITS[version])
    if version == manifests.VERSION:
        return version_1.unpack(zipped, folder, manifests.load(Manifest, fields))
    is_on_disk = not isinstance(source.stream, io.BytesIO)  # And not unpacked, or from a pipe.
    origin = source.path.absolute() if source.path and is_on_disk else source.data()
    return version_2.unpack(zipped, folder, manifests.load(DriveManifest, fields), origin)
