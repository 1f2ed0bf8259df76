"""The members that a POSEIDON file may and must have."""

import re
from typing import Any

from ...errors import DataError
from ...messages.words import listed
from ...model import Position
from ..common.values import parse_number, quoted

_MOST_LISTED = 10
_POLYLINE = re.compile(r"(?:(?:[_-~]{0,6}[?-^]){2})*+")


def _number(value: Any) -> float:
    """The specification asks for numbers, and its example has strings."""
    number = parse_number(str(value).replace(",", "."))
    return int(number) if number.is_integer() and not isinstance(value, float) else number


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{quoted(value)} is not text")
    return value


def _polyline(value: Any) -> str:
    if not _POLYLINE.fullmatch(_text(value)):
        raise ValueError(f"{quoted(value)} is not an encoded polyline")
    return _text(value)


# "!" marks what is required. A list stands for any number of its one item.
_LOCATION = {"lat!": _number, "lng!": _number}
_STRETCH = {"distance": {"value!": _number}, "duration": {"value!": _number}, "polyline": {"points!": _polyline}}
STEP = _STRETCH | {
    "travel_mode!": _text,
    "start_location!": _LOCATION,
    "end_location": _LOCATION,
    **dict.fromkeys(("customFilePath", "customTextInstructions", "customAudioPath", "html_instructions"), _text),
}
_LEG = _STRETCH | {
    "start_address": _text,
    "end_address": _text,
    "start_location": _LOCATION,
    "end_location": _LOCATION,
    "steps": [STEP],
}
ROUTE = {"legs!": [_LEG], "summary": _text}
HEAD = {
    "meta!": {
        **dict.fromkeys(("title!", "start_location!", "end_location!"), _text),
        **dict.fromkeys(("start_longitude!", "start_latitude!", "end_longitude!", "end_latitude!"), _number),
        "resource": _text,
    }
}
FILE = HEAD | {"routes!": [ROUTE]}


def checked(value: Any, schema: Any) -> Any:
    """A copy with real numbers and all unknown members. Raises a DataError that names all that is missing."""
    missing: list[str] = []
    copy = _checked(value, schema, "", missing)
    if missing:
        more = [f"{len(missing) - _MOST_LISTED} more"] if len(missing) > _MOST_LISTED else []
        verb = "field is" if len(missing) == 1 else "fields are"
        raise DataError(f"required {verb} missing: {listed(missing[:_MOST_LISTED] + more)}")
    return copy


def position_of(location: dict[str, float]) -> Position:
    return Position(float(location["lat"]), float(location["lng"])).checked()


def _checked(value: Any, schema: Any, path: str, missing: list[str]) -> Any:
    try:
        if callable(schema):
            return schema(value)
        if not isinstance(value, type(schema)):
            raise ValueError(f"{quoted(value)} is not {'a list' if isinstance(schema, list) else 'an object'}")
    except ValueError as error:
        raise DataError(f"{path}: {error}" if path else str(error)) from error
    if isinstance(schema, list):
        return [_checked(item, schema[0], f"{path}[{index}]", missing) for index, item in enumerate(value)]
    copy = dict(value)
    for key, inner in schema.items():
        name = key.removesuffix("!")
        place = f"{path}.{name}".lstrip(".")
        if value.get(name) not in (None, []):
            copy[name] = _checked(value[name], inner, place, missing)
        elif key != name:
            missing.append(place)
    return copy
