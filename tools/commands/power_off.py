import click

from ..options.unit import Unit, unit_options
from ..terminal.console import tell


@click.command("power-off")
@unit_options
def command(unit: Unit) -> None:
    """Switch the unit off."""
    with unit.connect() as gps:
        gps.power_off()
    tell(f"Told the {gps.info.model} to switch off.")
