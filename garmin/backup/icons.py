"""Custom icons as the records of an archive. They are kept as pictures, which a unit fits to its own palette."""

from construct import ConstructError, GreedyBytes, Int16ul, PascalString, Sequence

from ..errors import ArchiveError, DataError
from ..link.ids import Packet
from ..model import Icon, Image
from ..protocols.images import ImagePid

_ICON = Sequence(Int16ul, Int16ul, Int16ul, PascalString(Int16ul, "utf8"), GreedyBytes)


def as_packet(icon: Icon) -> Packet:
    image, name = icon.image, icon.name.encode(errors="replace").decode()
    return Packet(ImagePid.PIXELS, _ICON.build([icon.number, image.width, image.height, name, image.pixels]))


def from_packet(packet: Packet) -> Icon:
    try:
        number, width, height, name, pixels = _ICON.parse(packet.payload)
        return Icon(number=number, name=name, image=Image(width, height, pixels))
    except (ConstructError, DataError) as error:
        raise ArchiveError("one of its icons is no picture") from error
