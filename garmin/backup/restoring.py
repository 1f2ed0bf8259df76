"""A restore in its three steps: reading the unit, saving what it holds, and sending what it lacks."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..device.connection import FilePath
from ..errors import DataError, LinkError, PortError, TransferError, UnsupportedError, UploadError
from ..link.exchange import Exchange
from ..messages import Message, Remedy
from ..messages.words import counted, listed
from ..model import Icon
from ..protocols import images, maps
from ..protocols.session import Progress, Session
from ..storage import check_writable, make_folder
from ..upload.choosing import own_is_kept
from ..upload.report import Report
from ..upload.sending import carry_out
from .archive import Archive
from .capture import capture
from .planning import RestoreOptions, make_plan
from .saving import free_name, save

log = logging.getLogger(__name__)

_WITH_MAPS = Message("A backup made with ", Remedy("make", "maps", True), " includes one.")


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
        others = [counted(len(self.icons), "icon")] if self.icons else []
        if self.map:
            others.append("the map")
        if self.files and not self.report.sent:
            others.append(counted(len(self.files), "other file"))
        verb = "Would also send" if self.report.dry_run else "Also sent"
        return f"{self.report.summary()} {verb} {listed(others)}." if others else self.report.summary()

    def as_dict(self, word: Callable[[Remedy], str] = str) -> dict[str, Any]:
        """Plain values, for JSON. `word` names a remedy in a note."""
        own = {"converted": self.converted, "icons": self.icons, "map": self.map, "files": self.files}
        return self.report.as_dict(word) | own | {"saved": self.saved and str(self.saved)}


class SafetyCopy:
    """The backup of what a unit holds before a restore. Making one fails at once if the restore could not begin."""

    def __init__(self, archive: Archive, options: RestoreOptions, save_in: FilePath | None) -> None:
        if options.maps and not archive.counts.get("map"):
            raise DataError(Message(f"{archive.path or 'The archive'} holds no map. ", _WITH_MAPS))
        source = archive.path or Path("backup")
        self._stem = Path(save_in or source.parent) / f"{source.stem}.before-restore"
        if not options.dry_run:
            if save_in:
                make_folder(save_in)
            check_writable(self._stem)

    def require_whole(self, unit: Archive) -> None:
        if unit.gaps:
            reason = next(iter(unit.gaps.values()))
            raise TransferError(f"Nothing was changed, because what the unit holds could not be saved first. {reason}")

    def make(self, unit: Archive) -> Path | None:
        return save(unit, free_name(self._stem, unit)).path


class Restore:
    """Onto a unit that speaks the protocol. `read_unit` and `send` talk to it, and `prepare` touches the disk."""

    def __init__(
        self, archive: Archive, options: RestoreOptions, safety: SafetyCopy, progress: Progress | None
    ) -> None:
        if options.maps and not archive.map:
            raise UnsupportedError("The maps of a unit that appears as a drive go only onto another such unit.")
        self._archive, self._options, self._safety, self._progress = archive, options, safety, progress
        self._icons: list[Icon] = []

    def read_unit(self, session: Session, port: str) -> Exchange[None]:
        self._options.check(session)
        if self._options.maps:
            yield from maps.put_map(session, self._archive.map or b"", dry_run=True)
        self._unit = yield from capture(session, port, maps=self._options.maps, progress=self._progress)
        self._safety.require_whole(self._unit)

    def prepare(self) -> None:
        """Plan, and save what the unit holds if anything is to change."""
        unit = self._unit
        self._plan = make_plan(self._archive, unit, self._options)
        self.result = Restoration(self._plan.report, converted=not self._plan.options.exact)
        self.result.map = self._options.maps and not (unit.map or b"").startswith(self._archive.map or b"")
        if self._options.include("icons"):
            self._icons = self._choose_icons()
        if not self._options.dry_run and (self._plan.items or self._icons or self.result.map):
            self.result.saved = self._safety.make(unit)

    def send(self, session: Session) -> Exchange[Restoration]:
        yield from self._check_icons(session)
        try:
            yield from self._send(session)
        except (LinkError, PortError) as error:
            raise UploadError(Message(error, f" {self._way_back()}")) from error
        except BaseException:
            if self.result.saved:
                log.warning("The restore stopped midway. %s", self._way_back())
            raise
        return self.result

    def _way_back(self) -> str:
        return f"Restore again to send the rest. What the unit held before is in {self.result.saved}."

    def _send(self, session: Session) -> Exchange[None]:
        plan, progress = self._plan, self._progress
        yield from carry_out(session, plan, progress)
        if self._options.dry_run:
            return
        if self._icons:
            yield from images.put_icons(session, self._icons, progress=progress)
        if self.result.map:
            yield from maps.put_map(session, self._archive.map or b"", progress=progress)

    def _choose_icons(self) -> list[Icon]:
        held = {icon.number: icon.image for icon in self._unit.icons}
        icons = [icon for icon in self._archive.icons if icon.image != held.get(icon.number)]
        if not icons or (held and self._options.replaces("icons", self._unit)):
            return icons
        many, note = counted(len(icons), "icon"), self._plan.note
        if held:
            note("icons", "", "kept", f"it differs in {many}, and ", own_is_kept("icons", self._plan.options).detail)
        else:
            note("icons", "", "altered", f"{many} left out: they go only by USB, to a unit known to take them")
        return []

    def _check_icons(self, session: Session) -> Exchange[None]:
        try:
            changes = (yield from images.put_icons(session, self._icons, dry_run=True)) if self._icons else []
        except (DataError, UnsupportedError) as error:
            self._plan.note("icons", "", "omitted", str(error).rstrip("."))
            changes, self._icons = [], []
        if changes:
            self._plan.note("icons", "", "altered", f"the unit's palette lacks {counted(len(changes), 'colour')}")
        self.result.icons = [icon.number for icon in self._icons]
