"""The manifest of version 2. Its fields are those of the JSON."""

from dataclasses import dataclass
from datetime import datetime

from ...drive.info import DriveInfo
from ...drive.layout import DATA_ROLES
from ...drive.volume import inner_path
from .manifest import Gap, Unit

VERSION = 2
DEVICE, MAP, OTHER = "device", "map", "other"  # The roles of the files that hold no data of the model's kinds.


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
