"""A record as it travels, together with what it means under one unit's data types."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

from ... import datatypes
from ...datatypes.code_page import DEFAULT_ENCODING
from ...errors import DataError, UnsupportedError
from ...link.ids import Pid
from ..unit.capabilities import Capabilities

if TYPE_CHECKING:
    from ...datatypes.schema import DataType


@dataclass(slots=True)
class Record:
    pid: Pid
    payload: bytes
    value: Any = field(default=None, compare=False)
    joins: dict[str, Any] = field(default_factory=dict, compare=False)
    fault: str = field(default="", compare=False)  # Why there is no value.


Store: TypeAlias = Mapping[str, list[Record]]
"""Records by the name of their transfer."""


class Codec:
    def __init__(self, capabilities: Capabilities, encoding: str | None = None) -> None:
        self.bindings = capabilities.bindings
        self.encoding = encoding or DEFAULT_ENCODING
        self._numbers = {pid: number for binding in self.bindings.values() for pid, number in binding.types.items()}

    def carries(self, pid: Pid) -> bool:
        return pid in self._numbers

    def number_of(self, pid: Pid) -> int:
        return self._numbers[pid]

    def type_of(self, pid: Pid) -> "DataType":
        if not (found := datatypes.find(self._numbers[pid])):
            raise UnsupportedError(f"The unit uses the data type D{self._numbers[pid]}, whose layout is not known.")
        return found

    def read(self, pid: Pid, payload: bytes) -> Record:
        """A record that cannot be decoded is kept all the same, with its fault."""
        try:
            return Record(pid, payload, *self.type_of(pid).decode(payload, self.encoding))
        except (DataError, UnsupportedError) as error:
            return Record(pid, payload, fault=str(error))

    def write(self, pid: Pid, value: Any, **joins: Any) -> Record:
        """The record's value is what the unit will get, which may be less than it was given."""
        kind = self.type_of(pid)
        payload = kind.encode(value, self.encoding, **joins)
        return Record(pid, payload, *kind.decode(payload, self.encoding))


def readable(records: Iterable[Record]) -> Iterator[Record]:
    return (record for record in records if not record.fault)


def grouped(records: Iterable[Record], header: Pid) -> list[list[Record]]:
    """The records of each route or track, header first. Points before any header form a group too."""
    groups: list[list[Record]] = []
    for record in records:
        if record.pid == header or not groups:
            groups.append([])
        groups[-1].append(record)
    return groups
