"""The unit's end of a serial line: ACKs, resends, baud changes and timers. No I/O; the time is passed in."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from ...link.baud import CONFIRMATION_WINDOW, FAST_RATES
from ...link.framing import MAX_PAYLOAD, Framer
from ...link.ids import Command, Packet, Pid, number_in, uint32
from ...link.serial import BITS_PER_BYTE, DEFAULT_BAUD
from ...protocols.unit.identify import NMEA_BAUD
from ..unit.protocols import Unit
from .faults import NMEA_SENTENCE, Faults, garbled

_MOST_RESENDS = 10
_QUIET_AFTER_DAMAGE = 0.1


@dataclass(slots=True)
class Burst:
    """Bytes that are sent together, and the rate at which they are sent."""

    data: bytes
    baud: int

    @property
    def duration(self) -> float:
        return len(self.data) * BITS_PER_BYTE / self.baud


class SerialSide:
    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        self.faults = Faults(unit)
        self.baud = NMEA_BAUD if unit.options.nmea_mode else unit.options.baud
        self._framer = Framer()
        self._output: list[Burst] = []
        self._timers: dict[Callable[[], None], float] = {}  # When each pending action is due.
        self._now = 0.0
        self._unanswered: Packet | None = None
        self._resends = self._pings_due = self._offered = 0
        self._last_sent: Packet | None = None
        self._just_aborted = False
        self._fast_records = 0
        self._backlog: deque[Packet] = deque()  # Heard, and not yet looked at.
        self._held: list[Burst] = []  # Until the end of a pause.

    def hear(self, data: bytes, baud: int, now: float) -> None:
        self._now = now
        if self.unit.options.echo:
            self._output.append(Burst(data, baud))
        if self._restarted in self._timers:  # Any byte ruins a unit that is restarting.
            self.unit.powered = False
        if not self.unit.powered or self.unit.options.nmea_mode:
            return
        self._backlog += self._framer.feed(self.carried(Burst(data, baud), self.baud))
        self._work_off_backlog()
        self._timers.pop(self._reject_damage, None)
        if self._framer.loose:
            self.later(_QUIET_AFTER_DAMAGE, self._reject_damage)

    def speak(self, now: float) -> list[Burst]:
        """What the unit has to send by now."""
        self._now = max(self._now, now)
        if self.unit.streaming or self.unit.options.nmea_mode:
            self._timers.setdefault(self._stream, now)
        for action in list(self._timers):
            if self._timers.get(action, math.inf) <= now:  # One action may have moved or cancelled another.
                del self._timers[action]
                action()
        self._send_next()
        output, self._output = self._output, []
        if self.unit.options.lossy:
            return [Burst(burst.data[::2], burst.baud) for burst in output]
        return output

    def later(self, seconds: float, action: Callable[[], None]) -> None:
        self._timers[action] = self._now + seconds

    def restart(self, seconds: float) -> None:
        self._give_up()
        self.later(seconds, self._restarted)

    @property
    def next_event(self) -> float:
        return min(self._timers.values(), default=math.inf)

    @property
    def open_offer(self) -> int | None:
        """The baud rate that the unit has offered and the host has yet to accept."""
        return self._offered if self._unanswered and self._unanswered.id == Pid.BAUD_OFFER else None

    @property
    def latency(self) -> float:
        """How long the adapter holds back what the unit has sent."""
        return self.unit.options.latency or 0.0

    def carried(self, burst: Burst, listening_at: int) -> bytes:
        """What arrives of a burst. It is garbled if the rates differ, or are too high for the cable."""
        is_intact = burst.baud == listening_at and burst.baud <= self.unit.options.max_baud
        return burst.data if is_intact else garbled(burst.data)

    def _restarted(self) -> None:
        self.baud = self.unit.options.baud

    def _work_off_backlog(self) -> None:
        while self._backlog and self._resume not in self._timers:
            packet = self._backlog.popleft()
            if self.faults.strikes("corrupt") or (packet.id not in (Pid.ACK, Pid.NAK) and self.faults.strikes("nak")):
                self._reply(Pid.NAK, packet.id)
            elif not self.faults.loses(packet):
                self._handle(packet)

    def _passes(self, packet: Packet) -> bool:
        """Whether the unit gets to send or take this packet. It may begin a pause first."""
        if pause := self.unit.pause_at(packet):
            self.later(pause, self._resume)
        most = self.unit.options.fast_records
        if most is not None and self.baud > DEFAULT_BAUD and self.unit.is_record(packet):
            self._fast_records += 1
            if self._fast_records > most:
                self.baud = DEFAULT_BAUD
                self._give_up()
                return False
        return self.unit.survives(packet)

    def _resume(self) -> None:
        self._output += self._held
        self._held = []
        if self._unanswered:
            self.later(self.unit.options.resend_after, self._resend)
        self._work_off_backlog()

    def _handle(self, packet: Packet) -> None:
        if packet.id == Pid.NAK:
            if self._unanswered:
                self._transmit()
            elif self._last_sent and self.unit.options.repeats_on_nak:
                self._emit(self._last_sent)
        elif packet.id == Pid.ACK:
            if self._unanswered and (self.unit.options.any_ack or packet.payload[:1] == bytes([self._unanswered.id])):
                self._acknowledged()
        elif self._passes(packet):
            self._reply(Pid.ACK, packet.id)
            if packet.id == Pid.BAUD_REQUEST and self._just_aborted and self.unit.options.hangs_after_abort:
                self.unit.powered = False
            if self.unit.is_request(packet) or packet.id == Pid.BAUD_REQUEST:
                self._just_aborted = packet == self.unit.dialect.command(Command.ABORT)
                self._give_up()
            self._handle_baud(packet)
            self.unit.handle(packet)
        self._send_next()

    def _acknowledged(self) -> None:
        if self.open_offer:
            self.baud, self._pings_due = self._offered, 2
            self.later(CONFIRMATION_WINDOW, self._fall_back)
        self._unanswered = None
        self._timers.pop(self._resend, None)

    def _handle_baud(self, packet: Packet) -> None:
        capabilities = self.unit.capabilities
        if packet.id == Pid.BAUD_REQUEST and ("T001" in capabilities or "A900" in capabilities):
            wanted = number_in(packet.payload, 4)
            self._offered = min((DEFAULT_BAUD, *FAST_RATES), key=lambda rate: abs(rate - wanted))
            self.unit.reply(Pid.BAUD_OFFER, uint32(round(self._offered * 0.999)))  # Units are inexact.
        elif self._pings_due and packet == self.unit.dialect.command(Command.PING):
            self._pings_due -= 1
            if not self._pings_due:
                del self._timers[self._fall_back]

    def _fall_back(self) -> None:
        self.baud, self._pings_due = DEFAULT_BAUD, 0

    def _send_next(self) -> None:
        while not self._unanswered and self.unit.outbox:
            packet = self.unit.outbox.popleft()
            if packet.id <= 255 and len(packet.payload) <= MAX_PAYLOAD and self._passes(packet):
                self._unanswered, self._last_sent, self._resends = packet, packet, 0
                self._transmit()

    def _transmit(self) -> None:
        if self._unanswered:
            self._emit(self._unanswered)
            self.later(self.unit.options.resend_after, self._resend)

    def _resend(self) -> None:
        if self._resume in self._timers:
            return
        self._resends += 1
        if self._resends > _MOST_RESENDS:
            self._give_up()
        self._transmit()

    def _give_up(self) -> None:
        self._unanswered = None
        self.unit.outbox.clear()

    def _reject_damage(self) -> None:
        self._framer.reset()
        self._reply(Pid.NAK, 0)

    def _stream(self) -> None:
        if self.unit.options.nmea_mode:
            self._output.append(Burst(NMEA_SENTENCE, self.baud))
        elif self.unit.streaming:
            for packet in self.unit.fix_packets():
                self._emit(packet)
        else:
            return
        self.later(self.unit.options.fix_interval, self._stream)

    def _reply(self, verdict: Pid, answered_id: int) -> None:
        self._emit(Packet(verdict, bytes([answered_id, 0])))

    def _emit(self, packet: Packet) -> None:
        if not self.unit.powered or not (data := self.faults.on_the_wire(packet)):
            return
        if self._resume in self._timers:
            early = len(data) // 2 if self.unit.options.pause_in_frame and not self._held else 0
            self._held.append(Burst(data[early:], self.baud))
            data = data[:early]
        if data:
            self._output.append(Burst(data, self.baud))
