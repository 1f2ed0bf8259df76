"""Writing an archive, so that a file under an archive's name is always whole."""

import re
from datetime import UTC
from pathlib import Path

from ..errors import FileError
from ..formats.common.source import Source
from ..storage.atomic import replacing
from .archive import Archive
from .container import open_archive, pack, unpack


def save(archive: Archive, path: Path) -> Archive:
    """The archive is checked before it gets its name, and again as it lies on the disk."""
    packed = pack(archive)
    with replacing(path) as draft:
        draft.write(packed)
        if unpack(Source(f"The draft of {path}", draft)).contents.packets != archive.contents.packets:
            raise FileError(f"Cannot write {path}: it does not read back as it was written.")
    return open_archive(path)


def free_name(stem: Path, archive: Archive) -> Path:
    """Within one second the numbers only rise, whatever was pruned, so that the names sort by age."""
    start = f"{stem.name}_{archive.time.astimezone(UTC):%Y%m%dT%H%M%SZ}"
    taken = [re.match(rf"{re.escape(start)}(?:-(\d+))?\.", path.name) for path in stem.parent.iterdir()]
    number = max((int(match[1] or 1) for match in taken if match), default=0) + 1
    return stem.with_name(f"{start}{f'-{number}' * (number > 1)}{'.partial' * bool(archive.gaps)}.zip")
