"""Comparing the backups of a drive. Only content counts: FAT's times are coarse, and units rename files."""

from collections import Counter
from collections.abc import Iterator

from ...drive.content import read_file
from ...edit.differences import Change
from ...errors import FileError
from ..archive.files import DriveArchive, read_whole
from ..archive.manifest import DEVICE, MAP, StoredFile


def is_unchanged(old: DriveArchive, new: DriveArchive) -> bool:
    """A unit writes its device file and its current track anew at each start, with the time in them."""
    if new.files.manifest.with_maps and not old.files.manifest.with_maps:
        return False
    before, after = _compared(old, new), _compared(new, old)
    gone, added = _lacking(before, after), _lacking(after, before)
    if [file.path for file in gone] != [file.path for file in added]:
        return False
    if not all(file.is_data and file.path.lower().endswith(".gpx") for file in gone):
        return False
    return all(_has_same_data(old, one, new, other) for one, other in zip(gone, added, strict=True))


def is_contained(old: DriveArchive, new: DriveArchive) -> bool:
    files = [file for file in old.files.manifest.files if file.role != DEVICE]
    return not _lacking(files, list(new.files.manifest.files))


def changed_files(old: DriveArchive, new: DriveArchive) -> Iterator[Change]:
    """Those that can be compared only as bytes: settings, pictures, maps and damaged files."""
    damaged = {*old.files.inventory.damaged} if old.files.manifest.inventory else set()
    before, after = (
        {file.path.lower(): file for file in _compared(one, other) if not file.is_data or file.path in damaged}
        for one, other in ((old, new), (new, old))
    )
    for key, file in before.items():
        if key not in after:
            yield Change("removed", "file", file.path)
        elif after[key].sha256 != file.sha256:
            yield Change("changed", "file", file.path, f"{file.size} bytes -> {after[key].size} bytes")
    yield from (Change("added", "file", file.path) for key, file in after.items() if key not in before)


def _compared(archive: DriveArchive, other: DriveArchive) -> list[StoredFile]:
    """Without the device file, and without maps if the other backup was made without them."""
    left_out = (DEVICE,) if other.files.manifest.with_maps else (DEVICE, MAP)
    return [file for file in archive.files.manifest.files if file.role not in left_out]


def _lacking(files: list[StoredFile], others: list[StoredFile]) -> list[StoredFile]:
    """The files that are not among the others. The name of a data file does not count."""

    def key(file: StoredFile) -> tuple[str, str]:
        return file.role if file.is_data else file.path, file.sha256

    surplus = Counter(map(key, files)) - Counter(map(key, others))
    return [file for file in files if key(file) in surplus]


def _has_same_data(old: DriveArchive, before: StoredFile, new: DriveArchive, after: StoredFile) -> bool:
    with old.files.reading() as read_old, new.files.reading() as read_new:
        try:
            data, notices = read_file(before.path, read_whole(read_old, before))
            new_data, new_notices = read_file(after.path, read_whole(read_new, after))
        except FileError:
            return False
    data.extras = new_data.extras = None
    return data == new_data and not any(notice.partial for notice in (*notices, *new_notices))
