"""Writing fixes as they come: JSON Lines, NMEA 0183, or a GPX track that is a valid file after every fix."""

import codecs
import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import BinaryIO, Literal, Self, TypeAlias
from xml.parsers import expat

from .. import storage
from ..model import Fix
from ..model.plain import format_time, to_plain
from .nmea.writer import sentences

__all__ = ["FixLog", "open_log"]

LogFormat: TypeAlias = Literal["jsonl", "nmea", "gpx"]

JSON_LINES_VERSION = 1
_GPX_HEAD = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n'
    b'<gpx version="1.1" creator="garmin-link" xmlns="http://www.topografix.com/GPX/1/1">\n<trk><trkseg>\n'
)
_GPX_TAIL = b"</trkseg></trk>\n</gpx>\n"
_POINT_END = b"</trkpt>\n"
_GPX_END = re.compile(rb"(</(?:metadata|wpt|rte|trk)>\s*)</gpx>\s*\Z")
_FIRST_LINES = {"jsonl": rb'\{"version": %d, ' % JSON_LINES_VERSION, "nmea": rb"\$G[A-Z]{4},"}


class FixLog:
    """`with FixLog(stream, "gpx") as log: log.add(fix)`. Each fix is flushed as it is added.

    With `started`, the stream holds a log already, and stands where its next fix belongs.
    """

    def __init__(self, stream: BinaryIO, format: LogFormat, *, started: bool = False, name: str = "the log") -> None:
        self._render = {"jsonl": _json_line, "nmea": sentences, "gpx": self._gpx_point}[format]
        head, tail = _ends(format)
        self._head = b"" if started else head
        self._appender = storage.Appender(stream, name, tail)
        self._had_position = self._after_gap = started and format == "gpx" and _follows_point(stream)

    def __enter__(self) -> Self:
        self._appender.add(self._head)
        return self

    def __exit__(self, *exception: object) -> None:
        self._appender.close()

    def add(self, fix: Fix) -> None:
        self._appender.add(self._render(fix).encode())

    def _gpx_point(self, fix: Fix) -> str:
        if not fix.position or not fix.time:
            self._after_gap = self._had_position
            return ""
        gap = "</trkseg><trkseg>\n" if self._after_gap else ""
        self._had_position, self._after_gap = True, False
        latitude, longitude = fix.position.latitude, (round(fix.position.longitude, 9) + 180) % 360 - 180
        height = "" if fix.altitude is None else f"<ele>{fix.altitude:.2f}</ele>"
        details = f"{height}<time>{format_time(fix.time)}</time>"
        return f'{gap}<trkpt lat="{latitude:.9f}" lon="{longitude:.9f}">{details}</trkpt>\n'


@contextmanager
def open_log(path: storage.FilePath, format: LogFormat, *, append: bool = False) -> Iterator[FixLog]:
    """A locked log file. One that was there before is set aside, or with `append` is continued if it is such a log."""
    head, tail = _ends(format)
    resume = _resumed_gpx if format == "gpx" else partial(_resumed_lines, format)
    with storage.open_log(path, head + tail, resume if append else None) as file:
        if started := not storage.is_device(path):
            file.seek(-len(tail), os.SEEK_END)
        with FixLog(file, format, started=started, name=os.fspath(path)) as log:
            yield log


def _ends(format: LogFormat) -> tuple[bytes, bytes]:
    return (_GPX_HEAD, _GPX_TAIL) if format == "gpx" else (b"", b"")


def _follows_point(stream: BinaryIO) -> bool:
    stream.seek(-len(_POINT_END), os.SEEK_CUR)
    return stream.read(len(_POINT_END)) == _POINT_END


def _json_line(fix: Fix) -> str:
    return json.dumps({"version": JSON_LINES_VERSION, **to_plain(fix)}) + "\n"


def _resumed_lines(format: LogFormat, old: bytes) -> bytes | None:
    """Up to its last whole line."""
    if not re.match(_FIRST_LINES[format], old.removeprefix(codecs.BOM_UTF8)):
        return None
    return old[: old.rfind(b"\n") + 1]


def _resumed_gpx(old: bytes) -> bytes | None:
    """Our own log goes on in its track, from its last whole point. Any other GPX file gets a further track."""
    if old.endswith(_GPX_TAIL):
        resumed = old
    elif old.startswith(_GPX_HEAD):
        resumed = old.rpartition(_POINT_END.strip())[0] + _POINT_END + _GPX_TAIL
    else:
        resumed = _GPX_END.sub(rb"\1<trk><trkseg>\n" + _GPX_TAIL, old)
    try:
        expat.ParserCreate().Parse(resumed, True)
    except (expat.ExpatError, ValueError, LookupError):
        return None
    return resumed if resumed.endswith(_GPX_TAIL) else None
