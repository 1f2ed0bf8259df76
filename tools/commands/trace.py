import json

import click

from garmin import trace
from garmin.formats import to_plain
from garmin.simulator.profiles import PROFILES

from ..options.common import json_option, verbosity_options
from ..options.unit import encoding_option
from ..terminal.console import show, show_json, tell


@click.command("trace")
@click.argument("capture")
@click.option("--model", type=click.Choice(PROFILES, case_sensitive=False), help="Take the data types of this model.")
@click.option("--types", default="", metavar="LIST", help='Or name them, as in "A100 D108 A301 D310 D301".')
@click.option("--scrub", is_flag=True, help="Write a copy with positions moved, and names and the unit id replaced.")
@click.option("-o", "--output", metavar="FILE", help="Where --scrub writes its copy.")
@encoding_option
@json_option
@verbosity_options
def command(
    capture: str, model: str | None, types: str, scrub: bool, output: str | None, encoding: str | None, as_json: bool
) -> None:
    """Print a recording, a raw serial log or a packet list as decoded packets.

    The data types come from the capture if it holds the unit's identification, and otherwise from --model or --types.
    """
    if scrub != bool(output) or (scrub and as_json):
        raise click.UsageError("--scrub and -o FILE go together, and not with --json.")
    protocols = f"{types.upper()} {PROFILES[model].protocols if model else ''}"
    if output:
        trace.scrub(capture, output, protocols, encoding)
        tell(f"Wrote {output}. It names no place, person or unit id. Times, distances and speeds are still in it.")
        return
    entries = trace.read(capture, protocols, encoding)
    if as_json:
        show_json([_plain(entry, defaults=True) for entry in entries])
        return
    for entry in entries:
        plain = _plain(entry, defaults=False)
        parts = [json.dumps(plain[key], ensure_ascii=False) for key in ("value", "joins") if plain[key] is not None]
        meaning = " ".join(parts) or f"{entry.payload.hex(' ')} {entry.error or ''}"
        show(f"{entry.direction} {entry.id:>4} {entry.name:<17} {entry.type or '':<5} {meaning}".rstrip())


def _plain(entry: trace.Entry, *, defaults: bool) -> dict[str, object]:
    joins = entry.joins and {
        name: value.hex() if isinstance(value, bytes) else value for name, value in entry.joins.items()
    }
    return vars(entry) | {
        "payload": entry.payload.hex(),
        "value": to_plain(entry.value, defaults=defaults),
        "joins": joins,
    }
