"""The one generic step between a `construct` layout and the model.

A field that bears the name of a model attribute fills that attribute. Any other named field is a *join*: an index or
flag by which a protocol fits records together. A name with a space in it stands for several values in one field.
"""

import dataclasses
import struct
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from construct import ConstructError, ExprAdapter, Struct

from ..errors import DataError
from .code_page import DEFAULT_ENCODING
from .flat_parser import flat_parser

Field: TypeAlias = Any  # construct has no type information.
Values: TypeAlias = dict[str, Any]


class Decoded(NamedTuple):
    value: Any
    joins: Values


@dataclasses.dataclass(frozen=True)
class DataType:
    number: int
    model: type | None  # None: the record is one bare field, named "value".
    fields: tuple[Field, ...]
    tidy: Callable[[Values], None] | None = None  # Clears the fields that others declare invalid.

    def decode(self, payload: bytes, encoding: str = DEFAULT_ENCODING) -> Decoded:
        """Bytes past the layout are ignored: units pad their records."""
        try:
            if self._flat_parser:
                return self._to_model(self._flat_parser(payload))
            return self._to_model(self._values_in(self.layout.parse(payload, encoding=encoding)))
        except (ConstructError, ValueError, OverflowError, struct.error) as error:
            raise DataError(f"A record of {len(payload)} bytes is no valid D{self.number}.") from error

    def encode(self, value: Any, encoding: str = DEFAULT_ENCODING, **joins: Any) -> bytes:
        try:
            return bytes(self.layout.build(self._to_fields(value, joins), encoding=encoding))
        except (ConstructError, ValueError, OverflowError, struct.error) as error:
            field = str(getattr(error, "path", None) or "a value").rpartition("-> ")[2].replace("_", " ")
            raise DataError(f"{field} does not fit the unit's record (D{self.number})") from error

    def holds(self, name: str) -> bool:
        return name in self._names

    @cached_property
    def layout(self) -> Field:
        return Struct(*self.fields)

    @property
    def nested(self) -> Field:
        """This type as a field of another."""
        return ExprAdapter(
            self.layout,
            lambda parsed, _: self._to_model(self._values_in(parsed)).value,
            lambda value, _: self._to_fields(value, {}),
        )

    @cached_property
    def _groups(self) -> dict[str, list[str]]:
        return {field.name: field.name.split() for field in self.fields if field.name}

    @cached_property
    def _names(self) -> list[str]:
        return [name for names in self._groups.values() for name in names]

    @cached_property
    def _join_names(self) -> list[str]:
        attributes = {field.name for field in dataclasses.fields(self.model)} if self.model else {"value"}
        return [name for name in self._names if name not in attributes]

    @cached_property
    def _flat_parser(self) -> Callable[[bytes], Values] | None:
        return flat_parser(self.fields)

    def _values_in(self, parsed: Mapping[str, Any]) -> Values:
        values: Values = {}
        for key, names in self._groups.items():
            values.update(zip(names, parsed[key] if len(names) > 1 else [parsed[key]], strict=True))
        return values

    def _to_model(self, values: Values) -> Decoded:
        if self.tidy:
            self.tidy(values)
        joins = {name: values.pop(name) for name in self._join_names}
        return Decoded(self.model(**values) if self.model else values["value"], joins)

    def _to_fields(self, value: Any, joins: Values) -> Values:
        def value_of(name: str) -> Any:
            if name in self._join_names:
                return joins.get(name)
            return getattr(value, name) if self.model else value

        return {
            key: tuple(map(value_of, names)) if len(names) > 1 else value_of(key) for key, names in self._groups.items()
        }


def datatype(number: int, model: type | None, *fields: Field, tidy: Callable[[Values], None] | None = None) -> DataType:
    return DataType(number, model, fields, tidy)


def parsed(layout: Field, payload: bytes, what: str, encoding: str | None = None) -> Any:
    """Parse a layout that has no D number. One with text needs the encoding."""
    try:
        return layout.parse(payload, encoding=encoding)
    except ConstructError as error:
        raise DataError(f"The unit sent {len(payload)} bytes that are no {what}. This model may differ.") from error


def part(model: type, *fields: Field) -> Field:
    """A structure inside a record."""
    return DataType(0, model, fields).nested
