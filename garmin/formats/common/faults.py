"""What a reader does about a fault in its input, from the mildest to the worst. `notices.py` delivers what is said.

    repaired    The meaning is beyond doubt. A notice.
    leave_out   An optional value cannot be read. A notice.
    skip        An item has no usable position. A notice that marks the work as partial.
    damaged     The file is cut off or broken. An error; with `recover`, a partial notice, and the reader goes on.
    error       All else, such as a position that is out of range.

A problem is a phrase without a full stop, a `Message`, or an exception that holds one.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass
from math import inf
from typing import TypeAlias

from ...errors import DataError, FormatError
from ...messages import Message, Remedy
from ...model import Position
from .notices import Notices, OnNotice
from .values import parse_number, quoted

Problem: TypeAlias = str | BaseException

RECOVER = Remedy("read", "recover", True)
HIGHEST_ALTITUDE = 20_000  # Metres. "1,234" may be in thousands, but "902,500" has a decimal comma.

_BAD_VALUE = (ValueError, OverflowError, DataError)
_INDEX = re.compile(r"\b\d+\b")
_WITH_COMMA = re.compile(r"\s*[+-]?\d+,\d+\s*")
_MAYBE_THOUSANDS = re.compile(r"\s*[+-]?[1-9]\d{0,2},\d{3}\s*")


@dataclass
class Faults:
    name: str
    _: KW_ONLY
    recover: bool = False
    on_notice: OnNotice | None = None
    recoverable: bool = True  # Whether the caller offers to recover at all.
    silent: bool = False  # Notices go only to `on_notice`, and are not logged.

    def __post_init__(self) -> None:
        self.notices = Notices(self.name, self.on_notice, silent=self.silent)
        self.line_of: Callable[[str], int | None] = lambda field: None  # For readers that know only the field.
        self._has_decimal_commas = False

    def notice(self, text: Problem, *, line: int | None = None, field: str | None = None) -> None:
        """Say something about the file, once. For what may come up on every line, use the methods below."""
        self.notices.give(self._sentence(text, line, field))

    def repaired(self, text: Problem, *, line: int | None = None, field: str | None = None) -> None:
        """For example "removed a control character"."""
        self.notices.give_or_count(self._sentence(text, line, field), f"repaired{_of(field)}", line)

    def leave_out(self, problem: Problem, *, line: int | None = None, field: str | None = None) -> None:
        text = Message(_phrase(problem), ", so it is left out")
        line = line or self.line_of(field or "")
        self.notices.give_or_count(self._sentence(text, line, field), f"left out{_of(field)}", line)

    def repeated(self, name: str, value: object, *, line: int | None = None) -> None:
        """For a value that is dropped because another has its name. A list or an object may be whole items."""
        if isinstance(value, list | dict):
            self.skip(quoted(value), f"{quoted(name)} comes more than once", line=line)
        else:
            self.leave_out(f"{quoted(value)} is one of several values for {quoted(name)}", line=line)

    def skip(self, item: str, problem: Problem, *, line: int | None = None, field: str | None = None) -> None:
        """`item` is such as "a track point" or "the waypoint 'Hut'"."""
        text = Message(f"skipped {item}: ", problem, partial=True)
        line = line or self.line_of(field or "")
        self.notices.give_or_count(self._sentence(text, line, field), "skipped", line)

    def damaged(self, problem: Problem, *, line: int | None = None, field: str | None = None) -> None:
        """Raises, unless the user has asked to recover. Then the reader goes on with what is whole."""
        verdict = Message(_phrase(problem), ". The file is damaged or cut off")
        if not self.recoverable:
            raise self.error(verdict, line=line, field=field)
        if not self.recover:
            raise self.error(Message(verdict, "; ", RECOVER, " reads all that is whole"), line=line, field=field)
        text = Message(verdict, ", so only what is whole was read", partial=True)
        self.notices.give_or_count(self._sentence(text, line, field), "damaged", line)

    def error(self, problem: Problem, *, line: int | None = None, field: str | None = None) -> FormatError:
        """For example "trip.gpx, line 7, ele: 'high' is not a number."."""
        return FormatError(self._sentence(problem, line, field))

    @contextmanager
    def at(self, *, line: int | None = None, field: str | None = None) -> Iterator[None]:
        """Turn a bad value met in the block into an error that says where it is."""
        try:
            yield
        except _BAD_VALUE as error:
            raise self.error(error, line=line, field=field) from error

    @contextmanager
    def optional(self, *, line: int | None = None, field: str | None = None) -> Iterator[None]:
        """A bad value ends the block, and is left out."""
        try:
            yield
        except _BAD_VALUE as error:
            self.leave_out(error, line=line, field=field)

    @contextmanager
    def skipping(self, item: str, *, line: int | None = None, field: str | None = None) -> Iterator[None]:
        """A bad value ends the block, and costs this item."""
        try:
            yield
        except _BAD_VALUE as error:
            self.skip(item, error, line=line, field=field)

    def number(self, text: str, *, line: int | None = None, field: str | None = None, largest: float = inf) -> float:
        """A number in a format that demands a decimal point. Raises a ValueError."""
        return parse_number(self.with_decimal_point(text, line=line, field=field, largest=largest))

    def with_decimal_point(
        self, text: str, *, line: int | None = None, field: str | None = None, largest: float = inf
    ) -> str:
        """Repair a decimal comma. Raises a ValueError if it could mark the thousands of a value up to `largest`."""
        if "," not in text or not _WITH_COMMA.fullmatch(text):
            return text
        if not self._has_decimal_commas:
            if _MAYBE_THOUSANDS.fullmatch(text) and abs(int(text.replace(",", ""))) <= largest:
                raise ValueError(f"the comma in {quoted(text)} could mark decimals or thousands")
            repair = f"read the comma in {quoted(text)}, and in any later number, as a decimal point"
            self.notice(repair, line=line, field=field)
            self._has_decimal_commas = True
        return text.replace(",", ".")

    def position(
        self, latitude: float, longitude: float, *, line: int | None = None, field: str | None = None
    ) -> Position:
        """The position, or an error if it is out of range."""
        try:
            return Position(latitude, longitude).checked()
        except DataError as error:
            looks_swapped = abs(latitude) <= 180 and abs(longitude) <= 90
            hint = ". Latitude and longitude may be swapped" if looks_swapped else ""
            raise self.error(Message(error, hint), line=line, field=field) from error

    def _sentence(self, text: Problem, line: int | None, field: str | None) -> Message:
        where = ", ".join(filter(None, [self.name, f"line {line}" if line else None, field]))
        return Message(f"{where}: ", _phrase(text), ".")


def _phrase(problem: Problem) -> Message:
    """Without the full stop."""
    whole = Message(problem)
    *parts, last = whole.parts
    return Message(*parts, last.rstrip(".") if isinstance(last, str) else last, partial=whole.partial)


def _of(field: str | None) -> str:
    """The field as a summary names it, where "records[7].time" and "records[8].time" are both "records[n].time"."""
    return f" ({_INDEX.sub('n', field)})" if field else ""
