from dataclasses import asdict

import click

from garmin.doctor import UDEV_RULE, Finding, examine
from garmin.ports import system

from ..console import Exit, json_option, leave, show, show_json, verbosity_options
from ..unit import baud_option, port_option

_NO_PORT = Finding(
    "port exists", False, "No serial port or USB unit is present. Plug in the adapter, and check that it has a driver."
)


@click.command("doctor")
@port_option
@baud_option
@json_option
@verbosity_options
def command(port: str | None, baud: int | str, as_json: bool) -> None:
    """Find out step by step why a unit does not answer, and what to do.

    Without -p, every port is examined.
    """
    names = [port] if port else [one.name for one in system.list_ports()]
    results: dict[str, list[Finding]] = {}
    for name in names or [""]:
        findings = results[name] = []
        if name and not as_json:
            show(name)
        for finding in examine(name, baud if isinstance(baud, int) else None) if name else [_NO_PORT]:
            findings.append(finding)
            if not as_json:
                show(f"  {'ok' if finding.passed else 'FAILED':<7}{finding.step + ':':<16}{finding.detail}")
        if name.lower().startswith("usb") and not as_json and UDEV_RULE not in findings[-1].detail:
            show(f"On Linux, this line in /etc/udev/rules.d/51-garmin.rules lets users open the unit:\n  {UDEV_RULE}")
    if as_json:
        show_json([{"port": name, "findings": list(map(asdict, findings))} for name, findings in results.items()])
    leave(Exit.DONE if any(findings[-1].passed for findings in results.values()) else Exit.FAILED)
