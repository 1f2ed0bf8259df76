"""The serial link: each packet is answered with ACK or NAK before its sender sends the next."""

import math
from collections.abc import Container

from ..errors import LinkError
from .base import ACK_TIMEOUT, LONGEST_PAUSE, PATIENCE, TRIES, Link, Tap, silence
from .exchange import Clock, Exchange, Need
from .framing import Framer, frame, reply
from .ids import Packet, Pid

DEFAULT_BAUD = 9600
BITS_PER_BYTE = 10  # With the start and the stop bit.
RESEND_REQUEST_AFTER = 1.5
# Junk may be followed by the real frame. A NAK sent at once would earn a second copy and put the ACKs out of step.
QUIET_AFTER_DAMAGE = 0.25
_SECOND_ACK_WAIT = 0.1
_VERDICTS = frozenset({Pid.ACK.value, Pid.NAK.value})
_LATE = 1.0  # A record that takes longer may have been resent meanwhile.
_COPY_WAIT = 0.2
_LONGEST_COPY_WAIT = 3.0
_BACKOFF = 1.5  # A paused unit keeps each request, and answers them all when it goes on.
# An ACK would accept a baud offer. A product request can only be the echo of our own.
_NOT_ACKNOWLEDGED = frozenset({Pid.BAUD_OFFER.value, Pid.PRODUCT_REQUEST.value})


