"""JSON in, within a limit on nesting, and out, with a line for each point."""

import json
import re
from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import Any

from ..source import Source
from ..values import quoted
from . import salvage
from .line_numbers import PathLines

MAX_DEPTH = 300  # Above the limit for XML, whose elements ride in the extras.
_MAX_SPOTS = 50  # Of damage. Each costs a pass over the text, so the rest is given up after so many.

_ALL_BUT_BRACKETS = re.compile(r'(?:[^"\[\]{}]++|"(?:[^"\\]++|\\.)*+"?)++', re.DOTALL)
_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def load(source: Source) -> Any:
    # A run of zero bytes is damage. Within a string the parser would accept it, so it becomes an invalid escape.
    text, spots = re.sub("\0\0+", r"\\0", source.text()), 0
    while True:
        try:
            document = parse(text, source.repeated)
        except json.JSONDecodeError as error:
            source.damaged(problem_of(error), line=error.lineno)
            rest = salvage.without_entry(text, error.pos) if spots < _MAX_SPOTS else None
            if not (whole := rest or salvage.up_to(text, error.pos)) or whole == text:
                raise source.error("nothing in it is whole") from error
            text, spots = whole, spots + 1
        except ValueError as error:
            raise source.error(str(error).partition(";")[0]) from error
        else:
            source.line_of = PathLines(text)
            return document


def parse(text: str, on_repeat: Callable[[str, Any], None] | None = None) -> Any:
    """Raises a ValueError, also for a key with several values unless `on_repeat` takes all but the last."""
    if max(accumulate(map(_STEPS.__getitem__, _ALL_BUT_BRACKETS.sub("", text))), default=0) > MAX_DEPTH:
        raise ValueError(f"values are nested deeper than the limit of {MAX_DEPTH}")
    dropped: list[tuple[str, Any]] = []

    def as_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            dropped.extend((key, value) for key, value in pairs if value not in (members[key], None, "", [], {}))
        return members

    document = json.loads(text, strict=False, object_pairs_hook=as_object)
    for key, value in dropped:
        if not on_repeat:
            raise ValueError(f"the key {quoted(key)} comes more than once")
        on_repeat(key, value)
    return document


def problem_of(error: ValueError) -> str:
    reason = error.msg.removesuffix(" at") if isinstance(error, json.JSONDecodeError) else error
    return f"this is not valid JSON ({reason})"


def dump(value: Any) -> Iterator[str]:
    yield from _pieces(value, "\n")
    yield "\n"


def _pieces(value: Any, margin: str) -> Iterator[str]:
    if not _needs_lines(value):
        yield _encode(value)
        return
    is_object = isinstance(value, dict)
    labels = [f"{_encode(str(key))}: " for key in value] if is_object else [""] * len(value)
    before, inner = "{" if is_object else "[", f"{margin}  "
    for label, item in zip(labels, value.values() if is_object else value, strict=True):
        yield f"{before}{inner}{label}"
        yield from [_encode(item)] if label == '"extras": ' else _pieces(item, inner)
        before = ","
    yield margin + ("}" if is_object else "]")


def _needs_lines(value: Any) -> bool:
    """Whether there is a list of lists or objects in it."""
    if isinstance(value, dict):
        return any(
            _needs_lines(item) for key, item in value.items() if key != "extras" and isinstance(item, list | dict)
        )
    return isinstance(value, list) and bool(value) and isinstance(value[0], list | dict)
