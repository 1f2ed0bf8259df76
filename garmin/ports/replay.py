"""`replay://FILE`: plays the unit's side of a recording, and fails if the host sends something else."""

from collections import deque

from ..errors import PortError
from .base import Port
from .recording import Recording, as_text, read_bytes

_JITTER = 0.02


class ReplayPort(Port):
    """It runs on a clock of its own, so that recorded silences take no time."""

    def __init__(self, name: str, recording: Recording) -> None:
        super().__init__(name)
        self.transport, self.can_change_baud = recording.transport, recording.can_change_baud
        self._events = deque(recording.events)
        self._now = 0.0
        self._failure: PortError | None = None

    def clock(self) -> float:
        return self._now

    def read(self, timeout: float) -> bytes:
        if self._events and self._events[0].direction == "<" and self._events[0].time <= self._now + timeout + _JITTER:
            event = self._events.popleft()
            self._now = max(self._now, event.time)
            return event.data
        self._now += timeout + 1e-9  # Rounding must not leave a deadline for ever just ahead.
        return b""

    def write(self, data: bytes) -> None:
        while data and not self._failure:
            place = next((place for place, event in enumerate(self._events) if event.direction == ">"), None)
            if place is None:
                self._fail(data, "has ended")
            elif (event := self._events[place]).data[: len(data)] != data[: len(event.data)]:
                self._fail(data, f"has {event.data.hex(' ')} at {event.time:.3f} s")
            else:
                self._now = event.time
                self._events[place] = event._replace(data=event.data[len(data) :])
                if not self._events[place].data:
                    del self._events[place]
                data = data[len(event.data) :]
        if self._failure:
            raise self._failure

    def _fail(self, sent: bytes, recorded: str) -> None:
        self._failure = PortError(
            f"The replay went astray: the host sent {sent.hex(' ')} where the recording {recorded}. "
            "Use the command and options with which it was recorded."
        )


def open_port(name: str) -> ReplayPort:
    path = name.partition(":")[2].removeprefix("//")
    return ReplayPort(name, Recording.parse(as_text(read_bytes(path)), path))
