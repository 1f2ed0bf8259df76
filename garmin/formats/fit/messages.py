"""The messages of a file, by way of fitdecode. A field that is absent, unknown or of the wrong type is None."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from math import isfinite
from typing import Any

import fitdecode

from ...model import Position
from ..common.source import Source
from .vocabulary import EPOCH, SEMICIRCLES


class Message:
    def __init__(self, frame: Any, number: int, source: Source) -> None:
        self.name: str = frame.name
        self._frame, self._number, self._source = frame, number, source
        # A field that changes its name with another's value goes by its general name.
        self._fields = {
            (field.parent_field or field).name: field
            for field in frame.fields
            if field.value is not None and not (field.field_def and field.field_def.is_dev)
        }

    def field_names(self) -> set[str]:
        """Of the fields that have a value and a public meaning. A developer's are marked as such."""
        return {
            f"{field.name} (a developer field)" if field.field_def and field.field_def.is_dev else field.name
            for field in self._frame.fields
            if field.value is not None and not field.name.startswith("unknown")
        }

    def number(self, name: str) -> Any:
        """In the profile's unit, from the wider "enhanced" field if there is one."""
        field = self._fields.get(f"enhanced_{name}") or self._fields.get(name)
        return (
            round(field.value, 3) if field and isinstance(field.value, int | float) and isfinite(field.value) else None
        )

    def raw(self, name: str) -> int | None:
        value = self._fields[name].raw_value if name in self._fields else None
        return value if isinstance(value, int) else None

    def word(self, name: str) -> str:
        value = self._fields[name].value if name in self._fields else None
        return value if isinstance(value, str) else ""

    def time(self, name: str = "timestamp") -> datetime | None:
        seconds = self.raw(name)
        return EPOCH + timedelta(seconds=seconds) if seconds is not None and 0 <= seconds < 2**32 else None

    def position(self, prefix: str = "") -> Position | None:
        north, east = self.raw(f"{prefix}position_lat"), self.raw(f"{prefix}position_long")
        if north is None or east is None:
            return None
        with self._source.at(field=f"message {self._number} ({self.name})"):
            return Position(north / SEMICIRCLES, east / SEMICIRCLES).checked()


def messages(source: Source) -> Iterator[Message]:
    for number, frame in enumerate(_data_frames(source), 1):
        yield Message(frame, number, source)


def _data_frames(source: Source) -> Iterator[Any]:
    # Some units write fields of odd sizes, which is no reason to refuse a file whose checksum is right.
    frames = fitdecode.FitReader(
        source.data(), processor=None, check_crc=fitdecode.CrcCheck.RAISE, error_handling=fitdecode.ErrorHandling.IGNORE
    )
    try:
        yield from (frame for frame in frames if frame.frame_type == fitdecode.FIT_FRAME_DATA)
    except Exception as error:  # On damaged input, fitdecode raises all kinds of errors.
        reason = error if isinstance(error, fitdecode.FitError) else "a message cannot be decoded"
        raise source.error(f"this is not valid FIT ({reason}). The file is damaged or cut off") from error
