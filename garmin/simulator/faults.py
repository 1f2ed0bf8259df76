"""What a bad cable does to frames, by seeded chance."""

from collections import Counter

from ..link.framing import frame
from ..link.ids import Packet, Pid
from .unit import Unit

NMEA_SENTENCE = b"$GPRMC,073000,A,5145.912,N,01039.426,E,002.4,348.0,150624,003.5,E*7D\r\n"
_FAULTS = ("corrupt", "drop", "lost_ack", "nak", "noise", "nmea", "pvt", "unknown", "short_ack")
_UNDOCUMENTED_IDS = (52, 114, 135, 200)


class Faults:
    def __init__(self, unit: Unit) -> None:
        self._unit, self._random = unit, unit.random
        self.count: Counter[str] = Counter()
        given = {fault: getattr(unit.options, fault) for fault in _FAULTS}
        self._chances = {fault: unit.options.faults if chance is None else chance for fault, chance in given.items()}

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
        data = bytearray(frame(packet))
        if self.strikes("corrupt"):
            data[self._random.randrange(len(data))] ^= self._random.randrange(1, 256)
        return self._interference() + (b"" if self.loses(packet) else data)

    def _interference(self) -> bytes:
        extra = b""
        if self.strikes("noise"):
            extra += bytes(
                self._random.choice([0x10, 0x03, self._random.randrange(256)])
                for _ in range(self._random.randint(1, 12))
            )
        if self.strikes("nmea"):
            extra += NMEA_SENTENCE
        if self.strikes("pvt"):
            extra += frame(Packet(Pid.PVT, self._unit.receiver.next_fix()))
        if self.strikes("unknown"):
            extra += frame(
                Packet(self._random.choice(_UNDOCUMENTED_IDS), self._random.randbytes(self._random.randrange(40)))
            )
        return extra


def garbled(data: bytes) -> bytes:
    """Bytes heard at the wrong baud rate."""
    return bytes(0x80 | byte * 7 % 128 for byte in data[::2])
