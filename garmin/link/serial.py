"""The serial link: each packet is answered with ACK or NAK before its sender sends the next."""

from collections.abc import Container

from ..errors import LinkError
from .base import ACK_TIMEOUT, PATIENCE, TRIES, Link, Tap, silence
from .exchange import Clock, Exchange, SetBaud
from .framing import Framer, frame, reply
from .ids import Packet, Pid

DEFAULT_BAUD = 9600
RESEND_REQUEST_AFTER = 1.5
# Junk may be followed by the real frame. A NAK sent at once would earn a second copy and put the ACKs out of step.
QUIET_AFTER_DAMAGE = 0.25
_STRAGGLER_WAIT = 0.1
_VERDICTS = frozenset({Pid.ACK.value, Pid.NAK.value})
_BAUD_OFFER = Pid.BAUD_OFFER.value


class SerialLink(Link):
    transport = "serial"

    def __init__(self, clock: Clock, tap: Tap | None = None) -> None:
        super().__init__(clock, tap)
        self.framer = Framer()
        self.baud = DEFAULT_BAUD
        self._verdicts: list[Packet] = []
        self._last_id = 0

    def send(
        self, packet: Packet, answered_by: Container[int] = (), *, tries: int = TRIES, timeout: float = ACK_TIMEOUT
    ) -> Exchange[None]:
        data, started, verdict = frame(packet), self.clock(), None
        for attempt in range(tries):
            self.blind_resends += bool(attempt) and verdict is None
            yield self._write(data)
            verdict = yield from self._await_verdict(packet.id, answered_by, timeout + len(data) * 10 / self.baud)
            if verdict == Pid.ACK:
                self.resends += attempt
                if attempt:  # Both copies may get an ACK, and the second must not count for the next packet.
                    yield from self.pause(_STRAGGLER_WAIT)
                return
        if verdict == Pid.NAK:
            raise LinkError(f"The unit got a packet damaged {tries} times in a row. Check the cable and the adapter.")
        raise silence(self.clock() - started)

    def receive(self, wanted: Container[int], patience: float = PATIENCE) -> Exchange[Packet]:
        now = self.clock()
        interval = min(RESEND_REQUEST_AFTER, patience / 2)
        deadline, ask_at, requests = now + patience, now + interval, 0
        while not (packet := self._take(wanted)):
            if now >= deadline:
                raise silence(patience)
            wait = min(deadline, ask_at) - now
            heard = yield from self.listen(min(wait, QUIET_AFTER_DAMAGE) if self.framer.loose else wait)
            now = self.clock()
            if now < deadline and (not heard or (now >= ask_at and not any(p.id in wanted for p in self.inbox))):
                yield from self.request_resend()
                ask_at, requests = now + interval, requests + 1
        self.naks += requests
        return packet

    def listen(self, timeout: float) -> Exchange[bool]:
        data = yield from self._read(timeout)
        self._verdicts = []
        for packet in self.framer.feed(data):
            if packet.id in _VERDICTS:
                self._verdicts.append(packet)
                continue
            self.inbox.append(packet)
            self._last_id = packet.id
            if packet.id != _BAUD_OFFER:  # There, an ACK accepts the offer.
                yield self._write(reply(Pid.ACK, packet.id))
        return bool(data)

    def acknowledge(self, packet: Packet) -> Exchange[None]:
        yield self._write(reply(Pid.ACK, packet.id))

    def request_resend(self) -> Exchange[None]:
        """Ask for the last packet again: it, or our ACK of the one before, was lost."""
        self.framer.reset()
        yield self._write(reply(Pid.NAK, self._last_id))

    def set_baud(self, rate: int) -> Exchange[None]:
        if rate != self.baud:
            yield SetBaud(rate)
            self.baud = rate
            self.framer.reset()
            if self.tap:
                self.tap("=", rate)

    def _await_verdict(self, sent_id: int, answered_by: Container[int], timeout: float) -> Exchange[Pid | None]:
        deadline = self.clock() + timeout
        while (left := deadline - self.clock()) > 0:
            yield from self.listen(left)
            acknowledged = any(id_ == Pid.ACK and payload[:1] == bytes([sent_id]) for id_, payload in self._verdicts)
            if acknowledged or (answered_by and any(packet.id in answered_by for packet in self.inbox)):
                return Pid.ACK
            if any(verdict.id == Pid.NAK for verdict in self._verdicts):
                return Pid.NAK
        return None
