"""Custom icons as the records of an archive. They are kept as pictures, which a unit fits to its own palette."""

from construct import ConstructError, GreedyBytes, Int16ul, PascalString, Sequence

from ...datatypes.graphics import mirrored
from ...errors import ArchiveError, DataError
from ...link.ids import Packet
from ...model import Icon, Image
from ...protocols.undocumented.images import ImagePid

# An archive keeps each row in the order in which the unit sent it, which is from right to left.
_ICON = Sequence(Int16ul, Int16ul, Int16ul, PascalString(Int16ul, "utf8"), GreedyBytes)


def as_packet(icon: Icon) -> Packet:
    image, name = mirrored(icon.image), icon.name.encode(errors="replace").decode()
    return Packet(ImagePid.PIXELS, _ICON.build([icon.number, image.width, image.height, name, image.pixels]))


def from_packet(packet: Packet) -> Icon:
    try:
        number, width, height, name, pixels = _ICON.parse(packet.payload)
        return Icon(number=number, name=name, image=mirrored(Image(width, height, pixels)))
    except (ConstructError, DataError) as error:
        raise ArchiveError("one of its icons is no picture") from error
