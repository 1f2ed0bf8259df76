"""The model from plain JSON values. This follows the dataclasses, so a new field needs nothing here."""

from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass
from datetime import date, datetime
from enum import IntEnum
from functools import cache, partial
from types import NoneType, UnionType
from typing import Any, TypeAlias, get_args, get_origin, get_type_hints

from ....errors import DataError
from ....model import Position, Symbol
from ....model.plain import default_values
from ..values import MAX_INTEGER, expect, parse_symbol, parse_time, quoted

Loader: TypeAlias = Callable[[Any], Any]

_NOT_FINITE = ("nan", "inf", "-inf")  # As text, since JSON has no such numbers.


class MisfitError(ValueError):
    """A value does not suit its field. `path` is like "tracks[0].name"."""

    path = ""

    def prefix_path(self, step: str | int) -> None:
        """With the name of the field, or the index in the list, that holds the value."""
        start = step if isinstance(step, str) else f"[{step}]"
        self.path = f"{start}.{self.path}".replace(".[", "[").strip(".")


def from_plain(hint: Any, value: Any) -> Any:
    """The object of that type, with every value checked. Raises a MisfitError."""
    return _within("", _loader(hint), value)


@cache
def field_types(cls: type) -> dict[str, Any]:
    hints = get_type_hints(cls)
    return {field.name: hints[field.name] for field in fields(cls)}


@cache
def _loader(hint: Any) -> Loader:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is UnionType:
        return _union_loader(arguments)
    if origin in (list, tuple):
        return partial(_load_items, origin, _loader(arguments[0]))
    if isinstance(hint, type) and is_dataclass(hint):
        return partial(_load_object, hint, {name: _loader(held) for name, held in field_types(hint).items()})
    return _SIMPLE_LOADERS.get(origin or hint) or partial(_load_member, hint)


def _union_loader(choices: tuple[Any, ...]) -> Loader:
    if NoneType in choices:
        load = _union_loader(tuple(choice for choice in choices if choice is not NoneType))
        return lambda value: None if value is None else load(value)
    if len(choices) == 1 or choices[0] is Symbol:
        return _loader(choices[0])

    def load_likeliest(value: Any) -> Any:
        names = expect(dict, "an object", value).keys()
        return _loader(max(choices, key=lambda cls: len(names & field_types(cls).keys())))(value)

    return load_likeliest


def _within(step: str | int, load: Loader, value: Any) -> Any:
    try:
        return load(value)
    except (ValueError, OverflowError, DataError) as error:
        misfit = error if isinstance(error, MisfitError) else MisfitError(error)
        misfit.prefix_path(step)
        raise misfit from None


def _load_items(kind: type, load: Loader, value: Any) -> Any:
    return kind([_within(index, load, item) for index, item in enumerate(expect(list, "a list", value))])


def _load_object(cls: type, loaders: dict[str, Loader], value: Any) -> Any:
    if unknown := expect(dict, "an object", value).keys() - loaders.keys():
        raise ValueError(f"there is no field {quoted(min(unknown))}")
    values = {name: _within(name, loaders[name], held) for name, held in value.items()}
    try:
        return cls(**values)
    except TypeError:
        check_required(cls, value)
        raise


def check_required(cls: type, values: dict[str, Any]) -> None:
    for name, default in default_values(cls).items():
        if default is MISSING and name not in values:
            raise MisfitError(f"the field {name!r} is missing")


def _load_member(enum: type[IntEnum], value: Any) -> IntEnum:
    if not isinstance(value, str):
        return enum(_load_integer(value))
    if value.upper() not in enum.__members__:
        raise ValueError(f"{quoted(value)} is none of {', '.join(enum.__members__).lower()}")
    return enum[value.upper()]


def _load_integer(value: Any) -> int:
    if type(value) is not int or abs(value) > MAX_INTEGER:
        raise ValueError(f"{quoted(value)} is not a whole number of at most 15 digits")
    return value


def _load_number(value: Any) -> float:
    if type(value) not in (float, int) and value not in _NOT_FINITE:
        raise ValueError(f"{quoted(value)} is not a number")
    return float(value)


def _load_position(value: Any) -> Position:
    if not isinstance(value, dict) or value.keys() != {"latitude", "longitude"}:
        raise ValueError(f"{quoted(value)} is not an object with a latitude and a longitude")
    return Position(_load_number(value["latitude"]), _load_number(value["longitude"])).checked()


_SIMPLE_LOADERS: dict[type, Loader] = {
    str: partial(expect, str, "text"),
    bool: partial(expect, bool, "true or false"),
    dict: partial(expect, dict, "an object"),
    int: _load_integer,
    float: _load_number,
    Position: _load_position,
    datetime: lambda value: parse_time(expect(str, "a time", value)),
    date: lambda value: date.fromisoformat(expect(str, "a date", value)),
    bytes: lambda value: bytes.fromhex(expect(str, "hex digits", value)),
    Symbol: lambda value: parse_symbol(expect(str, "the name of a symbol", value)),
}
