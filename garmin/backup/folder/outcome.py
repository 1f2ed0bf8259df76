"""The result of a backup."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..archive.records import Archive


@dataclass
class Outcome:
    """How the backup of one unit went."""

    port: str
    archive: Archive | None = None  # The new one; for an unchanged unit, the earlier one that still holds.
    unchanged: bool = False
    loss: str = ""  # How the unit has lost most of its data, if it has.
    pruned: list[Path] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    error: str = ""  # Why there is no archive. Only `make_all` reports a failure this way.

    @property
    def status(self) -> str:
        """One of "saved", "unchanged", "partial", "data lost" and "failed"."""
        if not self.archive:
            return "failed"
        if self.archive.gaps:
            return "partial"
        if self.loss:
            return "data lost"
        return "unchanged" if self.unchanged else "saved"

    def as_dict(self) -> dict[str, Any]:
        """Return plain values, for JSON."""
        return {
            "port": self.port,
            "status": self.status,
            **(self.archive.as_dict() if self.archive else {"archive": None}),
            "unchanged": self.unchanged,
            "pruned": list(map(str, self.pruned)),
            "notices": self.notices,
            "error": self.error or None,
        }
