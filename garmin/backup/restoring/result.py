"""The result of a restore."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...messages import Remedy
from ...messages.words import counted, listed
from ...upload.report import Report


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
