"""`replay://FILE` answers the host from a recording. `replay://FILE?strict` also checks each byte that it sends."""

from collections import deque
from typing import NoReturn

from ..errors import PortError
from ..link.framing import Framer, frame, reply
from ..link.ids import Command, Packet, Pid
from ..link.usb import Layer, Unpacker, UsbPid, pack
from .answers import Answer, Answers
from .base import Port
from .recording import Recording, as_text, read_bytes

_JITTER = 0.02
_LONGEST_DELAY = 0.5
_STRICT = "?strict"


class _ReplayPort(Port):
    """It runs on a clock of its own, so that recorded silences take no time."""

    def __init__(self, name: str, recording: Recording) -> None:
        super().__init__(name)
        self.transport = recording.transport
        self.inputs = (_path_in(name),)
        self._now = 0.0

    def clock(self) -> float:
        return self._now

    def _silence(self, timeout: float) -> bytes:
        self._now += timeout + 1e-9  # Rounding must not leave a deadline for ever just ahead.
        return b""


class AnsweringReplayPort(_ReplayPort):
    """Answers each request as the recorded unit did, in whatever order they come, and fails on any other."""

    can_change_baud = False

    def __init__(self, name: str, recording: Recording) -> None:
        super().__init__(name, recording)
        packets = list(recording.packets())
        self._answers = Answers(packets)
        started = (one for one in packets if (one.layer, one.packet.id) == (Layer.USB, UsbPid.SESSION_STARTED))
        self._session_started = next((pack(one.packet, Layer.USB) for one in started), b"")
        self._all_bytes = [event.data for event in recording.events if event.direction == "<"]
        self._framer, self._unpacker = Framer(), Unpacker()
        self._output: deque[tuple[float, bytes]] = deque()  # Each with the seconds of silence before it.
        self._answer: Answer | None = None

    def read(self, timeout: float) -> bytes:
        if not self._output:
            return self._silence(timeout)
        delay, data = self._output.popleft()
        if delay > timeout:
            self._output.appendleft((delay - timeout, data))
            return self._silence(timeout)
        self._now += delay
        return data

    def write(self, data: bytes) -> None:
        if self.transport == "usb":
            for layer, packet in self._unpacker.feed(data):
                if layer == Layer.APPLICATION:
                    self._respond(packet)
                elif self._session_started:
                    self._output.append((0, self._session_started))
        elif not self._answers.identity:  # No unit was identified, and what came instead shows why.
            self._output += [(0, chunk) for chunk in self._all_bytes]
            self._all_bytes = []
        else:
            for packet in self._framer.feed(data):
                if packet.id not in (Pid.ACK, Pid.NAK):
                    self._respond(packet)
                    self._output.appendleft((0, reply(Pid.ACK, packet.id)))

    def _respond(self, packet: Packet) -> None:
        answers = self._answers
        if packet.id == Pid.PRODUCT_REQUEST:
            self._output = deque((0, self._packed(one)) for one in answers.identity)
        elif answers.is_request(packet):
            self._answer = answers.to(packet)
            if not self._answer:
                command = answers.command(packet)
                asked = f"the request for {command.name.lower()}" if command else f"packet {packet.id} as it was sent"
                raise PortError(f"The recording lacks {asked}. Use the command and options with which it was made.")
            self._play(self._answer)
        elif answers.command(packet) in (Command.ABORT, Command.STOP_PVT):
            if self._answer and self._output:
                self._answer.used = False
            self._output.clear()

    def _play(self, answer: Answer) -> None:
        """Only the pause before a repeated packet is kept: by that the host tells a resend from an equal record."""
        self._output.clear()
        for before, one in zip([None, *answer.packets], answer.packets, strict=False):
            delay = min(one.time - before.time, _LONGEST_DELAY) if before and before.packet == one.packet else 0
            self._output.append((delay, self._packed(one.packet)))

    def _packed(self, packet: Packet) -> bytes:
        return pack(packet) if self.transport == "usb" else frame(packet)


class StrictReplayPort(_ReplayPort):
    """Plays the very bytes, and fails unless the host sends the very bytes."""

    def __init__(self, name: str, recording: Recording) -> None:
        super().__init__(name, recording)
        self.can_change_baud = recording.can_change_baud
        self._events = deque(recording.events)
        self._failure: PortError | None = None

    def read(self, timeout: float) -> bytes:
        if self._events and self._events[0].direction == "<" and self._events[0].time <= self._now + timeout + _JITTER:
            event = self._events.popleft()
            self._now = max(self._now, event.time)
            return event.data
        return self._silence(timeout)

    def write(self, data: bytes) -> None:
        if self._failure:
            raise self._failure
        while data:
            index = next((index for index, event in enumerate(self._events) if event.direction == ">"), None)
            if index is None:
                self._fail(data, "has ended")
            event = self._events[index]
            if event.data[: len(data)] != data[: len(event.data)]:
                self._fail(data, f"has {event.data.hex(' ')} at {event.time:.3f} s")
            self._now = event.time
            if unsent := event.data[len(data) :]:
                self._events[index] = event._replace(data=unsent)
            else:
                del self._events[index]
            data = data[len(event.data) :]

    def _fail(self, sent: bytes, recorded: str) -> NoReturn:
        self._failure = PortError(
            f"The replay went astray: the host sent {sent.hex(' ')} where the recording {recorded}. "
            "Use the command and options with which it was recorded."
        )
        raise self._failure


def _path_in(name: str) -> str:
    return name.partition(":")[2].removeprefix("//").removesuffix(_STRICT)


def open_port(name: str) -> Port:
    path = _path_in(name)
    recording = Recording.parse(as_text(read_bytes(path)), path)
    return StrictReplayPort(name, recording) if name.endswith(_STRICT) else AnsweringReplayPort(name, recording)
