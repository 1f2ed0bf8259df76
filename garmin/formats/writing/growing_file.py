"""Merging into a file. It is read, added to and written again, so the format must give back all that it held."""

import io
import logging
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from ... import storage
from ...edit.kinds import loose_tracks
from ...edit.merging import merge_all
from ...errors import FileError, FormatError
from ...messages import Message
from ...messages.words import listed
from ...model import Collection
from .. import read_opened, table
from ..common.source import Source, open_source
from ..common.target import path_of
from .output import Output
from .survey import read_silently

logger = logging.getLogger(__name__)

_KEEP_ALL = ("gpx", "json")  # Whichever program wrote the file.
_KEEP_OUR_OWN = ("csv", "geojson", "kml", "tcx")  # Another program's file may have styles or columns that we do not.
_COMMENT = re.compile(r"<!(?:\[CDATA\[.*?\]\]>|--(.*?)-->)", re.DOTALL)
_ADVICE = "Merge into a .gpx or .json file, and convert that."


def check(output: Output) -> Path:
    """Fail now, before a long transfer, if nothing can be merged into this output."""
    path = path_of(output.place)
    if not path or storage.is_device(path):
        raise FileError(f"Cannot merge into {output.name}: only a file can be added to.")
    if output.row.name not in (*_KEEP_ALL, *_KEEP_OUR_OWN):
        names = listed(sorted((*_KEEP_ALL, *_KEEP_OUR_OWN)))
        raise FormatError(
            f"Cannot merge into {path}: {output.row.title} could lose data. These formats do not: {names}."
        )
    if output.to_crs:
        raise FormatError(f"Cannot merge into {path}: each new projection would move its positions. {_ADVICE}")
    storage.make_folder(path.parent)  # As for a backup, since nobody is there to make it.
    output.check()
    if storage.has_content(path):
        with open_source(path) as source:
            if (found := table.recognised(source)) is not output.row:
                what = f"{found.title}, not" if found else "not"
                raise FormatError(f"Cannot merge into {path}: it is {what} {output.row.title}, and would be lost.")
    return path


def merge_into(output: Output, additions: Iterable[Collection]) -> tuple[Collection, Collection] | None:
    """Returns what the file held before and after, or None if it stayed as it was. Two runs at once take turns."""
    path = check(output)
    told: set[str] = set()
    with storage.folder_lock(storage.real(path).parent):
        exists = storage.has_content(path)
        held, is_repaired = _read(path, output) if exists else (Collection(), False)
        merged = merge_all(held, _as_stored(additions, output, told))
        if exists and merged == held:
            return None
        notices = output.write_unlogged(merged, keep_as=path if is_repaired else None)
    _tell_once(notices, told)
    return (held, merged) if storage.was_written(notices) else None


def _read(path: Path, output: Output) -> tuple[Collection, bool]:
    """What the file holds, and whether the reader had to guess or repair something. Dates are left as they stand."""
    notices: list[Message] = []
    keeps_all = output.row.name in _KEEP_ALL
    with open_source(path, on_notice=notices.append, compact=True) as source:
        comments = _comments(source) if output.row.name == "gpx" else []
        original = b"" if keeps_all else source.data()
        held = read_opened(source, output.row.name)
        if any(notice.partial for notice in notices):
            raise FormatError(f"Cannot merge into {path}: a part of it cannot be read, and would be lost.")
        if not keeps_all and _unzipped(output.encode(held)[0]) != _unzipped(original):
            problem = f"another program wrote or changed it, and writing {output.row.title} again could lose some of it"
            raise FormatError(f"Cannot merge into {path}: {problem}. {_ADVICE}")
    if comments:
        extras = held.extras or {}
        held.extras = extras | {"gpx": {**extras.get("gpx", {}), "comments": comments}}
    return held, keeps_all and bool(notices)


def _unzipped(content: bytes) -> object:
    """The same members may be packed in different ways."""
    if not content.startswith(b"PK"):
        return content
    import zipfile

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {member.filename: (member.file_size, member.CRC) for member in archive.infolist()}


def _comments(source: Source) -> list[str]:
    # Most files have none, and decoding is slow. UTF-16 has zeros, and a chunk may end within the mark.
    if not any(b"!" in chunk and re.search(rb"!\0*(?:-|\Z)", chunk) for chunk in source.chunks()):
        return []
    return [found[1] for found in _COMMENT.finditer(source.text()) if found[1] is not None]


def _as_stored(additions: Iterable[Collection], output: Output, told: set[str]) -> Iterator[Collection]:
    """Each as the format would give it back. Otherwise, what the format cannot hold would seem new every time."""
    misfits, has_fitted = [], False
    for addition in filter(None, additions):
        try:
            content, notices = output.encode(addition)
        except FormatError as error:  # One backup among many may be that of a unit that was reset.
            misfits.append(error)
            continue
        stored = read_silently(output.row, io.BytesIO(content))
        if stored is None or _has_lost_tracks(addition, stored, output.row):
            raise FormatError(f"Cannot merge into {output.name}: {output.row.title} would alter this data. {_ADVICE}")
        _tell_once(notices, told)
        has_fitted = True
        yield stored
    if misfits and not has_fitted:
        raise misfits[0]
    if misfits:
        logger.warning("%d of the inputs had nothing that %s can hold.", len(misfits), output.row.title)


def _tell_once(notices: list[str], told: set[str]) -> None:
    for notice in notices:
        if notice not in told:
            told.add(notice)
            logger.warning(Message(notice))


def _has_lost_tracks(given: Collection, stored: Collection, row: table.Format) -> bool:
    """TCX gives a plain track back as an activity or a course."""
    if stored.tracks or "tracks" in row.kinds:
        return False
    return any(any(track.segments) for track in loose_tracks(given))
