"""What an upload did, or would do."""

from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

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

    def __str__(self) -> str:
        subject = f'{NOUNS[self.kind]} "{self.name}"' if self.name else self.kind
        return f"{self.action}: {subject}: {self.detail}"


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

    def as_dict(self) -> dict[str, Any]:
        """Plain values, for JSON."""
        return {
            "dry_run": self.dry_run,
            "complete": self.complete,
            "verified": self.verified,
            "sent": dict(self.sent),
            "unchanged": dict(self.unchanged),
            "notes": [asdict(note) for note in self.notes],
        }

    def __str__(self) -> str:
        return "\n".join([*map(str, self.notes), self.summary()])


def _tally(counts: Counter[str]) -> str:
    return listed(counted(count, NOUNS[kind]) for kind, count in counts.items())
