"""Packet and command ids. The code speaks L001 and A010; a Dialect renumbers them for panel-mount units."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple


class Packet(NamedTuple):
    id: int
    payload: bytes = b""


class Pid(IntEnum):
    ACK = 6
    COMMAND = 10
    TRANSFER_COMPLETE = 12
    DATE_TIME = 14
    POSITION = 17
    PROXIMITY = 19
    NAK = 21
    RECORDS = 27
    PERIODIC_OUTPUT = 28
    ROUTE_HEADER = 29
    ROUTE_POINT = 30
    ALMANAC = 31
    TRACK_POINT = 34
    WAYPOINT = 35
    UNIT_ID = 38
    BAUD_REQUEST = 48
    BAUD_OFFER = 49
    PVT = 51
    ROUTE_LINK = 98
    TRACK_HEADER = 99
    SATELLITES = 114
    FLIGHT = 134
    LAP = 149
    CATEGORY = 152
    EXTENDED_PRODUCT = 248
    PROTOCOLS = 253
    PRODUCT_REQUEST = 254
    PRODUCT = 255
    RUN = 990
    WORKOUT = 991
    WORKOUT_OCCURRENCE = 992
    PROFILE = 993
    WORKOUT_LIMITS = 994
    COURSE = 1061
    COURSE_LAP = 1062
    COURSE_POINT = 1063
    COURSE_TRACK_HEADER = 1064
    COURSE_TRACK_POINT = 1065
    COURSE_LIMITS = 1066
    TIME_SYNC = 6724


class Command(IntEnum):
    ABORT = 0
    ALMANAC = 1
    POSITION = 2
    PROXIMITY = 3
    ROUTES = 4
    TIME = 5
    TRACKS = 6
    WAYPOINTS = 7
    POWER_OFF = 8
    UNIT_ID = 14
    START_PVT = 49
    STOP_PVT = 50
    PING = 58
    FLIGHTS = 92
    LAPS = 117
    CATEGORIES = 121
    RUNS = 450
    WORKOUTS = 451
    WORKOUT_OCCURRENCES = 452
    PROFILE = 453
    WORKOUT_LIMITS = 454
    COURSES = 561
    COURSE_LAPS = 562
    COURSE_POINTS = 563
    COURSE_TRACKS = 564
    COURSE_LIMITS = 565


_L000 = (Pid.ACK, Pid.NAK, Pid.EXTENDED_PRODUCT, Pid.PROTOCOLS, Pid.PRODUCT_REQUEST, Pid.PRODUCT)
_LINK_PROTOCOLS: dict[int, Mapping[Pid, int]] = {
    1: {pid: pid.value for pid in Pid},
    2: {pid: pid.value for pid in _L000}
    | {
        Pid.ALMANAC: 4,
        Pid.COMMAND: 11,
        Pid.TRANSFER_COMPLETE: 12,
        Pid.DATE_TIME: 20,
        Pid.POSITION: 24,
        Pid.PROXIMITY: 27,
        Pid.RECORDS: 35,
        Pid.ROUTE_HEADER: 37,
        Pid.ROUTE_POINT: 39,
        Pid.WAYPOINT: 43,
    },
}
_COMMAND_PROTOCOLS: dict[int, Mapping[Command, int]] = {
    10: {command: command.value for command in Command},
    11: {
        Command.ABORT: 0,
        Command.ALMANAC: 4,
        Command.ROUTES: 8,
        Command.PROXIMITY: 17,
        Command.TIME: 20,
        Command.WAYPOINTS: 21,
        Command.POWER_OFF: 26,
    },
}


def uint16(value: int) -> bytes:
    return value.to_bytes(2, "little")


def uint32(value: int) -> bytes:
    return value.to_bytes(4, "little")


def number_in(payload: bytes, size: int = 2) -> int:
    """The little-endian number with which a payload starts."""
    return int.from_bytes(payload[:size], "little")


@dataclass(frozen=True)
class Dialect:
    """A unit's link protocol (L001 or L002) and command protocol (A010 or A011)."""

    link_protocol: int = 1
    command_protocol: int = 10

    @cached_property
    def ids(self) -> Mapping[Pid, int]:
        return _LINK_PROTOCOLS[self.link_protocol]

    @cached_property
    def commands(self) -> Mapping[Command, int]:
        return _COMMAND_PROTOCOLS[self.command_protocol]

    @cached_property
    def pids(self) -> Mapping[int, Pid]:
        """What each id on the wire means."""
        return {number: pid for pid, number in self.ids.items()}

    def packet(self, pid: Pid, payload: bytes = b"") -> Packet:
        return Packet(self.ids[pid], payload)

    def command(self, command: Command, carrier: Pid = Pid.COMMAND) -> Packet:
        return self.packet(carrier, uint16(self.commands[command]))

    def command_in(self, packet: Packet) -> Command | None:
        number = number_in(packet.payload)
        return next((command for command, value in self.commands.items() if value == number), None)


STANDARD = Dialect()
PANEL_MOUNT = Dialect(2, 11)
