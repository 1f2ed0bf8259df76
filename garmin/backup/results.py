"""What a backup, a restore and a verification return."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..edit.differences import Change
from ..messages import Remedy
from ..messages.words import counted, listed
from ..upload.report import Report
from .archive.records import Archive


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


@dataclass
class Restoration:
    """What a restore did, or would do."""

    report: Report
    converted: bool = False  # To another model's data types and limits. Otherwise records went as they were stored.
    icons: list[int] = field(default_factory=list)  # The numbers of those sent.
    map: bool = False  # Whether the map was sent.
    saved: Path | None = None  # The backup of what the unit held before. None if nothing had to change.
    files: list[str] = field(default_factory=list)  # Those added to a drive, from its root.

    def summary(self) -> str:
        """Return a sentence or two on what was sent, with the icons, the map and other files."""
        others = [counted(len(self.icons), "icon")] if self.icons else []
        if self.map:
            others.append("the map")
        if self.files and not self.report.sent:
            others.append(counted(len(self.files), "other file"))
        verb = "Would also send" if self.report.dry_run else "Also sent"
        return f"{self.report.summary()} {verb} {listed(others)}." if others else self.report.summary()

    def as_dict(self, word: Callable[[Remedy], str] = str) -> dict[str, Any]:
        """Return plain values, for JSON. `word` names a remedy in a note."""
        own = {"converted": self.converted, "icons": self.icons, "map": self.map, "files": self.files}
        return self.report.as_dict(word) | own | {"saved": self.saved and str(self.saved)}


@dataclass
class Verification:
    """How an archive, and perhaps a unit, was found."""

    archive: Archive
    changes: list[Change] | None = None  # From the archive to the unit. None: no unit was asked.
    notices: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        """Whether the archive is complete, and the unit, if one was asked, holds the same."""
        return not (self.changes or self.archive.gaps)
