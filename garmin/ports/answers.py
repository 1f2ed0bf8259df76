"""What a recorded unit answered to each request, so that a host that asks in another way can get the same data."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

from ..link.ids import Command, Packet, Pid
from ..link.usb import Layer
from ..protocols.records.codec import Codec
from ..protocols.unit.capabilities import Capabilities
from ..protocols.unit.identify import capabilities_in
from ..protocols.unit.transfers import TRANSFERS
from .recording import CapturedPacket

_IDENTITY = (Pid.PRODUCT, Pid.EXTENDED_PRODUCT, Pid.PROTOCOLS)
_LINK_CONTROL = (Pid.ACK, Pid.NAK, Pid.PERIODIC_OUTPUT, Pid.BAUD_REQUEST, Pid.BAUD_OFFER)
_NO_REQUESTS = (Command.ABORT, Command.PING, Command.STOP_PVT)
_RECORDS = {Pid.TIME_SYNC, *(pid for row in TRANSFERS.values() for pids in row.protocols.values() for pid in pids)}


@dataclass(eq=False)
class Answer:
    stage: int  # How many uploads had ended before it.
    packets: list[CapturedPacket] = field(default_factory=list)
    used: bool = False


class Answers:
    """Requests are matched by their bytes. Uploaded records, which another release may pack otherwise, are matched
    by their kind, their number and their positions.
    """

    def __init__(self, conversation: Iterable[CapturedPacket]) -> None:
        packets = [one for one in conversation if one.layer == Layer.APPLICATION]
        self.identity = list(dict.fromkeys(one.packet for one in packets if _identifies(one)))
        capabilities = capabilities_in(self.identity) or Capabilities(())
        self.dialect, self._codec = capabilities.dialect, Codec(capabilities)
        self._answers: dict[Hashable, list[Answer]] = {}
        self._stage = 0  # How many uploads have ended in the replay.
        stage, answer = 0, Answer(0)
        for one in packets:
            if one.direction == ">" and self.is_request(one.packet):
                known, answer = self._answers.setdefault(self._key(one.packet), []), Answer(stage)
                if known and known[-1].stage == stage and self._is_record(one.packet):
                    answer = known[-1]  # One serves for all such records of a list.
                else:
                    known.append(answer)
                if self._ends_upload(one.packet):
                    stage += 1
            elif one.direction == "<" and not _identifies(one) and not self._is_link_control(one.packet):
                answer.packets.append(one)

    def is_request(self, packet: Packet) -> bool:
        """Other packets only keep the conversation going, and need not be in the recording."""
        return not (
            packet.id == Pid.PRODUCT_REQUEST or self._is_link_control(packet) or self.command(packet) in _NO_REQUESTS
        )

    def command(self, packet: Packet) -> Command | None:
        return self.dialect.command_in(packet) if packet.id == self.dialect.ids[Pid.COMMAND] else None

    def to(self, request: Packet) -> Answer | None:
        """The next answer that the unit gave between the same two uploads, or else its last one again.

        If it was not asked between those, the answer comes from the next time that it was, or else from the last.
        """
        if not (matches := self._answers.get(self._key(request))):
            return None
        stages = [answer.stage for answer in matches]
        stage = min((stage for stage in stages if stage >= self._stage), default=max(stages))
        matches = [answer for answer in matches if answer.stage == stage]
        best = max(map(self._completeness, matches))
        matches = [answer for answer in matches if self._completeness(answer) == best]
        answer = next((answer for answer in matches if not answer.used), matches[-1])
        answer.used = True
        if self._ends_upload(request):
            self._stage = answer.stage + 1
        return answer

    def _is_record(self, packet: Packet) -> bool:
        return self.dialect.pids.get(packet.id) in _RECORDS

    def _completeness(self, answer: Answer) -> tuple[bool, bool]:
        """A key that ranks a whole list first, then one that was broken off, then the silence before a repeat."""
        end = self.dialect.ids[Pid.TRANSFER_COMPLETE]
        return any(one.packet.id == end for one in answer.packets), bool(answer.packets)

    def _key(self, packet: Packet) -> Hashable:
        if not self._is_record(packet):
            return packet
        pid = self.dialect.pids[packet.id]
        value = self._codec.read(pid, packet.payload).value if self._codec.carries(pid) else None
        return pid, getattr(value, "position", None)

    def _is_link_control(self, packet: Packet) -> bool:
        return self.dialect.pids.get(packet.id) in _LINK_CONTROL

    def _ends_upload(self, packet: Packet) -> bool:
        return self.dialect.pids.get(packet.id) in (Pid.TRANSFER_COMPLETE, Pid.PROFILE)


def _identifies(captured: CapturedPacket) -> bool:
    return captured.direction == "<" and captured.packet.id in _IDENTITY
