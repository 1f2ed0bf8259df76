"""Examining all that could be a unit."""

from collections.abc import Iterable, Iterator

from ..drive.search import find_drives
from ..ports import discovery, system
from .finding import Finding
from .steps import examine


def examine_all(baud: int | None = None) -> Iterator[tuple[str, Iterable[Finding]]]:
    """Yield the name of each mounted unit and each port, with its findings.

    If none is a unit, the likely causes follow under the name "". Take the findings of one before asking for the next.
    """
    drives = [unit.port for unit in find_drives()]
    names = [*drives, *(port.name for port in discovery.candidates())]
    identified = bool(drives)

    def findings(name: str) -> Iterator[Finding]:
        nonlocal identified
        for finding in examine(name, baud):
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
