"""What an upload did, or would do."""

from collections import Counter
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from ..messages import Message, Remedy
from ..messages.words import counted, listed
from ..model.collection import NOUNS

Action = Literal[
    "renamed", "thinned", "split", "converted", "altered", "replaced", "kept", "omitted", "dropped", "doubled"
]
"""The last three mean that the unit does not hold what was asked for."""
_SHORTFALLS = ("omitted", "dropped", "doubled")


@dataclass(frozen=True)
class Note:
    kind: str
    name: str  # Empty if the note is about several items.
    action: Action
    detail: str

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        """The arguments that the detail suggests."""
        return Message(self.detail).remedies

    def as_dict(self, word: Callable[[Remedy], str] = str) -> dict[str, Any]:
        """Plain values, for JSON. `word` names a remedy in the detail."""
        own = {"kind": self.kind, "name": self.name, "action": self.action, "detail": Message(self.detail).worded(word)}
        return own | {"remedies": [asdict(remedy) for remedy in self.remedies]}

    def __str__(self) -> str:
        subject = f'{NOUNS[self.kind]} "{self.name}"' if self.name else self.kind
        return Message(f"{self.action}: {subject}: ", self.detail)


@dataclass
class Report:
    sent: Counter[str] = field(default_factory=Counter)  # By kind, as is the next.
    unchanged: Counter[str] = field(default_factory=Counter)  # On the unit already.
    notes: list[Note] = field(default_factory=list)
    dry_run: bool = False
    verified: bool = False

    @property
    def complete(self) -> bool:
        """Whether everything is on the unit, if only renamed or thinned."""
        return not any(note.action in _SHORTFALLS for note in self.notes)

    def summary(self) -> str:
        text = f"{'Would send' if self.dry_run else 'Sent'} {_tally(self.sent)}"
        if self.unchanged:
            text += f"; already on the unit: {_tally(self.unchanged)}"
        if not self.complete:
            return f"{text}. Not everything {'fits' if self.dry_run else 'is on the unit as it should be'}."
        return f"{text}. Read back and checked." if self.verified and self.sent else f"{text}."

    def as_dict(self, word: Callable[[Remedy], str] = str) -> dict[str, Any]:
        """Plain values, for JSON. `word` names a remedy in a note."""
        return {
            "dry_run": self.dry_run,
            "complete": self.complete,
            "verified": self.verified,
            "sent": dict(self.sent),
            "unchanged": dict(self.unchanged),
            "notes": [note.as_dict(word) for note in self.notes],
        }

    def __str__(self) -> str:
        return Message(*(Message(str(note), "\n") for note in self.notes), self.summary())


def _tally(counts: Counter[str]) -> str:
    return listed(counted(count, NOUNS[kind]) for kind, count in counts.items())
