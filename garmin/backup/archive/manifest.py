"""The manifests of both versions: whose data an archive holds, and how to check it. Their fields are the JSON's."""

import hashlib
import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

from ...drive.info import DriveInfo
from ...drive.layout import DATA_ROLES
from ...drive.volume import inner_path
from ...errors import ArchiveError
from ...formats.common.json import safe_json
from ...formats.common.json.plain import MisfitError, from_plain
from ...model.plain import to_plain
from ...protocols.session import Settings
from ...protocols.unit.info import UnitInfo

FORMAT = "garmin-link backup"
RECORDS_VERSION, DRIVE_VERSION = 1, 2

DEVICE, MAP, OTHER = "device", "map", "other"  # The roles of the files that hold no data of the model's kinds.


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


@dataclass(frozen=True, slots=True)
class StoredFile:
    path: str  # From the root of the drive.
    role: str
    size: int
    sha256: str

    def __post_init__(self) -> None:
        if not (inner := inner_path(self.path)) or not inner.name or self.role not in (*DATA_ROLES, DEVICE, MAP, OTHER):
            raise ValueError(f"{self.path!r} is no file on a drive")

    @property
    def is_data(self) -> bool:
        return self.role in DATA_ROLES


@dataclass(frozen=True, kw_only=True)
class Inventory:
    """What the rules for losses and pruning ask of an archive, so that they need not read its files again."""

    counts: dict[str, int]
    lasting: tuple[str, ...]  # One entry for each item but the current track: its kind, and its place, name or time.
    records: int  # Those items and their points.
    log_hours: tuple[int, ...]  # In which the current track has points, counted from 1970.
    track_hours: tuple[int, ...]  # The same for all tracks.
    damaged: tuple[str, ...]  # The files that are kept, but could not be read.


@dataclass(frozen=True, kw_only=True)
class DriveManifest:
    time: datetime
    unit: Unit
    downloads: tuple[str, ...]
    uploads: tuple[str, ...]
    with_maps: bool
    gaps: tuple[Gap, ...]
    files: tuple[StoredFile, ...]
    inventory: Inventory | None = None  # This and the next two are known once the files have been read for their data.
    gpx_size: int = 0
    gpx_sha256: str = ""

    @property
    def info(self) -> DriveInfo:
        unit = self.unit
        return DriveInfo(
            unit.product_id,
            unit.software_version,
            unit.description,
            protocols=(),
            details=unit.details,
            transport=unit.transport,
            offers=self.downloads,
            takes=self.uploads,
        )


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def dump(manifest: Manifest | DriveManifest) -> bytes:
    """As JSON, with a checksum of its own."""
    version = DRIVE_VERSION if isinstance(manifest, DriveManifest) else RECORDS_VERSION
    fields = {"format": FORMAT, "version": version, "complete": not manifest.gaps, **to_plain(manifest)}
    return json.dumps(fields | {"sha256": _seal(fields)}, indent=2).encode() + b"\n"


def parse(data: bytes) -> Manifest | DriveManifest:
    """Raises an ArchiveError with the bare reason."""
    try:
        fields = safe_json.parse(data.decode("utf-8-sig"))
    except ValueError as error:
        raise ArchiveError(f"its manifest is not valid JSON ({error})") from error
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise ArchiveError("its manifest is not that of a garmin-link backup")
    version = fields.get("version")
    if isinstance(version, int) and version > DRIVE_VERSION:
        raise ArchiveError(f"its format, version {version}, is newer than this release reads. Upgrade garmin-link")
    if fields.pop("sha256", None) != _seal(fields) or not isinstance(version, int) or version < RECORDS_VERSION:
        raise ArchiveError("its manifest does not match its checksum, so it was altered or damaged")
    own = {name: value for name, value in fields.items() if name not in ("format", "version", "complete")}
    try:
        manifest: Manifest | DriveManifest = from_plain(DriveManifest if version == DRIVE_VERSION else Manifest, own)
    except MisfitError as error:
        raise ArchiveError(f"its manifest is not valid ({error.path or 'top level'}: {error})") from error
    return manifest


def _seal(fields: dict[str, Any]) -> str:
    return digest(json.dumps(fields, sort_keys=True, separators=(",", ":")).encode())
