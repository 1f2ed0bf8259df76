"""The parts from which the commands' options are built."""

from collections.abc import Callable, Iterable
from dataclasses import fields
from functools import wraps
from typing import Any, TypeAlias, cast

import click

from garmin import DataError

from .console import Command

Option: TypeAlias = Callable[[Any], Any]

competitor_option = click.option("--competitor", metavar="NAME", help="Whose route to take from, or put into, IOF XML.")
mirror_option = click.option(
    "--mirror", is_flag=True, help="Swap left and right, for a model whose pictures come out mirrored."
)


class Parsed(click.ParamType[Any]):
    """The parser raises ValueError for text that is not as `expected`, and DataError for a value that cannot be."""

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
