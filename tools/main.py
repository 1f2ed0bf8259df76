"""The entry point: finds the command, and turns the library's errors into messages and exit statuses."""

from importlib import import_module
from pathlib import Path
from typing import Any

import click

from garmin import GarminError, Message

from .console import Exit, done_in_part, leave, start_logging, warn


class Commands(click.Group):
    """Each file in `commands/` is a command, imported only when it is called."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        files = Path(__file__).with_name("commands").glob("[a-z]*.py")
        return sorted(file.stem.replace("_", "-") for file in files)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f".commands.{cmd_name.replace('-', '_')}", __package__).command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        start_logging(ctx)
        try:
            super().invoke(ctx)
        except click.exceptions.Exit as end:
            if end.exit_code != Exit.DONE:
                raise
        except KeyboardInterrupt:
            warn("Interrupted.")
            leave(Exit.INTERRUPTED)
        except (click.ClickException, click.Abort, BrokenPipeError):
            raise
        except Exception as error:
            if ctx.meta.get("verbose", 0) >= 2:
                raise
            fault = f"{error!r}. This is a fault in garmin-link; -vv shows where."
            warn(Message("Error: ", error if isinstance(error, GarminError) else fault))
            leave(Exit.FAILED)
        leave(Exit.PARTIAL if done_in_part(ctx) else Exit.DONE)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="garmin-link")
def main() -> None:
    """Move waypoints, routes, tracks and more between Garmin GPS units and files.

    With no unit at hand, try: garmin get -p sim://etrex -o trip.gpx
    """
