"""Writing fixes as they come: JSON Lines, NMEA 0183, or a GPX track that is a valid file after every fix."""

import json
import os
from contextlib import suppress
from typing import BinaryIO, Literal, Self

from ..errors import FileError
from ..model import Fix
from .common.plain import to_plain
from .common.values import format_time
from .nmea import sentences

__all__ = ["FixLog"]

JSON_LINES_VERSION = 1
_GPX_HEAD = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<gpx version="1.1" creator="garmin-link" xmlns="http://www.topografix.com/GPX/1/1">\n<trk><trkseg>\n'
)
_GPX_TAIL = "</trkseg></trk>\n</gpx>\n"


class FixLog:
    """`with FixLog(stream, "gpx") as log: log.add(fix)`. Each fix is flushed as it is added."""

    def __init__(self, stream: BinaryIO, format: Literal["jsonl", "nmea", "gpx"]) -> None:
        self._stream = stream
        self._render = {"jsonl": _json_line, "nmea": sentences, "gpx": self._gpx_point}[format]
        self._head, self._tail = (_GPX_HEAD, _GPX_TAIL) if format == "gpx" else ("", "")
        # In a file, the closing tags are written with each point and overwritten by the next. A pipe gets them once.
        self._rewinds = bool(self._tail) and stream.seekable() and not _appends(stream)
        self._had_position = self._after_gap = False

    def __enter__(self) -> Self:
        self._put(self._head)
        return self

    def __exit__(self, *exception: object) -> None:
        if not self._rewinds:
            self._put(self._tail)

    def add(self, fix: Fix) -> None:
        self._put(self._render(fix))

    def _put(self, text: str) -> None:
        tail = self._tail if self._rewinds else ""
        try:
            data = (text + tail).encode()
            if self._stream.write(data) < len(data):
                raise FileError("Cannot write the log: the disk is full.")
            self._stream.flush()
            if tail:
                self._stream.seek(-len(tail), os.SEEK_CUR)
        except BrokenPipeError:
            raise
        except OSError as error:
            raise FileError(f"Cannot write the log: {error.strerror}.") from error

    def _gpx_point(self, fix: Fix) -> str:
        if not fix.position or not fix.time:
            self._after_gap = self._had_position
            return ""
        gap = "</trkseg><trkseg>\n" * self._after_gap
        self._had_position, self._after_gap = True, False
        latitude, longitude = fix.position.latitude, (round(fix.position.longitude, 9) + 180) % 360 - 180
        height = "" if fix.altitude is None else f"<ele>{fix.altitude:.2f}</ele>"
        details = f"{height}<time>{format_time(fix.time)}</time>"
        return f'{gap}<trkpt lat="{latitude:.9f}" lon="{longitude:.9f}">{details}</trkpt>\n'


def _json_line(fix: Fix) -> str:
    return json.dumps({"version": JSON_LINES_VERSION, **to_plain(fix)}) + "\n"


def _appends(stream: BinaryIO) -> bool:
    """After the shell's >>, every write goes to the end, wherever we seek."""
    with suppress(ImportError, OSError):
        import fcntl

        return bool(fcntl.fcntl(stream.fileno(), fcntl.F_GETFL) & os.O_APPEND)
    return False
