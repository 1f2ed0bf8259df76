"""A faster way to parse the declarations that are only a row of numbers, as those of track points are.

Parsing field by field took over half the CPU time of a download. This derives one `struct` format from the same
declaration, so there is still only one.
"""

import struct
from collections.abc import Callable, Sequence
from typing import Any

from construct import Array, FormatField


def flat_parser(fields: Sequence[Any]) -> Callable[[bytes], dict[str, Any]] | None:
    """None unless each field is one named, converted number or array of numbers."""
    codes = ""
    steps: list[tuple[str, int | slice, Callable[[Any], Any]]] = []
    for field in fields:
        if not field.name or " " in field.name or not hasattr(field.subcon, "to_model"):
            return None
        wire = field.subcon.subcon
        number, count = (wire.subcon, wire.count) if isinstance(wire, Array) else (wire, None)
        if not isinstance(number, FormatField) or (number.length > 1 and number.fmtstr[0] != "<"):
            return None
        place = len(codes) if count is None else slice(len(codes), len(codes) + count)
        steps.append((field.name, place, field.subcon.to_model))
        codes += number.fmtstr[1:] * (count or 1)
    unpack = struct.Struct(f"<{codes}").unpack_from

    def parse(payload: bytes) -> dict[str, Any]:
        numbers = unpack(payload)
        return {name: to_model(numbers[place]) for name, place, to_model in steps}

    return parse