class SerialLink(Link):
    transport = "serial"

    def __init__(self, clock: Clock, tap: Tap | None = None) -> None:
        super().__init__(clock, tap)
        self.framer = Framer()
        self.baud = DEFAULT_BAUD
        self._verdicts: list[Packet] = []
        self._last_id = 0

    def send(
        self,
        packet: Packet,
        answered_by: Container[int] = (),
        *,
        tries: int = TRIES,
        timeout: float = ACK_TIMEOUT,
        trust_until: float = 0,
        give_up_after: float = 0,
    ) -> Exchange[None]:
        """Send until the packet is acknowledged.

        While the line has shown no damage, a silent unit is not sent the packet again before the time `trust_until`.
        The answer to the last try is waited for at least until the time `give_up_after`.
        """
        data, started, verdict = frame(packet), self.clock(), None
        for attempt in range(tries):
            if attempt and verdict is None:
                self.blind_resends += 1
                self.damaged = self.damaged or bool(trust_until)
            yield self._write(data)
            deadline = self.clock() + timeout + len(data) * BITS_PER_BYTE / self.baud
            if attempt == tries - 1:
                deadline = max(deadline, give_up_after)
            verdict = yield from self._await_verdict(packet.id, answered_by, deadline, trust_until)
            if verdict == Pid.ACK:
                self.resends += attempt
                if attempt:  # Both copies may get an ACK, and the second must not count for the next packet.
                    yield from self.pause(_SECOND_ACK_WAIT)
                return
        if verdict == Pid.NAK:
            raise LinkError(f"The unit got a packet damaged {tries} times in a row. Check the cable and the adapter.")
        raise silence(self.clock() - started)

    def send_patiently(
        self, packet: Packet, answered_by: Container[int] = (), *, harmless: bool = False
    ) -> Exchange[None]:
        pause_ends = self.clock() + LONGEST_PAUSE
        return self.send(packet, answered_by, trust_until=0 if harmless else pause_ends, give_up_after=pause_ends)

    def send_last(self, packet: Packet) -> Exchange[None]:
        """Send a packet after which the unit restarts. It needs no ACK, and only a NAK brings it again."""
        for _ in range(TRIES):
            yield self._write(frame(packet))
            heard = yield from self.overhear(ACK_TIMEOUT)
            if not any(one.id == Pid.NAK for one in heard):
                return

    def overhear(self, seconds: float) -> Exchange[list[Packet]]:
        """Let time pass without sending a byte, not even an ACK."""
        deadline, heard = self.clock() + seconds, []
        while (left := deadline - self.clock()) > 0:
            heard += self.framer.feed((yield from self._read(left)))
        self.framer.reset()
        return heard

    def receive(self, wanted: Container[int], patience: float = PATIENCE) -> Exchange[Packet]:
        """The next packet with one of these ids. Silence or damaged bytes are answered with a NAK.

        If `patience` outlasts a unit's longest pause, silence is taken for a pause until the line has shown damage.
        """
        now = self.clock()
        interval = min(RESEND_REQUEST_AFTER, patience / 2)
        deadline, ask_at, requests = now + patience, now + interval, 0
        pause_ends = now + LONGEST_PAUSE if patience > LONGEST_PAUSE else 0
        late_from = now + _LATE if pause_ends else math.inf
        while not (packet := self._take(wanted)):
            if now >= deadline:
                raise silence(patience)
            if now < pause_ends and not self.damaged:
                yield from self.listen(pause_ends - now, wanted, late_from)
                now = self.clock()
                continue
            wait = max(0, min(deadline, ask_at) - now)
            if self.framer.loose:
                wait = min(wait, QUIET_AFTER_DAMAGE)
            heard = yield from self.listen(wait, wanted, late_from)
            now = self.clock()
            if now < deadline and (not heard or (now >= ask_at and not any(p.id in wanted for p in self.inbox))):
                if not self.framer.loose:
                    interval *= _BACKOFF
                yield from self.request_resend()
                ask_at, requests = now + interval, requests + 1
        if requests:
            self.naks += requests
            self.damaged = self.damaged or bool(pause_ends)
        return packet

    def acknowledge(self, packet: Packet) -> Exchange[None]:
        yield self._write(reply(Pid.ACK, packet.id))

    def request_resend(self) -> Exchange[None]:
        """Ask for the last packet again: it, or our ACK of the one before, was lost."""
        self.framer.reset()
        yield self._write(reply(Pid.NAK, self._last_id))

    def set_baud(self, rate: int) -> Exchange[None]:
        if rate != self.baud:
            yield Need("set_baud", rate)
            self.baud = rate
            self.framer.reset()
            if self.tap:
                self.tap("=", rate)

    def listen(self, timeout: float, wanted: Container[int] = (), late_from: float = math.inf) -> Exchange[bool]:
        """Take and acknowledge what arrives next. A wanted packet after the time `late_from` may have been resent."""
        data = yield from self._read(timeout)
        framer, skipped = self.framer, self.framer.skipped
        packets = framer.feed(data)
        late = next((one for one in packets if one.id in wanted), None) if self.clock() > late_from else None
        if late:
            packets += yield from self._await_copies(late, wanted)
        self._verdicts, answered = [], None
        for packet in packets:
            if packet.id in _VERDICTS:
                self._verdicts.append(packet)
                self.damaged = self.damaged or packet.id == Pid.NAK
                continue
            self.inbox.append(packet)
            self._last_id = packet.id
            if late and packet == late == answered:
                self.copies += 1
            elif packet.id not in _NOT_ACKNOWLEDGED:
                if packet.id in wanted:
                    answered = packet
                yield self._write(reply(Pid.ACK, packet.id))
        if framer.skipped > skipped or (framer.loose and framer.holds_junk):
            self.damaged = True
        return bool(data)

    def _await_copies(self, packet: Packet, wanted: Container[int]) -> Exchange[list[Packet]]:
        """Resends pile up during a pause. They all come before our ACK, and an ACK for each would skip records."""
        heard: list[Packet] = []
        deadline = self.clock() + _LONGEST_COPY_WAIT
        while self.clock() < deadline and (data := (yield from self._read(_COPY_WAIT))):
            heard += self.framer.feed(data)
            if any(one.id in wanted and one != packet for one in heard):
                break
        return heard

    def _await_verdict(
        self, sent_id: int, answered_by: Container[int], deadline: float, trust_until: float
    ) -> Exchange[Pid | None]:
        while (left := (deadline if self.damaged else max(deadline, trust_until)) - self.clock()) > 0:
            yield from self.listen(left)
            acknowledged = any(id_ == Pid.ACK and payload[:1] == bytes([sent_id]) for id_, payload in self._verdicts)
            if acknowledged or (answered_by and any(packet.id in answered_by for packet in self.inbox)):
                return Pid.ACK
            if any(verdict.id == Pid.NAK for verdict in self._verdicts):
                return Pid.NAK
        return None
