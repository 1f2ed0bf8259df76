"""Examining all that could be a unit."""

import logging
from collections.abc import Iterable, Iterator

from ..device.search import find_port
from ..drive.search import find_drives
from ..ports import discovery, system
from ..storage import FilePath
from .finding import Finding
from .steps import examine

log = logging.getLogger(__name__)


def examine_all(baud: int | None = None, record: FilePath | None = None) -> Iterator[tuple[str, Iterable[Finding]]]:
    """Yield the name of each mounted unit and each port, with its findings.

    If none is a unit, the likely causes follow under the name "". Take the findings of one before asking for the next.
    `record` is as in `examine`, and without it nothing is raised. A recording holds one conversation, so of several
    ports only that of the unit is then examined, and a PortNotFoundError is raised unless there is just one unit.
    """
    drives = [unit.port for unit in find_drives()]
    ports = [port.name for port in discovery.candidates()]
    if record and len(ports) > 1:
        drives, ports = [], [find_port()]
    elif record and not ports:
        log.warning("No serial port or USB unit is present, so nothing is recorded in %s.", record)
    names = [*drives, *ports]
    identified = bool(drives)

    def findings(name: str) -> Iterator[Finding]:
        nonlocal identified
        for finding in examine(name, baud, record if name in ports else None):
            identified = identified or (finding.step == "identification" and finding.passed)
            yield finding

    for name in names:
        yield name, findings(name)
    if not identified:
        yield "", [_no_drive()] if names else [_no_port(), _no_drive()]


def _no_port() -> Finding:
    absent = "No serial port or USB unit is present. Plug in the adapter, and check that it has a driver."
    return Finding("port exists", False, " ".join([absent, *system.unsearched()]))


def _no_drive() -> Finding:
    from .drives import MTP  # The readers of files are slow to load.

    if units := system.list_mtp_units():
        return Finding("drive", False, f"A Garmin unit is plugged in ({', '.join(units)}), but speaks MTP. {MTP}")
    absent = "No unit is mounted as a drive. One appears only after it has saved its data, which can take a minute."
    return Finding("drive", False, f"{absent} {MTP}")
