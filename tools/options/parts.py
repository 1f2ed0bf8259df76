"""The parts from which the commands' options are built."""

from collections.abc import Callable, Iterable
from dataclasses import fields
from functools import wraps
from typing import Any, TypeAlias, TypeVar, cast

import click

from garmin import DataError

Command = TypeVar("Command", bound=Callable[..., Any])
Option: TypeAlias = Callable[[Any], Any]


class Parsed(click.ParamType[Any]):
    """A type for click. The parser raises ValueError if the text is not as `expected`, or DataError with a reason."""

    def __init__(self, parse: Callable[[str], object], name: str, expected: str) -> None:
        self._parse, self.name, self._expected = parse, name, expected

    def get_metavar(self, param: click.Parameter, ctx: click.Context) -> str:
        return self.name

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> object:
        try:
            return self._parse(value)
        except (ValueError, OverflowError):
            self.fail(f"{value!r} is not {self._expected}.", param, ctx)
        except DataError as error:
            self.fail(f"{error}. The form is {self.name}.", param, ctx)


def word_or_number(words: tuple[str, ...], numbers: range, metavar: str) -> Parsed:
    def parse(text: str) -> str | int:
        if text.lower() in words:
            return text.lower()
        if int(text) not in numbers:
            raise ValueError(text)
        return int(text)

    expected = f"{', '.join(words)} or a number from {numbers[0]} to {numbers[-1]}"
    return Parsed(parse, "|".join([*words, metavar]), expected)


def bundled(name: str, bundle: type, *options: Option, **shared: Option) -> Callable[[Command], Command]:
    """A decorator that adds options, and hands their values to the command as one argument.

    The `shared` options may belong to another bundle of the command too. They are added only once.
    """

    def decorate(command: Command) -> Command:
        present = {option.name for option in getattr(command, "__click_params__", [])}
        absent = [option for key, option in shared.items() if key not in present]

        @wraps(command)
        def call(*args: Any, **values: Any) -> Any:
            given = click.get_current_context().params
            own = {field.name: given[field.name] for field in fields(bundle) if field.name in given}
            others = {key: value for key, value in values.items() if key not in own or key in present}
            return command(*args, **others, **{name: bundle(**own)})

        for option in reversed([*options, *absent]):
            option(call)
        return cast(Command, call)

    return decorate


def format_option(name: str, purpose: str, formats: Iterable[str]) -> Option:
    names = click.Choice(sorted(formats), case_sensitive=False)
    text = f"{purpose}: {', '.join(names.choices)}."
    return click.option(f"--{name}", f"{name}_format", type=names, metavar="FORMAT", help=text)
