"""What a unit speaks: its protocol array (A001), and which data types that binds to each transfer."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from ...link.ids import Dialect, Pid, number_in, uint16
from .transfers import TRANSFERS, Transfer

FITNESS_TRACKS, _COURSES, _COURSE_TRACKS = 302, 1006, 1012  # The numbers of A protocols.


@dataclass(frozen=True)
class Binding:
    """A transfer as one unit does it."""

    transfer: Transfer
    protocol: int
    types: Mapping[Pid, int]

    @property
    def writable(self) -> bool:
        return self.transfer.writable and self.protocol != FITNESS_TRACKS


@dataclass(frozen=True)
class Capabilities:
    entries: tuple[str, ...]  # Such as ("L001", "A010", "A100", "D108"), unknown ones included.

    @classmethod
    def parse(cls, text: str) -> "Capabilities":
        return cls(tuple(text.split()))

    @classmethod
    def unpack(cls, payload: bytes) -> "Capabilities":
        triples = (payload[start : start + 3] for start in range(0, len(payload) - 2, 3))
        return cls(tuple(f"{chr(triple[0])}{number_in(triple[1:]):03}" for triple in triples))

    def pack(self) -> bytes:
        return b"".join(entry[0].encode("latin-1") + uint16(int(entry[1:])) for entry in self.entries)

    def __contains__(self, entry: str) -> bool:
        return entry in self.entries

    @cached_property
    def dialect(self) -> Dialect:
        return Dialect(2 if "L002" in self else 1, 11 if "A011" in self else 10)

    @cached_property
    def bindings(self) -> dict[str, Binding]:
        """The transfers that the unit has. Surplus D entries are ignored; too few disable that protocol alone."""
        listed, found = self._types_by_protocol(), {}
        if _COURSES in listed and FITNESS_TRACKS in listed:
            listed.setdefault(_COURSE_TRACKS, listed[FITNESS_TRACKS])  # Most units leave course tracks unlisted.
        for transfer in TRANSFERS.values():
            for protocol, pids in transfer.protocols.items():
                types = listed.get(protocol, [])
                if len(types) >= len(pids) and all(pid in self.dialect.ids for pid in pids):
                    found[transfer.name] = Binding(transfer, protocol, dict(zip(pids, types, strict=False)))
                    break
        return found

    def _types_by_protocol(self) -> dict[int, list[int]]:
        protocols: dict[int, list[int]] = {}
        types: list[int] = []
        for entry in self.entries:
            if entry[0] == "A":
                types = []
                protocols.setdefault(int(entry[1:]), types)
            elif entry[0] == "D":
                types.append(int(entry[1:]))
        return protocols
