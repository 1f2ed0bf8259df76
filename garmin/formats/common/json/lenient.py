"""The model from plain JSON values, where a bad value costs only itself, or the item that cannot do without it."""

import re
from dataclasses import MISSING, is_dataclass
from types import UnionType
from typing import Any, get_args, get_origin

from ....model import Position, Workout
from ....model.plain import default_values
from ..faults import Faults
from ..values import quoted
from .plain import MisfitError, check_required, field_types, from_plain

_ALL_OR_NOTHING = (Workout,)  # Without one of its values, a workout would train something else.


def load(hint: Any, value: Any, faults: Faults, path: str = "") -> Any:
    """Like `from_plain`. Raises a MisfitError only if nothing can be made of the value."""
    try:
        return from_plain(hint, value)
    except MisfitError:
        kind = get_args(hint)[0] if get_origin(hint) is UnionType else hint  # The other choice is None.
        if kind is Position and isinstance(value, dict):
            degrees: list[Any] = [value.get(name) for name in Position._fields]
            if all(type(number) in (int, float) and abs(number) < 1e300 for number in degrees):
                faults.position(*degrees, field=path)  # Out of range, it is an error and not merely left out.
        elif get_origin(kind) in (list, tuple) and isinstance(value, list):
            return get_origin(kind)(_items(get_args(kind)[0], value, faults, path))
        elif isinstance(kind, type) and is_dataclass(kind) and kind not in _ALL_OR_NOTHING and isinstance(value, dict):
            return _object(kind, value, faults, path)
        raise


def _items(hint: Any, values: list[Any], faults: Faults, path: str) -> list[Any]:
    items, name = [], hint.__name__ if isinstance(hint, type) and is_dataclass(hint) else "entry"
    for index, value in enumerate(values):
        try:
            items.append(load(hint, value, faults, f"{path}[{index}]"))
        except MisfitError as error:
            noun = re.sub(r"\B(?=[A-Z])", " ", name).lower()
            faults.skip(f"this {noun}", f"{error.path}: {error}" if error.path else error, field=f"{path}[{index}]")
    return items


def _object(cls: type, values: dict[str, Any], faults: Faults, path: str) -> Any:
    types, defaults, fields = field_types(cls), default_values(cls), {}
    check_required(cls, values)
    for name, value in values.items():
        if name not in types:
            faults.damaged(f"there is no field {quoted(name)}", field=path)
            continue
        where = f"{path}.{name}".removeprefix(".")
        try:
            fields[name] = load(types[name], value, faults, where)
        except MisfitError as error:
            if defaults[name] is MISSING:
                error.prefix_path(name)
                raise
            if isinstance(defaults[name], list) or isinstance(value, dict | list):  # More than one value is lost.
                faults.skip("this part", error, field=where)
            else:
                faults.leave_out(error, field=where)
    return cls(**fields)
