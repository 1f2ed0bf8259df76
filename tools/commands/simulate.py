import time
from contextlib import suppress
from dataclasses import fields
from typing import Any

import click

from garmin.simulator import MODELS, Server, Simulator
from garmin.simulator.options import Options, switch

from ..interrupts import ending_like_ctrl_c
from ..options.common import verbosity_options
from ..options.parts import Command
from ..terminal.console import show, tell


def _simulator_options(command: Command) -> Command:
    for option in reversed(fields(Options)):
        parse, flag = option.metadata["parse"], f"--{option.name.replace('_', '-')}"
        description = option.metadata["description"]
        if option.name in ("serial", "usb") or description.startswith("USB:"):
            continue  # A pseudo-terminal is always serial.
        if parse is switch:
            click.option(f"{flag}/--no-{flag[2:]}", default=None, help=description)(command)
        else:
            click.option(flag, metavar=parse.__name__.upper(), help=description)(command)
    return command


@click.command("simulate", epilog=f"Models: {', '.join(MODELS)}.")
@click.argument("model", type=click.Choice(MODELS, case_sensitive=False), metavar="MODEL")
@click.option("--paced", is_flag=True, help="Take as long as a wire at the baud rate would.")
@click.option("--record", metavar="FILE", help="Save the conversations.")
@_simulator_options
@verbosity_options
def command(model: str, paced: bool, record: str | None, **options: Any) -> None:
    """Serve a simulated unit on a pseudo-terminal, until Ctrl-C.

    The first line of output is the port, for this or any other program.
    """
    simulator = Simulator(model, **options)
    with ending_like_ctrl_c(), Server(simulator, paced=paced, record=record) as server, suppress(KeyboardInterrupt):
        show(server.path)
        tell(f"Try `garmin info -p {server.path}` in another terminal. Ctrl-C stops the unit.")
        while True:
            time.sleep(3600)
