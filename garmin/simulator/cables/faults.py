"""What a bad cable does to frames, by seeded chance."""

from collections import Counter
from collections.abc import Callable

from ...link.framing import frame
from ...link.ids import Packet, Pid
from ..unit.protocols import Unit

NMEA_SENTENCE = b"$GPRMC,073000,A,5145.912,N,01039.426,E,002.4,348.0,150624,003.5,E*7D\r\n"
_FAULTS = ("corrupt", "drop", "lost_ack", "nak", "noise", "nmea", "pvt", "unknown", "short_ack")
_UNDOCUMENTED_IDS = (52, 114, 135, 200)


class Faults:
    def __init__(self, unit: Unit) -> None:
        self._random = unit.random
        self.count: Counter[str] = Counter()
        given = {fault: getattr(unit.options, fault) for fault in _FAULTS}
        self._chances = {fault: unit.options.faults if chance is None else chance for fault, chance in given.items()}
        sources: dict[str, Callable[[], bytes]] = {
            "noise": self._noise,
            "nmea": lambda: NMEA_SENTENCE,
            "pvt": lambda: frame(Packet(Pid.PVT, unit.receiver.next_fix())),
            "unknown": self._unknown_packet,
        }
        self._interference = {fault: source for fault, source in sources.items() if self._chances[fault]}

    def strikes(self, fault: str) -> bool:
        chance = self._chances[fault]
        if not chance or self._random.random() >= chance:
            return False
        self.count[fault] += 1
        return True

    def loses(self, packet: Packet) -> bool:
        return self.strikes("lost_ack" if packet.id == Pid.ACK else "drop")

    def on_the_wire(self, packet: Packet) -> bytes:
        """What the host hears when the unit sends this."""
        if packet.id == Pid.ACK and self.strikes("short_ack"):
            packet = Packet(Pid.ACK, packet.payload[:1])
        data = frame(packet)
        if self.strikes("corrupt"):
            damaged = bytearray(data)
            damaged[self._random.randrange(len(data))] ^= self._random.randrange(1, 256)
            data = bytes(damaged)
        before = b"".join([source() for fault, source in self._interference.items() if self.strikes(fault)])
        return before if self.loses(packet) else before + data

    def _noise(self) -> bytes:
        """Rich in DLE and ETX, which begin and end a frame."""
        length = self._random.randint(1, 12)
        return bytes(self._random.choice([0x10, 0x03, self._random.randrange(256)]) for _ in range(length))

    def _unknown_packet(self) -> bytes:
        packet_id = self._random.choice(_UNDOCUMENTED_IDS)
        return frame(Packet(packet_id, self._random.randbytes(self._random.randrange(40))))


def garbled(data: bytes) -> bytes:
    """Bytes heard at the wrong baud rate."""
    return bytes(0x80 | byte * 7 % 128 for byte in data[::2])
