"""Telling resends from true twins in a download.

Records have no sequence numbers. When our ACK is lost the unit sends the record again, which looks just like two equal
records; and if another record was lost too, the count still fits. So a list is taken at once only if it matches the
count with every repeat removed. Otherwise two readings must agree.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import groupby

from .records import Record

_COUNT_MODULUS = 65536  # The count is 16 bits wide.
_Key = tuple[int, bytes, int]  # A record, and which of its runs this is.


@dataclass
class Reading:
    """One pass through a list."""

    announced: int = 0
    records: list[Record] = field(default_factory=list)
    suspects: set[int] = field(default_factory=set)  # The places of repeats that came after a NAK or a pause.
    foreign: bool = False  # It was empty, and its end mark named another list. Some units do that, but then always.

    def best_guess(self) -> list[Record]:
        """For a list that was never settled."""
        return [record for place, record in enumerate(self.records) if place not in self.suspects]

    def fits(self, records: list[Record]) -> bool:
        return len(records) % _COUNT_MODULUS == self.announced


def settle(readings: list[Reading]) -> list[Record] | None:
    """The true list, if the last reading proves it, alone or with earlier ones."""
    *earlier, last = readings
    if last.foreign and not any(reading.foreign for reading in earlier):
        return None
    distinct = [record for record, _ in groupby(last.records)]
    if last.fits(distinct):
        return distinct
    runs = _runs(last)
    # A log that is still growing has a new count each time. With the same count, a record that we lack was lost.
    witnesses = [_runs(reading) for reading in earlier]
    if any(
        reading.announced == last.announced and seen.keys() - runs.keys()
        for reading, seen in zip(earlier, witnesses, strict=True)
    ):
        return None
    for group in [witnesses, *([witness] for witness in witnesses)]:
        if (records := _agreed(runs, group)) is not None and last.fits(records):
            return records
    return None


@dataclass
class _Run:
    """Equal records in a row."""

    records: list[Record]
    prompt: int  # How many of them nothing speaks against.


def _runs(reading: Reading) -> dict[_Key, _Run]:
    runs: dict[_Key, _Run] = {}
    occurrences: Counter[tuple[int, bytes]] = Counter()
    for content, members in groupby(enumerate(reading.records), lambda item: (item[1].pid, item[1].payload)):
        places, records = zip(*members, strict=True)
        occurrences[content] += 1
        runs[*content, occurrences[content]] = _Run(list(records), len(set(places) - reading.suspects))
    return runs


def _agreed(runs: dict[_Key, _Run], witnesses: list[dict[_Key, _Run]]) -> list[Record] | None:
    """Keep the repeats that every reading has, provided that they once arrived with no sign of trouble."""
    records: list[Record] = []
    for key, run in runs.items():
        views = [run, *(witness[key] for witness in witnesses if key in witness)]
        count = min(len(view.records) for view in views)
        if count > 1 and (len(views) == 1 or max(view.prompt for view in views) < count):
            return None
        records += run.records[:count]
    return records
