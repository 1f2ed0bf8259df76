"""The inside of a backup: its manifest and raw packets, and their reading as records. Internal."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from ...link.ids import Packet, Pid
from ...model import Collection
from ...protocols.records.assemble import assemble
from ...protocols.records.codec import Codec, Record
from ...protocols.rollover import Rollover
from ...protocols.unit.transfers import PARTS, TRANSFERS
from .manifest import Manifest


@dataclass(frozen=True)
class Contents:
    manifest: Manifest
    packets: Mapping[str, list[Packet]]  # By transfer, with the ids of L001.

    @cached_property
    def codec(self) -> Codec:
        """The unit's own data types, in the code page with which it was read."""
        return self.codec_for(None)

    def codec_for(self, encoding: str | None) -> Codec:
        return Codec(self.manifest.info.capabilities, encoding or self.manifest.encoding)

    @property
    def kinds(self) -> list[str]:
        """The kinds of the model that were read from the unit, even if it had none of them."""
        return [kind for kind in self.manifest.info.downloads if PARTS[kind][0] in self.packets]

    def records(self, name: str, codec: Codec) -> list[Record]:
        return [codec.read(Pid(packet.id), packet.payload) for packet in self.packets.get(name, [])]

    def store(self, codec: Codec) -> dict[str, list[Record]]:
        """All records, by transfer."""
        return {name: self.records(name, codec) for name in TRANSFERS if name in self.packets}

    def store_for(self, codec: Codec) -> dict[str, list[Record]] | None:
        """The records that a unit with this codec has lists for, or None if its data types are others."""
        own = self.codec.bindings
        shared = [name for name in self.packets if name in codec.bindings]
        if any(own[name] != codec.bindings[name] for name in shared):
            return None
        return {name: records for name in shared if (records := self.records(name, codec))}

    def data(self, encoding: str | None = None) -> Collection:
        """As `Archive.read`, without notices."""
        return self.collection(self.store(self.codec_for(encoding)))

    def collection(self, store: Mapping[str, list[Record]]) -> Collection:
        """The records as data. Correcting the dates changes them in place, so a store can be used only once."""
        data, shift = assemble(store, self.kinds), self.manifest.rollover
        Rollover(shift.eras, shift.earliest, shift.latest, announced=True).correct(data)
        return data
