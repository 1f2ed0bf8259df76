"""Listing the owner's files on a drive. What is not known to be the maker's, or secret, counts as theirs.

They are only checksummed here, which is enough to tell that nothing has changed.
"""

import os
import re
from collections.abc import Iterator
from contextlib import nullcontext
from datetime import datetime
from functools import partial
from pathlib import Path, PurePosixPath
from urllib.parse import quote

from ...drive.layout import GARMIN, Layout
from ...drive.mounted import Drive
from ...drive.volume import DEVICE_FILE, is_within
from ...errors import ArchiveError
from ...link.exchange import Exchange, computed
from ...messages.words import counted
from ...protocols.session import Progress
from ..archive.files import DriveArchive, DriveFiles
from ..archive.manifest import DEVICE, MAP, OTHER, DriveManifest, Gap, StoredFile, Unit
from ..archive.members import CHUNK_SIZE, size_and_checksum
from ..archive.version_2 import passed_limit

_FOLDERS = (GARMIN, PurePosixPath("DCIM"), PurePosixPath("Map"))  # Beside those for data.
_NETWORK = re.compile("wi-?fi|wlan|network|bluetooth")
_FIRMWARE = re.compile(r"gupdate.*|.*\.(?:gcd|rgn|ver)|err_log\..*")
# The maker's own folders within the Garmin folder.
_MAKERS = {"debug", "remotesw", "updates", "text", "voice", "vehicle", "extdata", "sql", "system", "jcv", "sid", "asr"}
_MAP_SUFFIXES = (".img", ".jnx", ".kmz", ".gma", ".unl", ".sum")


def capture_files(
    drive: Drive, port: str, time: datetime, maps: bool = False, progress: Progress | None = None
) -> Exchange[DriveArchive]:
    """A file that cannot be read makes a partial backup."""
    info = drive.info
    found = yield from computed(_owners_files, drive, maps)
    files, places, faults = list[StoredFile](), dict[str, Path](), list[str]()
    for done, (path, role) in enumerate(found, 1):
        place = drive.volume.root / path
        try:
            file = yield from computed(_checksummed, place, path, role)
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


def _owners_files(drive: Drive, maps: bool) -> list[tuple[PurePosixPath, str]]:
    """The files to back up, each with its role."""
    drive.check_present()
    elsewhere = [folder for folder in drive.layout.folders if not is_within(folder, GARMIN)]
    with drive.reporting():
        paths = {file.path for file in drive.layout.data_files(drive.volume, elsewhere)}
        paths.update(path for folder in _FOLDERS for path in drive.volume.files(folder))
    if drive.device_file:
        paths.add(drive.device_file)
    roles = ((path, role_of(path, drive.layout)) for path in sorted(paths, key=str))
    return [(path, role) for path, role in roles if role and (maps or role != MAP)]


def role_of(path: PurePosixPath, layout: Layout) -> str | None:
    """None for firmware, network settings and the unit's own tables, which are neither backed up nor restored."""
    *folders, name = str(path).lower().split("/")
    if name == DEVICE_FILE.lower():
        return DEVICE
    if _FIRMWARE.fullmatch(name):
        return None
    if name.endswith(_MAP_SUFFIXES):
        return MAP
    role = layout.role_of(path)
    if role and name.endswith((".gpx", ".fit", ".tcx")):
        return role
    if _is_network_setting(path, layout) or _MAKERS.intersection(folders[1:2]):
        return None
    return role or OTHER


def _is_network_setting(path: PurePosixPath, layout: Layout) -> bool:
    """A file's own name counts only in the Garmin folder itself: further down, wifi.gpi may be a list of cafés."""
    parts = path.parts if len(path.parts) <= 2 else path.parts[:-1]
    declared = {**{name: one.folder for name, one in layout.inputs.items()}, **layout.outputs}
    folders = [folder for name, folder in declared.items() if _NETWORK.search(name) and len(folder.parts) > 1]
    return bool(_NETWORK.search("/".join(parts).lower())) or any(is_within(path, folder) for folder in folders)
