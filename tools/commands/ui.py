"""garmin ui: the unit and your files on a map, in the browser."""

from contextlib import suppress
from pathlib import Path

import click

from garmin import MissingDependencyError

from ..interrupts import ending_like_ctrl_c
from ..options.common import verbosity_options
from ..options.unit import port_option


@click.command("ui")
@click.argument("files", nargs=-1, type=click.Path(exists=True, dir_okay=False, path_type=Path), metavar="[FILE]...")
@port_option
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option(
    "--tiles",
    envvar="GARMIN_TILES",
    show_envvar=True,
    metavar="ADDRESS|FILE|none",
    help="The base map: an address with {z}, {x} and {y}, an MBTiles file, or none. Default: OpenStreetMap.",
)
@click.option("--attribution", metavar="TEXT", help="The credit that the maker of those tiles asks for.")
@click.option(
    "--backups",
    envvar="GARMIN_BACKUPS",
    show_envvar=True,
    type=click.Path(file_okay=False, path_type=Path),
    metavar="FOLDER",
    help='Where backups are kept. Default: "Garmin backups" among your documents.',
)
@verbosity_options
def command(
    files: tuple[Path, ...],
    port: str | None,
    no_browser: bool,
    tiles: str | None,
    attribution: str | None,
    backups: Path | None,
) -> None:
    """See the unit and your files on a map in the browser; download, draw, send and back up there.

    The first line of output is the page's address, which works only on this computer. Ctrl-C stops the page.
    """
    try:
        from ..ui.server import serve
    except ImportError as error:
        raise MissingDependencyError.of_extra("ui", "The page", error) from error
    from ..ui.tiles import base_map
    from ..ui.workspace import Workspace

    workspace = Workspace(port, backups, base_map(tiles, attribution))
    with ending_like_ctrl_c(), suppress(KeyboardInterrupt):
        serve(workspace, files, open_browser=not no_browser)
