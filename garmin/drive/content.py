"""Reading and making one file of a unit. A drive has hundreds, so notices are collected and not logged."""

import io
from contextlib import suppress
from typing import Any

from ..errors import GarminError
from ..formats import FORMATS, read_opened, table
from ..formats.common.source import Source
from ..formats.common.target import Target
from ..formats.writing.output import Output
from ..formats.writing.reduction import reduce
from ..messages import Message
from ..model import Collection

_FORMATS = ("gpx", "fit", "tcx1", "tcx")
_SUFFIXES = (".gpx", ".fit", ".tcx")
_FIT_DATA = ("activity", "course", "workout", "locations", 8)  # 8 is the number of locations.


def read_file(name: str, content: bytes) -> tuple[Collection, list[Message]]:
    """The data and the notices. The content tells the format; the name only tells a damaged file from a stray one.

    Raises FormatError if the file is damaged.
    """
    if not content.strip():
        return Collection(), []
    notices: list[Message] = []
    with Source(name, io.BytesIO(content), on_notice=notices.append, silent=True).opened() as source:
        head = source.head()
        row = next((table.READABLE[one] for one in _FORMATS if table.READABLE[one].matches(source, head)), None)
        if not row and table.suffix_of(name) in _SUFFIXES:
            raise source.error("this is no GPX, FIT or TCX, so the file is damaged")
        if not row or (row.name == "fit" and _fit_type(content) not in (*_FIT_DATA, None)):
            return Collection(), []
        return read_opened(source, row.name), notices


def _fit_type(content: bytes) -> str | int | None:
    """Such as "activity" or "settings". None if the start of the file is damaged."""
    import fitdecode

    # fitdecode fails in many ways on a damaged file, which our reader then puts into words.
    with suppress(Exception), fitdecode.FitReader(content, check_crc=fitdecode.CrcCheck.DISABLED) as frames:
        for frame in frames:
            if isinstance(frame, fitdecode.FitDataMessage):
                kind: str | int | None = frame.get_value("type") if frame.name == "file_id" else None
                return kind
    return None


def holding(kind: str, item: Any) -> Collection:
    data = Collection()
    data.items(kind).append(item)
    return data


def encoded(data: Collection, format: str) -> tuple[bytes, list[str]]:
    """The content of a file, and what it could not hold."""
    return Output("the unit", FORMATS[format]).encode(data)


def reduced(data: Collection, format: str) -> Collection:
    """What a file of this format would hold of the data."""
    try:
        return reduce(data, FORMATS[format], Target("", "", io.BytesIO()))
    except GarminError:  # Nothing fits.
        return Collection()


def as_gpx(data: Collection) -> bytes:
    """Of data that has no other kinds than GPX has."""
    FORMATS["gpx"].module.write(data, Target("", "", stream := io.BytesIO()))
    return stream.getvalue()
