"""The unit's end of a USB cable: its session, what waits on its two pipes to the host, and the quirks of both."""

from collections import deque

from ...datatypes.graphics import pieces
from ...link.ids import Packet, Pid, uint32
from ...link.usb import Layer, Unpacker, UsbPid, pack
from ..unit.protocols import Unit

ENDPOINT_SIZE = 64
_DATA_AVAILABLE = pack(Packet(UsbPid.DATA_AVAILABLE), Layer.USB)
_POINTS_PER_LOST_BYTE = 50


class UsbSide:
    """Each entry of a pipe is one transfer. On the bulk pipe, an empty one ends the phase."""

    def __init__(self, unit: Unit) -> None:
        self.unit, self._options = unit, unit.options
        self.interrupt: deque[bytes] = deque()
        self.bulk: deque[bytes] = deque()
        self.next_fix = 0.0
        self._session_started = pack(Packet(UsbPid.SESSION_STARTED, uint32(unit.unit_id)), Layer.USB)
        self._starts_to_miss = self._options.missed_starts
        self._needs_configuring = False
        self._points_sent = 0
        if self._options.unread_bulk:
            unread = [pack(Packet(Pid.TRACK_POINT, bytes(24)))] * 20
            self.bulk.extend([*unread, b""])
        self.connect()

    def connect(self) -> None:
        """A program opens the unit. What the one before left unread is still there."""
        self._unpacker = Unpacker()
        self._unfinished = b""
        self._in_session = self._identified = self._started_again = self._stalled = False
        self._wedged = bool(self.bulk)  # The unit takes nothing until that has been read.
        self._loses_next_bulk = self._options.lost_first_bulk

    def disconnect(self) -> None:
        self._in_session = False
        self._needs_configuring = self._options.once_per_reset

    def configure(self) -> None:
        self._needs_configuring = False

    def hear(self, data: bytes) -> None:
        """Take one write of the host. Only a short packet ends a transfer."""
        self._unfinished += data
        if not data or len(data) % ENDPOINT_SIZE:
            transfer, self._unfinished = self._unfinished, b""
            for layer, packet in self._unpacker.feed(transfer):
                self.receive(layer, packet)

    def receive(self, layer: int, packet: Packet) -> None:
        self._wedged = self._wedged and bool(self.bulk)
        if self._wedged or self._stalled or self._needs_configuring or not self.unit.powered:
            return
        if layer == Layer.USB and packet.id == UsbPid.START_SESSION:
            self._start_session()
        elif layer == Layer.APPLICATION and self._in_session and self.unit.survives(packet):
            self._answer(packet)

    def is_fix_due(self, moment: float) -> bool:
        return self.unit.streaming and self.unit.powered and not self.interrupt and self.next_fix <= moment

    def send_fix(self, now: float) -> None:
        self.next_fix = now + self._options.fix_interval
        for data in map(pack, self.unit.fix_packets()):
            self.interrupt.extend(pieces(data, ENDPOINT_SIZE))

    def _start_session(self) -> None:
        if self._starts_to_miss:
            self._starts_to_miss -= 1
            return
        self._in_session, self._started_again = True, self._identified
        if not self._options.stalls_when_asked_twice:
            self.bulk.clear()  # GPSBabel starts afresh in the middle of a bulk phase, which other models take.
        self.interrupt.append(self._session_started)

    def _answer(self, packet: Packet) -> None:
        unit = self.unit
        if packet.id == Pid.PRODUCT_REQUEST:
            if self._started_again and self._options.stalls_when_asked_twice:
                self._stalled = True
                self._send_in_bulk([])
                return
            self._identified = not self._loses_next_bulk
        if unit.is_request(packet):
            self._drop_unread_replies()
        unit.handle(packet)
        replies = [self._packed(reply) for reply in unit.outbox if unit.survives(reply)]
        unit.outbox.clear()
        if self._options.alternating_pipes:
            for number, reply in enumerate(replies):
                if number % 2:
                    self._send_in_bulk([reply])
                else:
                    self._send_in_bulk([])
                    self.interrupt.append(reply)
        elif self._options.interrupt_pipe:
            self.interrupt.extend(replies)
        elif replies:
            self._send_in_bulk(replies)

    def _drop_unread_replies(self) -> None:
        """A new request ends what was being sent. A bulk phase that the host has entered still gets its end."""
        if self.bulk.count(b"") > self.interrupt.count(_DATA_AVAILABLE):
            self.bulk = deque([b""])
        else:
            self.bulk.clear()
        self.interrupt = deque(data for data in self.interrupt if data == self._session_started)

    def _send_in_bulk(self, replies: list[bytes]) -> None:
        if replies and self._loses_next_bulk:
            replies, self._loses_next_bulk = replies[1:], False
        self.interrupt.append(_DATA_AVAILABLE)
        self.bulk.extend([*replies, b""])

    def _packed(self, reply: Packet) -> bytes:
        if self._options.lost_first_byte and reply.id == Pid.TRACK_POINT:
            self._points_sent += 1
            if self._points_sent % _POINTS_PER_LOST_BYTE == 0:
                return pack(reply)[1:]
        return pack(reply)
