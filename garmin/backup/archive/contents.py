"""The inside of a backup: its manifest and raw packets, and their reading as records and icons. Internal."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from construct import ConstructError, GreedyBytes, Int16ul, PascalString, Sequence

from ...datatypes.code_page import check_encoding
from ...datatypes.graphics import mirrored
from ...errors import ArchiveError, DataError
from ...link.ids import Packet, Pid
from ...model import Collection, Icon, Image
from ...protocols.records.assemble import assemble
from ...protocols.records.codec import Codec, Record
from ...protocols.rollover import Rollover
from ...protocols.undocumented.images import ImagePid
from ...protocols.unit.transfers import PARTS, TRANSFERS
from .manifest import Manifest

# An archive keeps each row of an icon in the order in which the unit sent it, which is from right to left.
_ICON = Sequence(Int16ul, Int16ul, Int16ul, PascalString(Int16ul, "utf8"), GreedyBytes)


@dataclass(frozen=True)
class Contents:
    manifest: Manifest
    packets: Mapping[str, list[Packet]]  # By transfer, with the ids of L001.

    @cached_property
    def codec(self) -> Codec:
        """The unit's own data types, in the code page with which it was read."""
        return Codec(self.manifest.info.capabilities, self.manifest.encoding)

    @property
    def kinds(self) -> list[str]:
        """The kinds of the model that were read from the unit, even if it had none of them."""
        return [kind for kind in self.manifest.info.downloads if PARTS[kind][0] in self.packets]

    def records(self, name: str, codec: Codec | None = None) -> list[Record]:
        codec = codec or self.codec
        return [codec.read(Pid(packet.id), packet.payload) for packet in self.packets.get(name, [])]

    def store(self, encoding: str | None = None) -> dict[str, list[Record]]:
        """All records, by transfer."""
        check_encoding(encoding)
        codec = Codec(self.manifest.info.capabilities, encoding) if encoding else self.codec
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
        return self.collection(self.store(encoding))

    def collection(self, store: Mapping[str, list[Record]]) -> Collection:
        """The records as data. Correcting the dates changes them in place, so a store can be used only once."""
        data, shift = assemble(store, self.kinds), self.manifest.rollover
        Rollover(shift.eras, shift.earliest, shift.latest, announced=True).correct(data)
        return data


def icon_packet(icon: Icon) -> Packet:
    """A custom icon is kept as a picture, which a unit fits to its own palette."""
    image, name = mirrored(icon.image), icon.name.encode(errors="replace").decode()
    return Packet(ImagePid.PIXELS, _ICON.build([icon.number, image.width, image.height, name, image.pixels]))


def icon_from(packet: Packet) -> Icon:
    try:
        number, width, height, name, pixels = _ICON.parse(packet.payload)
        return Icon(number=number, name=name, image=mirrored(Image(width, height, pixels)))
    except (ConstructError, DataError) as error:
        raise ArchiveError("one of its icons is no picture") from error
