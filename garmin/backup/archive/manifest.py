"""The manifest: whose data an archive holds, and how to check and read it. Its fields are those of the JSON."""

import hashlib
import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self, TypeVar

from ...errors import ArchiveError
from ...formats.common.json import safe_json
from ...formats.common.json.plain import MisfitError, from_plain
from ...model.plain import to_plain
from ...protocols.session import Settings
from ...protocols.unit.info import UnitInfo

FORMAT = "garmin-link backup"
VERSION = 1
LATEST_VERSION = 2  # For drives.

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Unit:
    product_id: int
    unit_id: int | None
    software_version: float
    description: str
    details: tuple[str, ...]
    lists_protocols: bool
    transport: str
    port: str

    @classmethod
    def of(cls, info: UnitInfo, unit_id: int | None, port: str) -> Self:
        return cls(
            product_id=info.product_id,
            unit_id=unit_id,
            software_version=info.software_version,
            description=info.description,
            details=info.details,
            lists_protocols=info.lists_protocols,
            transport=info.transport,
            port=port,
        )


@dataclass(frozen=True)
class DateShift:
    """The week rollover as it was judged at the time of the backup."""

    eras: int
    earliest: datetime
    latest: datetime


@dataclass(frozen=True, kw_only=True)
class Part:
    kind: str
    count: int  # Of items, such as routes.
    records: int
    size: int
    sha256: str


@dataclass(frozen=True)
class Gap:
    """A kind that was not read, or not to its end."""

    kind: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Manifest:
    time: datetime
    unit: Unit
    capabilities: tuple[str, ...]
    encoding: str | None
    clock: datetime | None
    rollover: DateShift
    gaps: tuple[Gap, ...]
    needs_usb: tuple[str, ...]
    parts: tuple[Part, ...]

    def __post_init__(self) -> None:
        Settings(encoding=self.encoding, rollover=self.rollover.eras)  # Refuses what no connection can have had.
        if not all(entry[1:].isdecimal() for entry in self.capabilities):
            raise ValueError("a capability is not a letter and a number")

    @property
    def info(self) -> UnitInfo:
        unit = self.unit
        return UnitInfo(
            unit.product_id,
            unit.software_version,
            unit.description,
            self.capabilities,
            unit.details,
            unit.lists_protocols,
            unit.transport,
        )


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def dump(manifest: Any, version: int = VERSION) -> bytes:
    """As JSON, with a checksum of its own."""
    fields = {"format": FORMAT, "version": version, "complete": not manifest.gaps, **to_plain(manifest)}
    return json.dumps(fields | {"sha256": _seal(fields)}, indent=2).encode() + b"\n"


def parse(data: bytes) -> tuple[int, dict[str, Any]]:
    """Check the JSON, and return its version and the fields for `load`. Both raise an ArchiveError with the reason."""
    try:
        fields = safe_json.parse(data.decode("utf-8-sig"))
    except ValueError as error:
        raise ArchiveError(f"its manifest is not valid JSON ({error})") from error
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise ArchiveError("its manifest is not that of a garmin-link backup")
    version = fields.get("version")
    if isinstance(version, int) and version > LATEST_VERSION:
        raise ArchiveError(f"its format, version {version}, is newer than this release reads. Upgrade garmin-link")
    if fields.pop("sha256", None) != _seal(fields) or not isinstance(version, int) or version < VERSION:
        raise ArchiveError("its manifest does not match its checksum, so it was altered or damaged")
    return version, {name: value for name, value in fields.items() if name not in ("format", "version", "complete")}


def load(kind: type[T], fields: dict[str, Any]) -> T:
    try:
        manifest: T = from_plain(kind, fields)
    except MisfitError as error:
        raise ArchiveError(f"its manifest is not valid ({error.path or 'top level'}: {error})") from error
    return manifest


def _seal(fields: dict[str, Any]) -> str:
    return digest(json.dumps(fields, sort_keys=True, separators=(",", ":")).encode())
