import click

import garmin

from ..console import json_option, show, show_json, tell
from ..unit import Unit, unit_options


def _parse(context: click.Context, option: click.Parameter, text: str | None) -> garmin.Position | None:
    if text is None:
        return None
    try:
        latitude, longitude = map(float, text.split(","))
        return garmin.Position(latitude, longitude).checked()
    except ValueError:
        raise click.BadParameter(f"{text!r} is not two numbers of degrees, like 51.76,-1.25.") from None
    except garmin.DataError as error:
        raise click.BadParameter(f"{error}.") from None


@click.command("position")
@click.option("--set", "new", metavar="LAT,LON", callback=_parse, help="Tell the receiver roughly where it is.")
@json_option
@unit_options
def command(unit: Unit, new: garmin.Position | None, as_json: bool) -> None:
    """Show where the unit last was, in degrees. For a present, checked position use `garmin live`."""
    with unit.connect() as gps:
        if new:
            gps.set_position(new)
            tell("The position was sent.")
        position = new or gps.get_position()
    if as_json:
        show_json(position._asdict())
    else:
        show(f"{position.latitude:.7f},{position.longitude:.7f}")
