"""A backup in memory: what a unit sent, and what that means."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from ...link.ids import Packet, Pid
from ...messages.words import counted, listed
from ...model import Collection, Icon
from ...model.collection import NOUNS
from ...model.plain import to_plain
from ...protocols.records.assemble import faults_in
from ...protocols.records.codec import Record, grouped
from ...protocols.unit.info import UnitInfo
from .contents import Contents, icon_from
from .manifest import Manifest

log = logging.getLogger(__name__)

_NOUNS = NOUNS | {"runs": "run", "icons": "icon", "map": "map"}
HEADERS = {"routes": Pid.ROUTE_HEADER, "tracks": Pid.TRACK_HEADER, "course_tracks": Pid.COURSE_TRACK_HEADER}


@dataclass(frozen=True)
class Archive:
    """A backup that has passed every check. `garmin.backup.open` makes one."""

    _manifest: Manifest = field(repr=False)
    _packets: Mapping[str, list[Packet]] = field(repr=False)  # By kind, with the ids of L001.
    map: bytes | None = field(default=None, repr=False)
    path: Path | None = None

    @cached_property
    def contents(self) -> Contents:
        """The raw records, for this library's own use. Unlike the other members, it may change in any release."""
        return Contents(self._manifest, self._packets)

    @cached_property
    def info(self) -> UnitInfo:
        """The unit as it was when it was backed up."""
        return self._manifest.info

    @property
    def unit_id(self) -> int | None:
        """The unit's serial number, if it tells one."""
        return self._manifest.unit.unit_id

    @property
    def time(self) -> datetime:
        """When the backup began, by the computer's clock."""
        return self._manifest.time

    @property
    def counts(self) -> dict[str, int]:
        """How many items there are of each kind that was read."""
        counts = {kind: count_of(kind, packets) for kind, packets in self._packets.items()}
        if self.map is not None:
            counts["map"] = 1 if self.map else 0
        return counts

    @property
    def gaps(self) -> dict[str, str]:
        """Why a kind was not read to its end. A backup with gaps is partial."""
        return {gap.kind: gap.reason for gap in self._manifest.gaps}

    @property
    def needs_usb(self) -> tuple[str, ...]:
        """What the unit has, but could not send over its serial cable."""
        return self._manifest.needs_usb

    @cached_property
    def icons(self) -> list[Icon]:
        return list(map(icon_from, self._packets.get("icons", [])))

    def summary(self) -> str:
        """Return the counts in words, such as "8 waypoints, 1 route and 2 tracks"."""
        counts = self.counts
        if "categories" in counts:
            counts["categories"] = sum(bool(record.value) for record in self.contents.records("categories"))
        return listed(counted(counts[kind], noun) for kind, noun in _NOUNS.items() if counts.get(kind))

    def as_dict(self) -> dict[str, Any]:
        """Return plain values, for JSON."""
        return {
            "archive": str(self.path) if self.path else None,
            "time": to_plain(self.time),
            "model": self.info.model,
            "unit_id": self.unit_id,
            "counts": self.counts,
            "gaps": self.gaps,
            "needs_usb": list(self.needs_usb),
        }

    def read(self, *, encoding: str | None = None) -> Collection:
        """Return the data, with the dates that a download gave on the day of the backup.

        Raises DataError if `encoding` is no code page that a unit can use.
        """
        store = self.contents.store(encoding)
        if self.gaps:
            log.warning("%s", partial_notice(self))
        if faults := faults_in(store):
            log.warning("%s of the backup left out. %s", counted(len(faults), "record"), faults[0])
        return self.contents.collection(store)


def count_of(kind: str, packets: list[Packet]) -> int:
    """How many items these records make."""
    if kind not in HEADERS:
        return len(packets)
    return len(grouped((Record(Pid(packet.id), packet.payload) for packet in packets), HEADERS[kind]))


def partial_notice(archive: Archive) -> str:
    return f"The backup is partial: it lacks some or all of the {kind_names(archive.gaps)}."


def kind_names(kinds: Iterable[str]) -> str:
    return listed(kind.replace("_", " ") for kind in kinds)
