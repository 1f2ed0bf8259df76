"""One pass through a list, and how two passes through a log that is still being recorded fit together."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

from ...link.ids import Pid
from ..records.codec import Record

_COUNT_MODULUS = 65536  # The count is 16 bits wide.
Key = tuple[int, bytes, int]  # A record's id and payload, and which run of that record this is.


@dataclass
class Run:
    """Equal records in a row."""

    records: list[Record]
    trusted: int  # How many of them are not suspected of being resends.


@dataclass
class Reading:
    announced: int = 0
    records: list[Record] = field(default_factory=list)
    suspects: set[int] = field(default_factory=set)  # The places of repeats that came after a NAK or a pause.
    named_another_list: bool = False  # It was empty, and its end mark named another list. Some units always do that.
    complete: bool = False  # It ran to its end mark.
    clean: bool = False  # And the line had shown no damage by then.

    def fits(self, records: list[Record]) -> bool:
        return len(records) % _COUNT_MODULUS == self.announced

    def distinct(self) -> list[Record]:
        return [record for record, _ in groupby(self.records)]

    def trusted(self) -> list[Record]:
        return [record for place, record in enumerate(self.records) if place not in self.suspects]

    @cached_property
    def runs(self) -> dict[Key, Run]:
        """Only for a reading that has ended."""
        runs: dict[Key, Run] = {}
        occurrences: Counter[tuple[int, bytes]] = Counter()
        for content, members in groupby(enumerate(self.records), lambda item: (item[1].pid, item[1].payload)):
            places, records = zip(*members, strict=True)
            occurrences[content] += 1
            runs[*content, occurrences[content]] = Run(list(records), len(set(places) - self.suspects))
        return runs

    def tracks(self) -> list[list[Key]]:
        """The runs of each track, header first. Any other list counts as one track."""
        tracks: list[list[Key]] = []
        for key in self.runs:
            if key[0] == Pid.TRACK_HEADER or not tracks:
                tracks.append([])
            tracks[-1].append(key)
        return tracks


class Overlap:
    """A unit that is recording adds points at the end of a track and, once it is full, drops them from the start.

    `new` has the runs of the later reading that may have been logged since the earlier, and `dropped` those of the
    earlier that may have given way. Both are empty unless the log may have moved on.
    """

    def __init__(self, earlier: Reading, later: Reading) -> None:
        self.earlier, self.later = earlier, later
        self.new: set[Key] = set()
        self.dropped: set[Key] = set()
        new, dropped = _ends(later, earlier, reverse=True), _ends(earlier, later, reverse=False)
        if new and (dropped or later.announced != earlier.announced):
            self.dropped = dropped
            if earlier.complete:
                # Dropping points may turn the next one into the start of a segment, which changes its bytes.
                changed = _ends(later, earlier, reverse=False, most=1) if dropped else set()
                self.new = new | changed

    @property
    def has_moved_on(self) -> bool:
        """Whether the readings differ by more than resends could explain."""
        earlier, later = self.earlier, self.later
        return bool(self.new) and (earlier.announced != later.announced or earlier.runs.keys() != later.runs.keys())

    @property
    def shows_loss(self) -> bool:
        """Whether the later reading lacks a record that the unit should still have."""
        return bool(self.earlier.runs.keys() - self.later.runs.keys() - self.dropped)


def _ends(reading: Reading, other: Reading, *, reverse: bool, most: int | None = None) -> set[Key]:
    """The runs at the start of each track, or at its end, of which the other reading has fewer records."""
    found: set[Key] = set()
    for track in reading.tracks():
        points = [key for key in track if key[0] != Pid.TRACK_HEADER]
        found.update(key for key in track[:1] if key[0] == Pid.TRACK_HEADER and key not in other.runs)
        for key in (points[::-1] if reverse else points)[:most]:
            theirs = other.runs.get(key)
            if theirs is None or theirs.trusted < reading.runs[key].trusted:
                found.add(key)
            if theirs:
                break
    return found
