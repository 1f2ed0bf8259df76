"""Cutting the damage out of a FIT file, so that the records after it can be decoded.

Records have no marks between them. After damage, the next one is found by its time, and by those that follow it.
"""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

_COMPRESSED_TIME, _DEFINITION, _DEVELOPER_FIELDS = 0x80, 0x40, 0x20  # Bits in the header of a record.
_TIMESTAMP, _RECORD = 253, 20
_BASE_TYPES = 17
_CHECKSUM_SIZE = 2
_FIRST_DATE = 0x1000_0000  # Lower times count from when the unit was switched on.
_LONGEST_GAP = 7 * 86400
_PROOF = 3  # So many more records in a row are no chance.


class _Layout(NamedTuple):
    message: int
    size: int
    order: Literal["little", "big"]
    time_at: int | None


@dataclass
class _Walk:
    data: bytes
    place: int
    layouts: dict[int, _Layout] = field(default_factory=dict)
    time: int | None = None  # Of the last point.
    timed_at: int | None = None  # Where that begins.

    @property
    def is_at_end(self) -> bool:
        return self.place >= len(self.data) - _CHECKSUM_SIZE

    def step(self) -> None:
        """Pass one record. Raises a LookupError if there is none, and an EOFError if it is cut off."""
        header = self.data[self.place]
        if _is_definition(header):
            self._define(header)
            return
        layout = self.layouts[header >> 5 & 3 if header & _COMPRESSED_TIME else header]
        body = self._take(self.place + 1, layout.size)
        if layout.message == _RECORD and layout.time_at is not None:
            time = int.from_bytes(body[layout.time_at :][:4], layout.order)
            if self.time and self.time >= _FIRST_DATE and abs(time - self.time) > _LONGEST_GAP:
                raise LookupError("this is no time of this outing")
            self.time, self.timed_at = time, self.place
        self.place += 1 + layout.size

    def _define(self, header: int) -> None:
        reserved, is_big, *_, count = start = self._take(self.place + 1, 5)
        fields = self._take(self.place + 6, 3 * count)
        numbers, sizes, types = fields[::3], fields[1::3], fields[2::3]
        if reserved or is_big > 1 or not all(sizes) or any(kind & 0x7F >= _BASE_TYPES for kind in types):
            raise LookupError("this is no definition")
        end, size = self.place + 6 + len(fields), sum(sizes)
        if header & _DEVELOPER_FIELDS:
            others = self._take(end + 1, 3 * self._take(end, 1)[0])
            end, size = end + 1 + len(others), size + sum(others[1::3])
        order: Literal["little", "big"] = "big" if is_big else "little"
        time_at = sum(sizes[: numbers.index(_TIMESTAMP)]) if _TIMESTAMP in numbers else None
        self.layouts = self.layouts | {header & 0xF: _Layout(int.from_bytes(start[2:4], order), size, order, time_at)}
        self.place = end

    def _take(self, start: int, size: int) -> bytes:
        if start + size > len(self.data):
            raise EOFError
        return self.data[start : start + size]

    def resumes_at(self, place: int) -> bool:
        """Whether a point of this outing begins here, or its definition, and more records follow it."""
        trial = replace(self, place=place, timed_at=None)
        try:
            if _is_definition(self.data[place]):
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
    walk, kept_from, previous = _Walk(file, start), 0, start
    at_point: _Walk | None = None  # The walk as it was before the last point.
    kept: list[bytes] = []
    spots: list[int] = []
    while not walk.is_at_end:
        before = replace(walk)
        try:
            walk.step()
        except EOFError:
            break
        except LookupError:
            # The damage may begin inside the last point, and what came after that may only look like records.
            spots.append(walk.place)
            place = at_point and next(filter(at_point.resumes_at, range(at_point.place + 1, len(file))), None)
            if not at_point or not place:
                return b"".join([*kept, file[kept_from:previous]]), spots
            kept.append(file[kept_from : at_point.place])
            walk, kept_from, previous = replace(at_point, place=place), place, place
        else:
            previous = before.place
            if walk.timed_at == previous and before.time:
                at_point = before
    return b"".join([*kept, file[kept_from : walk.place]]), spots
