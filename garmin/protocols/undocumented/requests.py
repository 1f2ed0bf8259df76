"""What the protocols outside the specification share. They exist only in L001 and A010, so ids go out as they are."""

import logging
from collections.abc import Callable
from typing import TypeVar

from ...errors import LinkError
from ...link.base import PATIENCE
from ...link.exchange import Exchange
from ...link.ids import Packet, Pid, uint16
from ..lists.fetch import recover_from_stall
from ..session import Session
from ..unit.info import UnitInfo

log = logging.getLogger(__name__)

T = TypeVar("T")

MOST_REPEATS = 100  # Of one packet, before a unit counts as stuck.
_ATTEMPTS = 3


def is_standard(info: UnitInfo) -> bool:
    """Other units give the same numbers other meanings, some of them destructive."""
    return info.lists_protocols and {"L001", "A010"} <= set(info.protocols)


def command(number: int) -> Packet:
    return Packet(Pid.COMMAND, uint16(number))


def request(session: Session, packet: Packet, *replies: int, patience: float = PATIENCE) -> Exchange[Packet]:
    session.link.inbox.clear()
    yield from session.link.send(packet, replies)
    return (yield from session.link.receive(replies, patience))


def with_restarts(session: Session, download: Callable[[], Exchange[T]]) -> Exchange[T]:
    """Start a download afresh if it stalls or loses a packet."""
    for _ in range(_ATTEMPTS - 1):
        try:
            return (yield from download())
        except LinkError as error:
            if not (yield from recover_from_stall(session)):
                raise
            log.info("%s Starting again.", error)
    return (yield from download())
