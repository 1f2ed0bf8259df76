import sys
from collections.abc import Iterable
from dataclasses import asdict, replace

import click

from garmin.doctor import UDEV_RULE, Finding, examine, examine_all

from ..options.common import json_option, verbosity_options
from ..options.unit import baud_option, port_option
from ..terminal.console import Exit, exit_with, show, show_json
from ..terminal.flags import with_flags


@click.command("doctor")
@port_option
@baud_option
@click.option("--record", metavar="FILE", help="Also read all that the unit holds, and save the conversation.")
@json_option
@verbosity_options
def command(port: str | None, baud: int | str, record: str | None, as_json: bool) -> None:
    """Find out step by step why a unit does not answer, and what to do.

    Without -p, every port and every mounted unit is examined. Nothing on the unit is changed.
    """
    rate = baud if isinstance(baud, int) else None
    results: dict[str, list[Finding]] = {}
    for name, found in [(port, examine(port, rate, record))] if port else examine_all(rate, record):
        worded = (replace(finding, detail=with_flags(finding.detail)) for finding in found)
        results[name] = list(worded) if as_json else _show_findings(name, worded)
    if as_json:
        show_json([{"port": name, "findings": list(map(asdict, findings))} for name, findings in results.items()])
    exit_with(Exit.DONE if any(all(one.passed for one in findings) for findings in results.values()) else Exit.FAILED)


def _show_findings(port: str, findings: Iterable[Finding]) -> list[Finding]:
    """Print each as it comes, since a step can take seconds. Returns them."""
    if port:
        show(port)
    shown = []
    for finding in findings:
        show(f"  {'ok' if finding.passed else 'FAILED':<7}{finding.step + ':':<15} {finding.detail}")
        shown.append(finding)
    if sys.platform == "linux" and port.lower().startswith("usb") and UDEV_RULE not in shown[-1].detail:
        show(f"On Linux, this line in /etc/udev/rules.d/51-garmin.rules lets users open the unit:\n  {UDEV_RULE}")
    return shown
