"""What the options for reading and for writing files share."""

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from typing import Any, cast

import click

from garmin.formats import FORMATS

from .console import Command

_COMPETITOR = click.option("--competitor", metavar="NAME", help="Whose route to take from, or put into, IOF XML.")


def bundled(name: str, bundle: type, *options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """A decorator that adds options, and hands their values to the command as one argument."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def call(*args: Any, **values: Any) -> Any:
            given = click.get_current_context().params
            own = {field.name: given[field.name] for field in fields(bundle)}
            others = {key: value for key, value in values.items() if key not in own}
            return command(*args, **others, **{name: bundle(**own)})

        # Both bundles have --competitor, and a command may take both.
        has_competitor = any(option.name == "competitor" for option in getattr(command, "__click_params__", []))
        for option in reversed(options if has_competitor else (*options, _COMPETITOR)):
            option(call)
        return cast(Command, call)

    return decorate


def format_option(name: str, purpose: str) -> Callable[[Any], Any]:
    names = click.Choice(sorted(FORMATS), case_sensitive=False)
    text = f"{purpose}: {', '.join(names.choices)}."
    return click.option(f"--{name}", f"{name}_format", type=names, metavar="FORMAT", help=text)
