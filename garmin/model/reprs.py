"""Short `repr`s for the model, so that a download fits on a line at the prompt."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from datetime import date
from enum import Enum
from typing import Any, TypeVar, dataclass_transform

from ..messages.words import counted
from .plain import default_values
from .position import Position

T = TypeVar("T")

MAX_ITEMS = 3  # A longer list is counted.
MAX_LIST_TEXT = 250  # So is one that would take more letters.
MAX_TEXT = 60
_ALWAYS_COUNTED = ("points", "path")


@dataclass_transform(field_specifiers=(field,))
def model_class(*, kw_only: bool = False, frozen: bool = False) -> Callable[[type[T]], type[T]]:
    """Makes a slotted dataclass whose `repr` leaves out defaults, and counts points and long lists."""

    def decorate(cls: type[T]) -> type[T]:
        cls.__repr__ = short_repr  # type: ignore[method-assign]
        return dataclass(slots=True, repr=False, kw_only=kw_only, frozen=frozen)(cls)

    return decorate


def short_repr(item: Any) -> str:
    cls: type = type(item)
    values = {one.name: getattr(item, one.name) for one in fields(item) if one.repr}
    shown = (f"{name}={_field(name, value)}" for name, value in values.items() if value != default_values(cls)[name])
    return f"{cls.__name__}({', '.join(shown)})"


def _field(name: str, value: Any) -> str:
    if name == "segments":
        return f"<{counted(sum(map(len, value)), 'point')} in {counted(len(value), 'segment')}>"
    if name in _ALWAYS_COUNTED and isinstance(value, list | tuple):
        return f"<{counted(len(value), 'point')}>"
    return _value(value)


def _value(value: Any) -> str:
    match value:
        case Position():
            return repr(value)
        case Enum():
            return f"{type(value).__name__}.{value.name}"
        case date():
            return f"<{value.isoformat()}>"
        case str() | bytes() if len(value) > MAX_TEXT:
            return f"{value[:MAX_TEXT]!r}..."
        case list() | tuple() | dict() if len(value) > MAX_ITEMS:
            return f"<{counted(len(value), 'item')}>"
        case list() | tuple() if len(repr(value)) > MAX_LIST_TEXT:
            return f"<{counted(len(value), 'item')}>"
        case dict():
            return "{" + ", ".join(f"{key!r}: ..." for key in value) + "}"
    return repr(value)
