"""The files that every simulated drive has, and how a unit writes its own."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ... import storage

_OWN = storage.FileKind("file of the unit", lambda file: {storage.SOME_DATA})
_SIGNATURE = "<!-- Simulated by garmin-link -->"


class Declared(NamedTuple):
    data_type: str
    path: str
    extension: str
    direction: str
    base_name: str = ""


def write(path: Path, content: bytes) -> None:
    if not path.is_file() or path.read_bytes() != content:
        storage.make_folder(path.parent)
        storage.write_bytes(path, content, _OWN)


def device_file(model: str, product_id: int, version: int, unit_id: int, declared: Iterable[Declared]) -> bytes:
    by_type: dict[str, str] = {}
    for one in declared:
        identifier = "http://www.topografix.com/GPX/1/1" if one.extension == "GPX" else one.extension
        base_name = f"<BaseName>{one.base_name}</BaseName>" if one.base_name else ""
        by_type[one.data_type] = by_type.get(one.data_type, "") + (
            f"<File><Specification><Identifier>{identifier}</Identifier></Specification>"
            f"<Location><Path>{one.path}</Path>{base_name}<FileExtension>{one.extension}</FileExtension></Location>"
            f"<TransferDirection>{one.direction}</TransferDirection></File>"
        )
    data_types = "".join(f"<DataType><Name>{name}</Name>{files}</DataType>\n" for name, files in by_type.items())
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n{_SIGNATURE}\n'
        '<Device xmlns="http://www.garmin.com/xmlschemas/GarminDevice/v2">\n'
        f"<Model><PartNumber>006-B{product_id:04}-00</PartNumber><SoftwareVersion>{version}</SoftwareVersion>"
        f"<Description>{model}</Description></Model>\n<Id>{unit_id}</Id>\n"
        f"<MassStorageMode>\n{data_types}</MassStorageMode>\n</Device>\n"
    ).encode()


def simulated_id(root: Path, product_id: int) -> int | None:
    """The id of the simulated unit of this model in a folder, if there is one."""
    for path in root.glob("*/GarminDevice.xml"):
        text = path.read_text(errors="replace")
        if match := re.search(rf"(?s){_SIGNATURE}.*-B{product_id:04}-.*<Id>([0-9]+)</Id>", text):
            return int(match[1])
    return None
