"""The entry point: finds the command, and turns the library's errors into messages and exit statuses."""

import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from garmin import GarminError, Message

from .terminal.console import Exit, exit_with, wants_traceback, warn
from .terminal.notices import notices


class Commands(click.Group):
    """Each file in `commands/` is a command, imported only when it is called."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        files = Path(__file__).with_name("commands").glob("[a-z]*.py")
        return sorted(file.stem.replace("_", "-") for file in files)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f".commands.{cmd_name.replace('-', '_')}", __package__).command
        if _is_completing():
            from . import completion

            completion.add_to(command)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """With each first sentence whole. Click would cut it to one line."""
        commands = {name: self.get_command(ctx, name) for name in self.list_commands(ctx)}
        with formatter.section("Commands"):
            formatter.write_dl([(name, one.get_short_help_str(sys.maxsize)) for name, one in commands.items() if one])

    def main(self, *args: Any, **options: Any) -> Any:
        if _is_completing():
            from . import completion

            completion.register_bash()
        return super().main(*args, **options)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            advice = "Options go after the name of the command, as in: garmin info -p PORT"
            raise click.UsageError(f"{error.format_message()} {advice}", ctx) from None
        except KeyboardInterrupt:  # The help loads every command, and click would end with the status of a failure.
            exit_with(Exit.INTERRUPTED)

    def invoke(self, ctx: click.Context) -> Any:
        ctx.with_resource(notices().listening())
        try:
            super().invoke(ctx)
        except click.exceptions.Exit as end:
            if end.exit_code != Exit.DONE:
                raise
        except KeyboardInterrupt:
            warn("Interrupted.")
            exit_with(Exit.INTERRUPTED)
        except (click.ClickException, click.Abort, BrokenPipeError):
            raise
        except Exception as error:
            if wants_traceback():
                raise
            warn(Message("Error: ", _cause(error)))
            exit_with(Exit.FAILED)
        exit_with(Exit.PARTIAL if notices().any_partial else Exit.DONE)


def _is_completing() -> bool:
    return "_GARMIN_COMPLETE" in os.environ


def _cause(error: Exception) -> str:
    match error:
        case GarminError():
            return Message(error)
        case MemoryError():
            return "There is not enough memory for this. Close other programs, or work on a smaller part."
        case OSError() if error.errno:
            from garmin.storage import cause_of

            action = f"use {error.filename}" if error.filename else "go on"
            return f"Cannot {action}: {cause_of(error)}."
    return f"{error!r}. This is a fault in garmin-link; -vv shows where."


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="garmin-link")
def main() -> None:
    """Move waypoints, routes, tracks and more between Garmin GPS units and files.

    With no unit at hand, try: garmin get -p sim://etrex -o trip.gpx
    """
