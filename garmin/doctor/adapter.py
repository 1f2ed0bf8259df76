"""Telling a faulty adapter or cable from a unit in the wrong mode, by the bytes that came back."""

from ..errors import GarminError, LinkError, NmeaModeError
from ..link.framing import Framer, reply
from ..link.ids import Pid
from ..protocols.unit.identify import EchoError

_FIRST_ANSWERS = [reply(Pid.ACK, Pid.PRODUCT_REQUEST), reply(Pid.NAK, Pid.PRODUCT_REQUEST), reply(Pid.NAK, 0)]
_SAMPLE = 3  # Bytes at the start of an answer.
_STRAY_BYTES = 8
_LOSSY = (
    "The unit answers in the right mode, but bytes are lost or damaged on the way. Try another adapter or cable, "
    "or another driver for the adapter."
)


def adapter_fault(error: GarminError, answers: list[bytes]) -> str | None:
    """What is wrong with the adapter, if anything. `answers` has what was heard after each write before the error."""
    if isinstance(error, EchoError):
        return str(error)
    if isinstance(error, NmeaModeError) or not isinstance(error, LinkError):
        return None
    framer = Framer()
    if framer.feed(b"".join(answers)):  # Some packets are whole.
        is_lossy = framer.skipped + len(framer.loose) > _STRAY_BYTES
    else:
        is_lossy = any(map(_is_remnant, answers))
    return _LOSSY if is_lossy else None


def _is_remnant(answer: bytes) -> bool:
    """Whether it begins like an ACK or a NAK with some bytes missing. Text and garbled bytes do not."""
    start = answer[:_SAMPLE]
    if len(set(start) - {0}) < 2:
        return False
    # `in` uses up an iterator, so the bytes must come in this order.
    return any(all(byte in rest for byte in start) for rest in map(iter, _FIRST_ANSWERS))
