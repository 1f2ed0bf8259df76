"""GarminDevice.xml, in which a unit says who it is and where its files are.

It also holds the codes that unlock the owner's maps. So nothing but the fields below leaves this module, not even the
parser's words about a damaged file.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ..errors import FileError, FormatError
from ..formats.common.source import Source
from ..formats.common.xml import safe_xml
from ..formats.common.xml.safe_xml import Element

_COURSE_LIMITS = {"trackpoints": "course_track_points", "coursepoints": "course_points", "courses": "courses"}


@dataclass(frozen=True)
class Location:
    data_type: str  # Such as "GPSData" or "FIT_TYPE_6".
    path: str
    base_name: str  # "*" stands for any text.
    extension: str
    is_input: bool
    is_output: bool


@dataclass(frozen=True)
class DeviceFile:
    model: str
    part_number: str = ""
    software_version: float = 0.0
    unit_id: int | None = None
    locations: tuple[Location, ...] = ()
    course_limits: tuple[tuple[str, int], ...] = ()  # By the names of the limits.

    @property
    def product_id(self) -> int:
        """3445 for the part number 006-B3445-00."""
        match = re.search(r"-B([0-9]{4})-", self.part_number)
        return int(match[1]) if match else 0


def read(path: Path) -> DeviceFile:
    try:
        with path.open("rb") as stream, Source(path.name, stream, silent=True).opened() as source:
            root = safe_xml.parse(source, "Device")
    except (FileError, OSError):
        raise FormatError(f"{path} is damaged or cannot be read. The unit writes it anew when it starts.") from None
    return DeviceFile(
        model=_text(root, "Model/Description"),
        part_number=_text(root, "Model/PartNumber"),
        software_version=(_number(root, "Model/SoftwareVersion") or 0) / 100,
        unit_id=_number(root, "Id"),
        locations=tuple(
            _location(_text(data_type, "Name"), file)
            for data_type in root.iterfind("{*}MassStorageMode/{*}DataType")
            for file in data_type.iterfind("{*}File")
        ),
        course_limits=tuple(_course_limits(root)),
    )


def _course_limits(root: Element) -> Iterator[tuple[str, int]]:
    """An Edge 500 states these. No schema for them is known, so each is told by the last words of its name."""
    for element in root.iterfind(".//{*}CourseLimits/{*}*"):
        tag = element.tag.rpartition("}")[2]
        name = next((name for ending, name in _COURSE_LIMITS.items() if tag.lower().endswith(ending)), None)
        if name and (most := _number(element.getparent(), tag)):
            yield name, most


def _location(data_type: str, file: Element) -> Location:
    direction = _text(file, "TransferDirection").lower()
    return Location(
        data_type,
        path=_text(file, "Location/Path"),
        base_name=_text(file, "Location/BaseName") or "*",
        extension=_text(file, "Location/FileExtension").lstrip("."),
        is_input="input" in direction,
        is_output="output" in direction,
    )


def _text(element: Element, path: str) -> str:
    text = element.findtext("/".join(f"{{*}}{tag}" for tag in path.split("/"))) or ""
    return "".join(filter(str.isprintable, " ".join(text.split())))


def _number(element: Element, path: str) -> int | None:
    text = _text(element, path)
    return int(text) if re.fullmatch("[0-9]{1,10}", text) else None
