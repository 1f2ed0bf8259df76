from datetime import UTC, datetime

import click

from garmin.protocols.rollover import eras_behind

from ..options.common import json_option
from ..options.unit import Unit, unit_options
from ..terminal.console import show, show_json, tell

_SECONDS_WORTH_TELLING = 5


@click.command("clock")
@click.option("--set", "set_it", is_flag=True, help="First set it to this computer's time.")
@json_option
@unit_options
def command(unit: Unit, set_it: bool, as_json: bool) -> None:
    """Show the time by the unit's own clock, in UTC."""
    with unit.connect() as gps:
        if set_it:
            gps.set_clock()
        time, now = gps.get_clock(), datetime.now(UTC)
    ahead, eras = round((time - now).total_seconds()), eras_behind(time, now)
    if as_json:
        show_json({"time": f"{time:%Y-%m-%dT%H:%M:%SZ}", "seconds_ahead": ahead, "eras_behind": eras})
    else:
        show(f"{time:%Y-%m-%dT%H:%M:%SZ}")
    if eras:
        tell(f"That is {eras * 1024} weeks slow, from a GPS week rollover. Downloads are corrected for it.")
    elif abs(ahead) > _SECONDS_WORTH_TELLING:
        tell(f"That is {abs(ahead)} seconds {'ahead of' if ahead > 0 else 'behind'} this computer.")
