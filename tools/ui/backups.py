"""The folder of backups. The page knows an archive only by a name from the folder's own listing."""

import os
from pathlib import Path
from typing import Any

from platformdirs import user_documents_path

import garmin
from garmin import ArchiveError

from .wording import Sentence, collecting


class Backups:
    """Its calls read the disk, and so belong in a thread."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = (folder or user_documents_path() / "Garmin backups").absolute()
        self._entries: dict[str, garmin.backup.Entry] = {}

    @property
    def as_output(self) -> str:
        """The separator at the end says that it is a folder, even before it exists."""
        return f"{self._folder}{os.sep}"

    def listing(self) -> dict[str, Any]:
        notices: list[Sentence] = []
        with collecting(notices):
            entries = {Path(str(one.archive.path)).name: one for one in garmin.backup.list_folder(self._folder)}
        self._entries = entries
        return {"folder": str(self._folder), "notices": notices, "backups": [_row(*one) for one in entries.items()]}

    def changes(self, name: str) -> dict[str, Any]:
        """Since the same unit's backup before this one."""
        entry, notices = self._entry(name), list[Sentence]()
        with collecting(notices):
            changes = garmin.backup.diff(entry.previous, entry.archive) if entry.previous else []
        return {"notices": notices, "changes": list(map(str, changes))}

    def path_of(self, name: str) -> Path:
        self._entry(name)  # Only a name from the listing may become a path.
        return self._folder / name

    def _entry(self, name: str) -> "garmin.backup.Entry":
        if name not in self._entries:
            self.listing()
        if name not in self._entries:
            raise ArchiveError("That backup is not in the folder.")
        return self._entries[name]


def _row(name: str, entry: "garmin.backup.Entry") -> dict[str, Any]:
    archive = entry.archive
    return {
        "name": name,
        "time": archive.time.isoformat(),
        "model": archive.info.model,
        "summary": archive.summary(),
        "partial": bool(archive.gaps),
        "before_restore": entry.before_restore,
        "previous": entry.previous and entry.previous.time.isoformat(),
    }
