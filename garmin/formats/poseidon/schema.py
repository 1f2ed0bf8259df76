"""The members that a POSEIDON file may and must have."""

import re
from functools import partial
from math import inf
from typing import Any

from ...errors import DataError
from ...messages.words import listed
from ...model import Position
from ..common.faults import Faults
from ..common.values import expect, parse_number, quoted

_MOST_LISTED = 10
_POLYLINE = re.compile(r"(?:(?:[_-~]{0,6}[?-^]){2})*+")
_text = partial(expect, str, "text")


def _polyline(value: Any) -> Any:
    if not _POLYLINE.fullmatch(_text(value)):
        raise ValueError(f"{quoted(value)} is not an encoded polyline")
    return value


# "!" marks what is required. A list stands for any number of its one item. Sub-steps and the overview are Google's.
_DEGREES, _AMOUNT = 180.0, inf  # A number, given by the largest that it can be.
_LOCATION = {"lat!": _DEGREES, "lng!": _DEGREES}
_LINE = {"points!": _polyline}
_LINES = {"polyline": _LINE, "overview_polyline": _LINE}
_ENDS = {"start_location": _LOCATION, "end_location": _LOCATION}
_SUB_STEP: dict[str, Any] = _ENDS | _LINES
_SUB_STEP["steps"] = [_SUB_STEP]
_TOTALS = {"distance": {"value!": _AMOUNT}, "duration": {"value!": _AMOUNT}}
STEP = {
    **_TOTALS,
    "travel_mode!": _text,
    "start_location!": _LOCATION,
    "end_location": _LOCATION,
    **_LINES,
    "steps": [_SUB_STEP],
    **dict.fromkeys(("customFilePath", "customTextInstructions", "customAudioPath", "html_instructions"), _text),
}
_LEG = _TOTALS | _ENDS | _LINES | {"start_address": _text, "end_address": _text, "steps": [STEP]}
ROUTE = {"legs!": [_LEG], "summary": _text, **_LINES}
_META = {
    **dict.fromkeys(("title!", "start_location!", "end_location!"), _text),
    **dict.fromkeys(("start_longitude!", "start_latitude!", "end_longitude!", "end_latitude!"), _DEGREES),
    "resource": _text,
}
HEAD = {"meta!": _META}
FILE = HEAD | {"routes!": [ROUTE]}


def checked(value: Any, schema: Any, faults: Faults | None = None) -> Any:
    """A copy with real numbers and all unknown members. Raises a DataError that names all that is missing.

    Given `faults`, the copy lacks the optional members that cannot be read, and the steps without a position.
    """
    checker = _Checker(faults)
    copy = checker.copy(value, schema, "")
    if missing := checker.missing:
        verb = "field is" if len(missing) == 1 else "fields are"
        raise DataError(f"required {verb} missing: {listed(missing, most=_MOST_LISTED)}")
    return copy


def position_of(location: dict[str, float]) -> Position:
    return Position(float(location["lat"]), float(location["lng"])).checked()


class _BadValueError(DataError):
    def __init__(self, path: str, problem: object) -> None:
        super().__init__(f"{path}: {problem}" if path else str(problem))
        self.path, self.problem = path, str(problem)


class _Checker:
    def __init__(self, faults: Faults | None) -> None:
        self.missing: list[str] = []
        self._faults = faults

    def copy(self, value: Any, schema: Any, path: str) -> Any:
        try:
            if isinstance(schema, float):
                return self._number(value, schema, path)
            if schema is _LINE and isinstance(value, str):  # As Google's JavaScript interface gives it.
                return _polyline(value)
            if callable(schema):
                return schema(value)
            if not isinstance(value, type(schema)):
                raise ValueError(f"{quoted(value)} is not {'a list' if isinstance(schema, list) else 'an object'}")
        except ValueError as error:
            raise _BadValueError(path, error) from error
        if isinstance(schema, dict):
            return self._object(value, schema, path)
        inner, copies = schema[0], []
        for index, item in enumerate(value):
            if inner is not STEP or self._has_position(item, f"{path}[{index}]"):
                copies.append(self.copy(item, inner, f"{path}[{index}]"))
        return copies

    def _number(self, value: Any, largest: float, path: str) -> float:
        """The specification asks for numbers, and its example has strings."""
        if self._faults:
            number = self._faults.number(str(value), field=path, largest=largest)
        else:
            number = parse_number(str(value))
        return int(number) if number.is_integer() and not isinstance(value, float) else number

    def _object(self, value: dict[str, Any], schema: dict[str, Any], path: str) -> dict[str, Any]:
        copy = dict(value)
        for key, inner in schema.items():
            name, required = key.removesuffix("!"), key.endswith("!")
            place = f"{path}.{name}".lstrip(".")
            is_trip_end = schema is _META and inner is _DEGREES and name in value
            is_optional_value = not required and not isinstance(inner, list) and value.get(name) is not None
            if self._faults and (is_trip_end or is_optional_value):
                try:
                    copy[name] = self._complete_copy(value[name], inner, place)
                except _BadValueError as error:
                    del copy[name]
                    is_end_of_bare_leg = schema is _LEG and inner is _LOCATION and not value.get("steps")
                    if is_trip_end or is_end_of_bare_leg:
                        self._faults.skip("a route point", error.problem, field=error.path)
                    else:
                        self._faults.leave_out(error.problem, field=error.path)
            elif value.get(name) not in (None, []):
                copy[name] = self.copy(value[name], inner, place)
            elif required:
                self.missing.append(place)
        if self._faults and schema is _LOCATION and not self.missing:
            self._faults.position(copy["lat"], copy["lng"], field=path)
        return copy

    def _complete_copy(self, value: Any, schema: Any, path: str) -> Any:
        """A copy, where a missing member counts as a bad value."""
        checker = _Checker(self._faults)
        copy = checker.copy(value, schema, path)
        if checker.missing:
            raise _BadValueError(checker.missing[0], "it is missing")
        return copy

    def _has_position(self, step: Any, path: str) -> bool:
        if self._faults:
            location = step.get("start_location") if isinstance(step, dict) else None
            try:
                self._complete_copy(location or {}, _LOCATION, f"{path}.start_location")
            except _BadValueError as error:
                self._faults.skip("a step", error.problem, field=error.path)
                return False
        return True
