"""Backing up 8 paced units at once, beside one alone.

python -m tests.benchmarks.backup

The simulated units run on the same machine, and share its cores with the command.
"""

import os
import platform
import tempfile
from contextlib import ExitStack
from pathlib import Path

from tests.benchmarks.transfers import GARMIN, measure, unit

UNITS = 8


def back_up(ports, *options):
    with tempfile.TemporaryDirectory() as folder:
        cost = measure([GARMIN, "backup", "-q", "-o", folder, *options, *(f"-p{port}" for port in ports)])
        assert len(list(Path(folder).iterdir())) == len(ports)
    return cost


def main():
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print(f"| Each unit holds | One | {UNITS} at once | Ratio |\n|---|---|---|---|")
    for points, baud in ((420, "9600"), (3000, "auto")):
        with ExitStack() as units:
            ports = [units.enter_context(unit("--paced", "--points", points, "--unit-id", n + 1)) for n in range(UNITS)]
            one, many = (back_up(chosen, "--baud", baud) for chosen in (ports[:1], ports))
        figures = " | ".join(f"{cost.seconds:.1f} s (CPU {cost.cpu:.1f} s)" for cost in (one, many))
        print(f"| {points} points, `--baud {baud}` | {figures} | {many.seconds / one.seconds:.2f}x |", flush=True)


if __name__ == "__main__":
    main()
