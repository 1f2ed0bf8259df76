"""The zip file of version 1. Members are read into memory under names that we choose."""

import struct
import zipfile
from dataclasses import replace
from typing import BinaryIO, NamedTuple

from ...drive.content import as_gpx, reduced
from ...errors import ArchiveError
from ...formats import FORMATS
from ...link.ids import Packet
from ...model import Collection
from ...protocols.unit.transfers import TRANSFERS
from ...storage.kinds import MANIFEST
from .contents import icon_from
from .manifest import Manifest, Part, digest, dump
from .members import MIB, check_names, checked_chunks, entry_for
from .records import Archive, count_of

MAP_LIMIT = 512 * MIB
_RECORD_HEAD = struct.Struct("<HI")  # Id and length. A nightly run checks every kept archive, so this must be quick.
_MOST_RECORDS = 2**19  # Of all kinds together.


class Member(NamedTuple):
    name: str
    limit: int  # Of its unpacked size.


_MEMBERS = {
    **{kind: Member(f"records/{kind}.bin", 16 * MIB) for kind in (*TRANSFERS, "icons")},
    "gpx": Member("data.gpx", 128 * MIB),
    "map": Member("gmapsupp.img", MAP_LIMIT),
}


def pack(archive: Archive, stream: BinaryIO) -> None:
    packets, counts = archive.contents.packets, archive.counts
    contents = {kind: _framed(packets[kind]) for kind in packets}
    contents["gpx"] = as_gpx(as_format(archive.contents.data(), "gpx"))
    if archive.map is not None:
        contents["map"] = archive.map
    parts = tuple(
        Part(
            kind=kind,
            count=counts.get(kind, 1),
            records=len(packets.get(kind, [])),
            size=len(content),
            sha256=digest(content),
        )
        for kind, content in contents.items()
    )
    manifest = replace(archive.contents.manifest, parts=parts)
    with zipfile.ZipFile(stream, "w") as zipped:
        zipped.writestr(entry_for(MANIFEST, archive.time), dump(manifest))
        for kind, content in contents.items():
            zipped.writestr(entry_for(_MEMBERS[kind].name, archive.time), content)


def _framed(packets: list[Packet]) -> bytes:
    return b"".join(_RECORD_HEAD.pack(pid, len(payload)) + payload for pid, payload in packets)


def as_format(data: Collection, name: str) -> Collection:
    """What a file of this format would hold of a unit's data."""
    if "activities" not in FORMATS[name].holds and data.tracks:
        data = replace(data, activities=[])  # Their tracks are among the tracks.
    return reduced(data, name)


def unpack(zipped: zipfile.ZipFile, folder: str, manifest: Manifest) -> Archive:
    """Raises an ArchiveError with the bare reason."""
    _check_parts(manifest)
    check_names(zipped.namelist(), [folder + MANIFEST, *(folder + _MEMBERS[part.kind].name for part in manifest.parts)])
    packets, map_image = {}, None
    for part in manifest.parts:
        name, limit = _MEMBERS[part.kind]
        content = b"".join(checked_chunks(zipped, folder + name, part.size, part.sha256, limit))
        if part.kind == "map":
            map_image = content
        elif part.kind != "gpx":
            packets[part.kind] = _packets(content, part, manifest)
    for packet in packets.get("icons", []):
        icon_from(packet)  # Raises if it is no picture.
    return Archive(manifest, packets, map_image)


def _check_parts(manifest: Manifest) -> None:
    known = {*manifest.info.capabilities.bindings, *_MEMBERS.keys() - TRANSFERS.keys()}
    for part in manifest.parts:
        if part.kind not in known:
            raise ArchiveError(f"its manifest lists {part.kind!r}, which this unit cannot have sent")
        known.remove(part.kind)
    if sum(abs(part.records) for part in manifest.parts) > _MOST_RECORDS:
        raise ArchiveError(f"it has more than the limit of {_MOST_RECORDS} records")


def _packets(content: bytes, part: Part, manifest: Manifest) -> list[Packet]:
    packets, end = list[Packet](), 0
    while len(packets) < part.records and end + _RECORD_HEAD.size <= len(content):
        pid, length = _RECORD_HEAD.unpack_from(content, end)
        end += _RECORD_HEAD.size + length
        packets.append(Packet(pid, content[end - length : end]))
    binding = manifest.info.capabilities.bindings.get(part.kind)
    has_other_ids = binding and not {packet.id for packet in packets} <= binding.types.keys()
    if has_other_ids or (end, len(packets), count_of(part.kind, packets)) != (len(content), part.records, part.count):
        raise ArchiveError(f"{_MEMBERS[part.kind].name} does not hold the records that the manifest states")
    return packets
