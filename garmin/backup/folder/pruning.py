"""One unit's archives in a folder: their names, their order, and which of them may go."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from ... import storage
from ...errors import FileError
from ...messages import Message, Remedy
from ...messages.words import counted
from .. import history
from ..archive import free_name, open_archive, save
from ..archive.records import Archive
from ..history.records import NOT_THE_OWNERS
from ..results import Outcome

_TIME_AND_SUFFIX = r"_\d{8}T\d{6}Z(-\d+)?(\.partial)?\.zip"


class ArchiveFolder:
    def __init__(self, folder: Path, archive: Archive, name: str | None) -> None:
        """A unit is known by its id or the name that it was given, and failing both by its port."""
        unit = archive.contents.manifest.unit
        marks = [mark for mark in (slug(name or ""), str(unit.unit_id or "")) if mark]
        port = f"on-{slug(unit.port.partition('?')[0])[-80:]}"
        self._stem = folder / "-".join([slug(archive.info.model)[:40], *(marks or [port])])
        self._archive, self._is_identified = archive, bool(marks)
        self._outcome = Outcome(unit.port)

    def add(self, keep: int | None) -> Outcome:
        """Save the archive unless the unit is unchanged, and prune.

        Without `keep`, only the last backup is looked at. With it, a loss since any of them stops the pruning.
        """
        archive, outcome, paths = self._archive, self._outcome, self._paths()
        last = [path for path in paths if not path.name.endswith(".partial.zip")][:1]
        same = next((old for old in self._sound(last) if history.is_unchanged(old, archive)), None)
        outcome.unchanged = same is not None
        outcome.archive = same or save(archive, free_name(self._stem, archive))
        if archive.gaps:
            return outcome
        earlier = [path for path in (paths if keep else last) if path != outcome.archive.path]
        for path in self._surplus(outcome.archive, self._sound(earlier), last, keep):
            try:
                storage.remove(path)
                outcome.pruned.append(path)
            except FileError as error:
                self._notice(f"{error} It is not pruned.")
        return outcome

    def _paths(self) -> list[Path]:
        """The unit's archives, latest first. Drafts that a killed run left behind are removed."""
        label = self._stem.name
        storage.remove_drafts(self._stem.parent, f"{label}_")
        pattern = re.escape(label) + _TIME_AND_SUFFIX
        own = [path for path in self._stem.parent.iterdir() if re.fullmatch(pattern, path.name)]
        return sorted(own, key=lambda path: list(map(int, re.findall(r"\d+", path.name[len(label) :]))), reverse=True)

    def _sound(self, paths: Iterable[Path]) -> Iterator[Archive]:
        for path in paths:
            try:
                old = open_archive(path)
            except FileError as error:
                self._notice(f"{error} It is left alone.")
                continue
            if history.is_same_unit(old, self._archive):
                yield old

    def _surplus(self, current: Archive, earlier: Iterable[Archive], last: list[Path], keep: int | None) -> list[Path]:
        """The archives that may go. `earlier` come latest first, and `last` has the latest complete one, if any.

        Beyond `keep`, an archive stays if it is the last with some kind, such as the map, or with a cleared log.
        """
        surplus, doubtful = [], 0
        # What the archives that stay amount to: how many are complete, their kinds, and their track logs.
        complete, covered, logged = 1, {*history.held_kinds(current), *NOT_THE_OWNERS}, history.logged(current)
        for old in earlier:
            if loss := history.loss(old, current):
                self._outcome.loss = f"The unit has lost most of its data since {old.path}: {loss}."
                return []
            has_log = history.is_log_cleared(old, logged)
            if has_log and old.path in last and not self._outcome.unchanged:
                self._notice(f"The track log has been cleared. {old.path} has it, and will not be pruned.")
            if not keep or complete < keep or has_log or history.held_kinds(old) - covered:
                covered |= history.held_kinds(old) - old.gaps.keys()
                if not old.gaps:
                    complete += 1
                    logged |= history.logged(old)
            elif not (self._is_identified or history.is_contained(old, current)):
                doubtful += 1
            elif old.path:
                surplus.append(old.path)
        if doubtful:
            stayed = f"The unit tells no id, so {counted(doubtful, 'old archive')} that may be another unit's stayed."
            self._notice(Message(stayed, " Give the unit a ", Remedy("make", "name"), " to have its archives pruned."))
        return surplus

    def _notice(self, text: str) -> None:
        if text not in self._outcome.notices:
            self._outcome.notices.append(text)


def slug(text: str) -> str:
    """Its letters and digits as a part of a file name: "etrex-vista" for "eTrex Vista"."""
    return "-".join(re.findall(r"[^\W_]+", text.lower()))
