"""Units for tests: the simulator behind either face, and a scripted one that shares no code with the driver."""

import asyncio
from collections import deque
from dataclasses import replace

import garmin
import garmin.aio
from garmin import Position, Route, Track, TrackPoint, Waypoint
from garmin.datatypes.fields import to_semicircles
from garmin.ports.base import Port
from garmin.simulator import Simulator
from garmin.simulator.profiles import PROFILES


class Awaiting:
    """An asyncio device behind blocking calls, so that one test serves both faces."""

    def __init__(self, runner, port, **settings):
        self._runner = runner
        self._device = self._wait(garmin.aio.connect(port, **settings))

    def __getattr__(self, name):
        member = getattr(self._device, name)
        return (lambda *args, **kwargs: self._wait(member(*args, **kwargs))) if callable(member) else member

    def live(self):
        stream = self._device.live()
        try:
            while True:
                yield self._wait(anext(stream))
        finally:
            self._wait(stream.aclose())

    def _wait(self, awaitable):
        async def result():
            return await awaitable

        return self._runner.run(result())


def open_device(face, stack, port, **settings):
    if face == "blocking":
        device = garmin.connect(port, **settings)
    else:
        device = Awaiting(stack.enter_context(asyncio.Runner()), port, **settings)
    stack.callback(device.close)
    return device


def variant(model, protocols=None, options=None, **changes):
    """A simulator of a model with some traits changed."""
    profile = replace(PROFILES[model], **changes, **({"protocols": protocols} if protocols else {}))
    return Simulator(profile, **(options or {}))


def wire(packet_id, payload=b""):
    """A serial frame, packed from the specification."""
    body = bytes([len(payload)]) + payload
    body += bytes([(256 - (packet_id + sum(body)) % 256) % 256])
    return bytes([0x10, packet_id]) + body.replace(b"\x10", b"\x10\x10") + b"\x10\x03"


def ack(packet_id):
    return wire(6, bytes([packet_id, 0]))


def nak(packet_id):
    return wire(21, bytes([packet_id, 0]))


def command(number):
    return wire(10, number.to_bytes(2, "little"))


class Scripted(Port):
    """Answers each frame that it expects with the next of its replies for that frame; the last reply repeats.

    A reply is bytes, or a list of chunks. `idle` is heard whenever there is nothing else.
    """

    def __init__(self, script, idle=b""):
        super().__init__("scripted")
        self.script = {frame: deque(replies) for frame, replies in script.items()}
        self.idle, self.now, self.written, self.pending, self.closed = idle, 0.0, [], deque(), False

    def clock(self):
        return self.now

    def write(self, data):
        self.written.append(data)
        if replies := self.script.get(data):
            reply = replies.popleft() if len(replies) > 1 else replies[0]
            self.pending.extend(reply if isinstance(reply, list) else filter(None, [reply]))

    def read(self, timeout):
        data = self.pending.popleft() if self.pending else self.idle
        self.now += len(data) / 960 if data else timeout + 1e-9
        return data

    def close(self):
        self.closed = True


def identifying(protocols, product=999):
    """The script of a unit that lists these protocols."""
    array = b"".join(entry[0].encode() + int(entry[1:]).to_bytes(2, "little") for entry in protocols.split())
    identity = wire(255, product.to_bytes(2, "little") + b"\x64\x00Test Software Version 1.00\0")
    return {
        wire(254): [ack(254) + identity],
        ack(255): [wire(253, array)],
        command(0): [ack(10)],
        command(50): [ack(10)],
    }


def packets_of(path):
    """The (direction, id, payload) of each line of a packet list."""
    lines = [line.split() for line in path.read_text().splitlines() if line[:1] in ("<", ">")]
    return [(direction, int(number), bytes.fromhex("".join(payload))) for direction, number, *payload in lines]


def place(number):
    """Distinct positions along a winding line."""
    return Position(47 + number * 1e-3, 8 + (number * 37 % 101) * 1e-4)


def waypoints(count, prefix="W"):
    return [Waypoint(f"{prefix}{number}", place(number)) for number in range(count)]


def route(name, count, prefix="R"):
    return Route(name, waypoints(count, prefix))


def track(name, count, start=0):
    return Track(name, [[TrackPoint(place(start + number)) for number in range(count)]])


def spots(points):
    return [to_semicircles(point.position) for point in points]


def uploads_heard(simulator):
    """How many uploads the unit has seen begin."""
    return sum(packet.id == simulator.unit.dialect.ids[27] for packet in simulator.unit.heard)
