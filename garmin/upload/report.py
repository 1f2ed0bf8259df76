"""What an upload did, or would do."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

from ..messages import Message, Remedy
from ..messages.words import counted, listed
from ..model.collection import NOUNS

Action = Literal[
    "renamed", "thinned", "split", "converted", "altered", "replaced", "kept", "omitted", "dropped", "doubled"
]
"""The last three mean that the unit does not hold what was asked for."""
_SHORTFALLS = ("dropped", "doubled", "omitted")
_BY_WEIGHT = (*_SHORTFALLS, "replaced", "kept", "thinned", "split", "converted", "renamed", "altered")
_EJECT = "Eject the drive before you unplug the unit, which takes the new files in when it next starts."
_EXAMPLES = 3
_MOST_REPEATS = 5
_NAMES_AT_END = re.compile(r" \(.*\)$")
_PARTICULARS = re.compile(r'".*"| \(.*\)|[0-9]+|(?<=at its place it has ).*')


@dataclass(frozen=True)
class Note:
    """One thing that an upload changed, left out or found amiss."""

    kind: str
    name: str  # Empty if the note is about several items.
    action: Action
    detail: str

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        """The arguments that the detail suggests."""
        return Message(self.detail).remedies

    def as_dict(self, word: Callable[[Remedy], str] = str) -> dict[str, Any]:
        """Return plain values, for JSON. `word` names a remedy in the detail."""
        own = {"kind": self.kind, "name": self.name, "action": self.action, "detail": Message(self.detail).worded(word)}
        return own | {"remedies": [asdict(remedy) for remedy in self.remedies]}

    def __str__(self) -> str:
        subject = f'{NOUNS[self.kind]} "{self.name}"' if self.name else self.kind
        return Message(f"{self.action}: {subject}: ", self.detail)


@dataclass
class Report:
    """What an upload did, or would do. `print` shows its notes and its summary."""

    sent: Counter[str] = field(default_factory=Counter)  # By kind, as is the next.
    unchanged: Counter[str] = field(default_factory=Counter)  # On the unit already.
    notes: list[Note] = field(default_factory=list)
    dry_run: bool = False
    verified: bool = False
    by_count: bool = False  # Verified by the unit's count of its records, without reading them.
    to_eject: bool = False  # Files were added to a drive.

    @property
    def complete(self) -> bool:
        """Whether everything is on the unit, if only renamed or thinned."""
        return not any(note.action in _SHORTFALLS for note in self.notes)

    def summary(self) -> str:
        """Return a sentence or two on what was sent, and whether all of it arrived."""
        return f"{self._outcome()} {_EJECT}" if self.to_eject else self._outcome()

    def _outcome(self) -> str:
        text = f"{'Would send' if self.dry_run else 'Sent'} {_tally(self.sent)}"
        if self.unchanged:
            text += f"; already on the unit: {_tally(self.unchanged)}"
        if not self.complete:
            return f"{text}. Not everything {'fits' if self.dry_run else 'is on the unit as it should be'}."
        check = "Checked by the unit's count." if self.by_count else "Read back and checked."
        return f"{text}. {check}" if self.verified and self.sent else f"{text}."

    def lines(self) -> list[str]:
        """Return the notes, those that matter most first. Many of one sort are folded into one line."""
        sorts: dict[tuple[str, str, str], list[Note]] = defaultdict(list)
        for note in sorted(self.notes, key=lambda note: _BY_WEIGHT.index(note.action)):
            wording = "" if _is_lost_detail(note) else _PARTICULARS.sub("", note.detail)
            sorts[note.action, note.kind, wording].append(note)
        return [line for notes in sorts.values() for line in _folded(notes)]

    def as_dict(self, word: Callable[[Remedy], str] = str) -> dict[str, Any]:
        """Return plain values, for JSON. `word` names a remedy in a note."""
        return {
            "dry_run": self.dry_run,
            "complete": self.complete,
            "verified": self.verified,
            "by_count": self.by_count,
            "to_eject": self.to_eject,
            "sent": dict(self.sent),
            "unchanged": dict(self.unchanged),
            "notes": [note.as_dict(word) for note in self.notes],
        }

    def __repr__(self) -> str:
        return f"<Report with {counted(len(self.notes), 'note')}: {self._outcome()}>"

    def __str__(self) -> str:
        return Message(*(Message(line, "\n") for line in self.lines()), self.summary())


def _is_lost_detail(note: Note) -> bool:
    return note.action == "altered" and not note.name and not note.remedies


def _folded(notes: list[Note]) -> list[str]:
    first, *others = notes
    if others and _is_lost_detail(first):
        return [str(replace(first, detail="; ".join(_NAMES_AT_END.sub("", note.detail) for note in notes)))]
    if len(notes) <= _MOST_REPEATS:
        return list(map(str, notes))
    names = examples(note.name for note in others if note.name != first.name)
    return [Message(str(first), f"; and {len(others)} more like it{names}")]


def examples(names: Iterable[str]) -> str:
    """For example " (A, B, C and 7 more)"."""
    distinct = [name for name in dict.fromkeys(names) if name]
    most = _EXAMPLES if len(distinct) > _EXAMPLES + 1 else None  # A name is no longer than "1 more".
    return f" ({listed(distinct, most=most)})" if distinct else ""


def _tally(counts: Counter[str]) -> str:
    return listed(counted(count, NOUNS[kind]) for kind, count in counts.items())
