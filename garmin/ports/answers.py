"""What a recorded unit answered to each request, so that a host that asks in another way can get the same data."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

from ..link.ids import Command, Packet, Pid
from ..link.usb import Layer
from ..protocols.records.codec import Codec
from ..protocols.unit.capabilities import Capabilities
from ..protocols.unit.identify import capabilities_in
from ..protocols.unit.transfers import TRANSFERS
from .recording import Heard

_IDENTITY = (Pid.PRODUCT, Pid.EXTENDED_PRODUCT, Pid.PROTOCOLS)
_OF_THE_LINE = (Pid.ACK, Pid.NAK, Pid.PERIODIC_OUTPUT, Pid.BAUD_REQUEST, Pid.BAUD_OFFER)
_NO_REQUESTS = (Command.ABORT, Command.PING, Command.STOP_PVT)
_DATA = {Pid.TIME_SYNC, *(pid for row in TRANSFERS.values() for pids in row.protocols.values() for pid in pids)}


@dataclass(eq=False)
class Answer:
    stage: int  # How many uploads had ended before it.
    packets: list[Heard] = field(default_factory=list)
    used: bool = False


class Answers:
    """Requests are matched by their bytes. Uploaded records, which another release may pack otherwise, are matched
    by their kind, their number and their positions.
    """

    def __init__(self, conversation: Iterable[Heard]) -> None:
        heard = [one for one in conversation if one.layer == Layer.APPLICATION]
        self.identity = list(dict.fromkeys(one.packet for one in heard if _identifies(one)))
        capabilities = capabilities_in(self.identity) or Capabilities(())
        self.dialect, self._codec = capabilities.dialect, Codec(capabilities)
        self._answers: dict[Hashable, list[Answer]] = {}
        self._stage = stage = 0
        answer = Answer(stage)
        for one in heard:
            if one.direction == ">" and self.is_request(one.packet):
                known, answer = self._answers.setdefault(self._key(one.packet), []), Answer(stage)
                if known and known[-1].stage == stage and self._is_record(one.packet):
                    answer = known[-1]  # One serves for all such records of a list.
                else:
                    known.append(answer)
                if self._ends_upload(one.packet):
                    stage += 1
            elif one.direction == "<" and not _identifies(one) and not self._of_the_line(one.packet):
                answer.packets.append(one)

    def is_request(self, packet: Packet) -> bool:
        """Other packets only keep the conversation going, and need not be in the recording."""
        return not (
            packet.id == Pid.PRODUCT_REQUEST or self._of_the_line(packet) or self.command(packet) in _NO_REQUESTS
        )

    def command(self, packet: Packet) -> Command | None:
        return self.dialect.command_in(packet) if packet.id == self.dialect.ids[Pid.COMMAND] else None

    def to(self, request: Packet) -> Answer | None:
        """The next answer that the unit gave between the same two uploads, or else its last one again."""
        if not (matches := self._answers.get(self._key(request))):
            return None
        later = [answer.stage for answer in matches if answer.stage >= self._stage]
        earlier = [answer.stage for answer in matches if answer.stage <= self._stage]
        stage = min(later) if later and (self._stage or not earlier) else max(earlier)
        matches = [answer for answer in matches if answer.stage == stage]
        best = max(map(self._fullness, matches))
        matches = [answer for answer in matches if self._fullness(answer) == best]
        answer = next((answer for answer in matches if not answer.used), matches[-1])
        answer.used = True
        if self._ends_upload(request):
            self._stage = answer.stage + 1
        return answer

    def _is_record(self, packet: Packet) -> bool:
        return self.dialect.pids.get(packet.id) in _DATA

    def _fullness(self, answer: Answer) -> int:
        """A request that was repeated has an empty answer, and a list that was broken off has no end mark."""
        end = self.dialect.ids[Pid.TRANSFER_COMPLETE]
        return 2 if any(one.packet.id == end for one in answer.packets) else min(1, len(answer.packets))

    def _key(self, packet: Packet) -> Hashable:
        if not self._is_record(packet):
            return packet
        pid = self.dialect.pids[packet.id]
        value = self._codec.read(pid, packet.payload).value if self._codec.carries(pid) else None
        return pid, getattr(value, "position", None)

    def _of_the_line(self, packet: Packet) -> bool:
        return self.dialect.pids.get(packet.id) in _OF_THE_LINE

    def _ends_upload(self, packet: Packet) -> bool:
        return self.dialect.pids.get(packet.id) in (Pid.TRANSFER_COMPLETE, Pid.PROFILE)


def _identifies(heard: Heard) -> bool:
    return heard.direction == "<" and heard.packet.id in _IDENTITY
