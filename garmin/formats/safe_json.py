"""Parsing JSON, within a limit on nesting."""

import json
import re
from itertools import accumulate
from typing import Any

from .source import Source

MAX_DEPTH = 300  # Above the limit for XML, whose elements ride in the extras.

_ALL_BUT_BRACKETS = re.compile(r'(?:[^"\[\]{}]++|"(?:[^"\\]++|\\.)*+"?)++', re.DOTALL)
_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}


def load(source: Source) -> Any:
    text = source.text()
    if max(accumulate(map(_STEPS.__getitem__, _ALL_BUT_BRACKETS.sub("", text))), default=0) > MAX_DEPTH:
        raise source.error(f"values are nested deeper than the limit of {MAX_DEPTH}")
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        problem = f"this is not valid JSON ({error.msg.removesuffix(' at')}). The file is damaged or cut off"
        raise source.error(problem, line=error.lineno) from error
    except ValueError as error:
        raise source.error("a number has thousands of digits") from error
