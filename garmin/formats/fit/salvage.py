"""Cutting the damage out of a FIT file, so that the records after it can be decoded.

Records have no marks between them. After damage, the next one is found by its time, and by those that follow it.
"""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from .vocabulary import CHECKSUM_SIZE

_COMPRESSED_TIME, _DEFINITION, _DEVELOPER_FIELDS = 0x80, 0x40, 0x20  # Bits in the header of a record.
_TIMESTAMP, _RECORD = 253, 20
_BASE_TYPES = 17
_FIRST_DATE = 0x1000_0000  # Lower times count from when the unit was switched on.
_LONGEST_GAP = 7 * 86400
_BLANKS, _SHORTEST_BLANK = (0x00, 0xFF), 4  # What lost or erased memory reads as.
_PROOF = 3  # So many more records in a row do not come about by chance.


class _Layout(NamedTuple):
    message: int
    size: int
    order: Literal["little", "big"]
    time_at: int | None


@dataclass
class _Cursor:
    """Steps through the records by their sizes alone."""

    data: bytes
    offset: int
    layouts: dict[int, _Layout] = field(default_factory=dict)
    time: int | None = None  # Of the last point.
    timed_at: int | None = None  # Where that begins.

    @property
    def is_at_end(self) -> bool:
        return self.offset >= len(self.data) - CHECKSUM_SIZE

    def step(self) -> None:
        """Pass one record. Raises a LookupError if there is none, and an EOFError if it is cut off."""
        header = self.data[self.offset]
        if _is_definition(header):
            self._define(header)
            return
        local_number = (header >> 5) & 3 if header & _COMPRESSED_TIME else header
        layout = self.layouts[local_number]
        body = self._take(self.offset + 1, layout.size)
        if self.time and header in _BLANKS and len(body) >= _SHORTEST_BLANK and set(body) == {header}:
            raise LookupError("this is blank memory, which only happens to fit a definition")
        if layout.message == _RECORD and layout.time_at is not None:
            time = int.from_bytes(body[layout.time_at :][:4], layout.order)
            if self.time and self.time >= _FIRST_DATE and abs(time - self.time) > _LONGEST_GAP:
                raise LookupError("this is no time of this outing")
            self.time, self.timed_at = time, self.offset
        self.offset += 1 + layout.size

    def _define(self, header: int) -> None:
        start = self._take(self.offset + 1, 5)
        reserved, is_big, *_, count = start
        fields = self._take(self.offset + 6, 3 * count)
        numbers, sizes, types = fields[::3], fields[1::3], fields[2::3]
        if reserved or is_big > 1 or not all(sizes) or any(kind & 0x7F >= _BASE_TYPES for kind in types):
            raise LookupError("this is no definition")
        end, size = self.offset + 6 + len(fields), sum(sizes)
        if header & _DEVELOPER_FIELDS:
            others = self._take(end + 1, 3 * self._take(end, 1)[0])
            end, size = end + 1 + len(others), size + sum(others[1::3])
        order: Literal["little", "big"] = "big" if is_big else "little"
        time_at = sum(sizes[: numbers.index(_TIMESTAMP)]) if _TIMESTAMP in numbers else None
        self.layouts = self.layouts | {header & 0xF: _Layout(int.from_bytes(start[2:4], order), size, order, time_at)}
        self.offset = end

    def _take(self, start: int, size: int) -> bytes:
        if start + size > len(self.data):
            raise EOFError
        return self.data[start : start + size]

    def resumes_at(self, offset: int) -> bool:
        """Whether a point of this outing begins here, or its definition, and more records follow it."""
        trial = replace(self, offset=offset, timed_at=None)
        try:
            if _is_definition(self.data[offset]):
                trial.step()
            trial.step()
            if trial.timed_at is None:
                return False
            for _ in range(_PROOF):
                if not trial.is_at_end:
                    trial.step()
        except (LookupError, EOFError):
            return False
        return True


def _is_definition(header: int) -> bool:
    return header & (_DEFINITION | _COMPRESSED_TIME) == _DEFINITION


def without_damage(file: bytes, start: int) -> tuple[bytes, list[int]]:
    """The file without the stretches that are no records, and where those began. Its records begin at `start`."""
    cursor, kept_from, previous = _Cursor(file, start), 0, start
    at_point: _Cursor | None = None  # The cursor as it was before the last point.
    kept: list[bytes] = []
    damaged_at: list[int] = []
    while not cursor.is_at_end:
        before = replace(cursor)
        try:
            cursor.step()
        except EOFError:
            break
        except LookupError:
            # The damage may begin inside the last point, and what came after that may only look like records.
            damaged_at.append(cursor.offset)
            offset = at_point and next(filter(at_point.resumes_at, range(at_point.offset + 1, len(file))), None)
            if not at_point or not offset:
                return b"".join([*kept, file[kept_from:previous]]), damaged_at
            kept.append(file[kept_from : at_point.offset])
            cursor, kept_from, previous = replace(at_point, offset=offset), offset, offset
        else:
            previous = before.offset
            if cursor.timed_at == previous and before.time:
                at_point = before
    return b"".join([*kept, file[kept_from : cursor.offset]]), damaged_at
