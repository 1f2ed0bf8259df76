"""Binary references as base64 text, which is how they are usually passed on."""

import base64
from collections.abc import Callable
from contextlib import suppress
from itertools import compress

from ...errors import FormatError
from ..references import Reference
from .binary import from_bytes, to_bytes
from .binary_layouts import HAS_END_OFFSET, HAS_START_OFFSET, Attributes, Leg, Status, Step

_ONE_LEG_SIZE = 16  # Bytes of a path with two points, up to its offsets.


def to_base64(reference: Reference) -> str:
    """Return the binary form as base64. Raises a FormatError if binary cannot hold the reference."""
    return base64.b64encode(to_bytes(reference)).decode()


def from_base64(text: str) -> Reference:
    """Return the reference that the text holds, or raise a FormatError.

    The text may have padding and white space or not, and be in the standard or the URL-safe alphabet.
    """
    return from_bytes(_decoded(text))


def from_loose_base64(text: str, on_repair: Callable[[str], object]) -> Reference:
    """As `from_base64`, but allow for encoders that write an offset's byte even when its flag says there is none."""
    data = _decoded(text)
    try:
        return from_bytes(data)
    except FormatError:
        with suppress(FormatError):
            reference = from_bytes(_without_unflagged_offsets(data))
            on_repair(f"ignored an offset that the OpenLR {reference.kind} holds without its flag")
            return reference
        raise


def _decoded(text: str) -> bytes:
    letters = "".join(text.split()).rstrip("=")
    try:
        return base64.b64decode(letters + "=" * (-len(letters) % 4), altchars="-_", validate=True)
    except ValueError:
        raise FormatError("The OpenLR reference is not base64. Check that it was copied whole.") from None


def _without_unflagged_offsets(data: bytes) -> bytes:
    """Drop the bytes of offsets whose flags are not set, as other decoders do.

    In a line, only zero bytes are dropped, because any others may be the start of a point that was cut off.
    """
    size = len(data)
    if size <= _ONE_LEG_SIZE:
        return data
    if data[0] == Status.POINT_ON_ROAD and size - _ONE_LEG_SIZE in (1, 1 + Step.sizeof()):
        return data[:_ONE_LEG_SIZE] + data[_ONE_LEG_SIZE + 1 :]
    if data[0] in (Status.LINE, Status.LINE_OF_VERSION_2):
        path_size = size - (size - _ONE_LEG_SIZE) % Leg.sizeof()
        path, offsets = data[:path_size], data[path_size:]
        flags = Attributes.parse(path[-Attributes.sizeof() :]).onward
        flagged = [flags & HAS_START_OFFSET, flags & HAS_END_OFFSET][: len(offsets)]
        if len(offsets) <= 2 and all(flag or not byte for flag, byte in zip(flagged, offsets, strict=True)):
            return path + bytes(compress(offsets, flagged))
    return data
