"""The messages of a file, by way of fitdecode. A field that is absent, unknown or of the wrong type is None."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import lru_cache
from math import isfinite
from typing import Any

from ...errors import FormatError
from ...model import Position
from ...model.position import UnitPosition
from ..common.source import Source
from .frames import Frame, frames
from .vocabulary import EPOCH, SEMICIRCLES, TIME_RANGE

DEVELOPER_FIELD = "(a developer field)"


class Message:
    def __init__(self, frame: Frame, number: int, source: Source) -> None:
        self.name: str = frame.message.name
        self.global_number: int = frame.message.global_mesg_num
        self.arrays = frame.arrays
        self._frame, self._number, self._source = frame, number, source
        # A field that changes its name with another's value goes by its general name.
        self._fields = {
            (field.parent_field or field).name: field
            for field in frame.message.fields
            if field.value is not None and not (field.field_def and field.field_def.is_dev)
        }

    def field_names(self) -> set[str]:
        """Of the fields that have a value and a public meaning. A developer's are marked as such."""
        return {
            f"{field.name} {DEVELOPER_FIELD}" if field.field_def and field.field_def.is_dev else field.name
            for field in self._frame.message.fields
            if field.value is not None and not field.name.startswith("unknown")
        }

    def odd_sized(self) -> set[str]:
        """The fields whose size does not suit their type, so that they are mere bytes."""
        return {name for name, field in self._fields.items() if isinstance(field.raw_value, tuple)}

    def repeated(self) -> frozenset[str]:
        """The fields that its definition has more than once."""
        return _repeated_in(self._frame.message.def_mesg)

    def number(self, name: str) -> Any:
        """In the profile's unit, from the wider "enhanced" field if there is one."""
        field = self._fields.get(f"enhanced_{name}") or self._fields.get(name)
        value = field.value if field else None
        return round(value, 3) if isinstance(value, int | float) and isfinite(value) else None

    def raw(self, name: str) -> int | None:
        value = self._fields[name].raw_value if name in self._fields else None
        return value if isinstance(value, int) else None

    def word(self, name: str) -> str:
        value = self._fields[name].value if name in self._fields else None
        return value if isinstance(value, str) else ""

    def time(self, name: str = "timestamp") -> datetime | None:
        seconds = self.raw(name)
        return EPOCH + timedelta(seconds=seconds) if seconds is not None and 0 <= seconds < TIME_RANGE else None

    def position(self, prefix: str = "") -> Position | None:
        return self.position_in(f"{prefix}position_lat", f"{prefix}position_long")

    def position_in(self, latitude: str, longitude: str) -> Position | None:
        north, east = self.raw(latitude), self.raw(longitude)
        if north is None or east is None:
            return None
        try:
            return UnitPosition(*self._source.position(north / SEMICIRCLES, east / SEMICIRCLES, field=self._where))
        except FormatError:
            if self._frame.is_sound:
                raise
            self.skip("a position", "it is out of range")
            return None

    def skip(self, item: str, problem: str) -> None:
        self._source.skip(item, problem, field=self._where)

    @property
    def _where(self) -> str:
        return f"message {self._number} ({self.name})"


@lru_cache(maxsize=64)
def _repeated_in(definition: Any) -> frozenset[str]:
    names = [field.name for field in definition.field_defs]
    return frozenset(name for name in names if names.count(name) > 1)


def messages(source: Source) -> Iterator[Message]:
    for number, frame in enumerate(frames(source), 1):
        yield Message(frame, number, source)
