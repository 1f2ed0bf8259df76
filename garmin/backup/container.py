"""The zip file of version 1, and opening either version. Members are read into memory under names that we choose."""

import io
import struct
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..errors import ArchiveError, GarminError
from ..formats import FORMATS
from ..formats.common.reduction import reduce
from ..formats.common.source import MAX_SIZE, Place, Source, open_source
from ..formats.common.target import Target, path_of
from ..link.ids import Packet
from ..model import Collection
from ..protocols.transfers import TRANSFERS
from ..storage import reporting
from ..storage.kinds import MANIFEST, manifest_among
from . import manifest as manifests
from .archive import Archive, count_of
from .drives import container as drive_container
from .drives.archive import DriveArchive
from .drives.manifest import DriveManifest
from .icons import from_packet
from .manifest import Manifest, Part, digest
from .members import BROKEN_ZIP, MIB, check_names, entry_for, unpacking

MAP_LIMIT = 512 * MIB
_RECORD_HEAD = struct.Struct("<HI")  # Id and length. A nightly run checks every kept archive, so this must be quick.
_MOST_RECORDS = 2**19  # Of all kinds together.


class Member(NamedTuple):
    name: str
    limit: int  # Of its unpacked size.


_MANIFEST = Member(MANIFEST, 64 * MIB)  # That of version 2 lists every file.
_MEMBERS = {
    **{kind: Member(f"records/{kind}.bin", 16 * MIB) for kind in (*TRANSFERS, "icons")},
    "gpx": Member("data.gpx", 128 * MIB),
    "map": Member("gmapsupp.img", MAP_LIMIT),
}


def pack(archive: Archive) -> bytes:
    contents = {kind: _framed(packets) for kind, packets in archive.contents.packets.items()}
    contents["gpx"] = _gpx_copy(archive)
    if archive.map is not None:
        contents["map"] = archive.map
    counts = archive.counts
    parts = [
        Part(
            kind=kind,
            count=counts.get(kind, 1),
            records=len(archive.contents.packets.get(kind, [])),
            size=len(content),
            sha256=digest(content),
        )
        for kind, content in contents.items()
    ]
    members = {MANIFEST: manifests.dump(replace(archive.contents.manifest, parts=tuple(parts)))}
    members |= {_MEMBERS[kind].name: content for kind, content in contents.items()}
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as zipped:
        for name, content in members.items():
            zipped.writestr(entry_for(name, archive.time), content)
    return packed.getvalue()


def _framed(packets: list[Packet]) -> bytes:
    return b"".join(_RECORD_HEAD.pack(pid, len(payload)) + payload for pid, payload in packets)


def _gpx_copy(archive: Archive) -> bytes:
    """What GPX cannot hold is in the records, so it needs no notice."""
    data = archive.contents.data()
    row, stream = FORMATS["gpx"], io.BytesIO()
    target = Target(_MEMBERS["gpx"].name, row.title, stream)
    row.module.write(as_format(data, row.name), target)
    return stream.getvalue()


def as_format(data: Collection, name: str) -> Collection:
    """What a file of this format would hold of a unit's data."""
    row = FORMATS[name]
    if "activities" not in row.holds and data.tracks:
        data = replace(data, activities=[])  # Their tracks are among the tracks.
    try:
        return reduce(data, row, Target("", row.title, io.BytesIO()))
    except GarminError:  # Nothing fits.
        return Collection()


def open_archive(source: Place | Archive) -> Archive:
    """Read and check a backup from a path, "-" or a binary stream. Raises an ArchiveError with the reason."""
    if isinstance(source, Archive):
        return source
    if (path := path_of(source)) and path.is_file() and path.stat().st_size > MAX_SIZE:  # With a drive's maps.
        with reporting(f"read {path}"), path.open("rb") as stream:
            return unpack(Source(str(path), stream, path=path))
    with open_source(source) as opened:
        return unpack(opened)


def unpack(source: Source) -> Archive:
    try:
        with zipfile.ZipFile(source.stream) as zipped:
            archive = _checked(zipped, source)
    except ArchiveError as reason:
        raise ArchiveError(f"{source.name} cannot be used as a backup: {reason}.") from reason
    except BROKEN_ZIP as error:
        reason_text = f"it is cut off, damaged or no zip file ({error})"
        raise ArchiveError(f"{source.name} cannot be used as a backup: {reason_text}.") from error
    return replace(archive, path=Path(source.name) if Path(source.name).is_file() else None)


def _checked(zipped: zipfile.ZipFile, source: Source) -> Archive:
    if (found := manifest_among(zipped.namelist())) is None:
        raise ArchiveError(f"it has no {MANIFEST}")
    folder = found.removesuffix(MANIFEST)
    version, fields = manifests.unsealed(_content(zipped, folder, _MANIFEST))
    if version == manifests.VERSION:
        return _of_records(zipped, folder, manifests.load(Manifest, fields))
    drive_container.check(zipped, folder, manifest := manifests.load(DriveManifest, fields))
    is_on_disk = source.path and not isinstance(source.stream, io.BytesIO)  # And not unpacked, or from a pipe.
    origin = source.path.absolute() if source.path and is_on_disk else source.data()
    return DriveArchive.of(drive_container.FilesInZip(manifest, origin, folder))


def _of_records(zipped: zipfile.ZipFile, folder: str, manifest: Manifest) -> Archive:
    _check_parts(manifest)
    check_names(zipped.namelist(), [folder + MANIFEST, *(folder + _MEMBERS[part.kind].name for part in manifest.parts)])
    packets, map_image = {}, None
    for part in manifest.parts:
        content = _content(zipped, folder, member := _MEMBERS[part.kind])
        if (len(content), digest(content)) != (part.size, part.sha256):
            raise ArchiveError(f"{member.name} does not match its checksum, so it was altered or damaged")
        if part.kind == "map":
            map_image = content
        elif part.kind != "gpx":
            packets[part.kind] = _packets(content, part, manifest)
    for packet in packets.get("icons", []):
        from_packet(packet)
    return Archive(manifest, packets, map_image)


def _check_parts(manifest: Manifest) -> None:
    known = {*manifest.info.capabilities.bindings, *_MEMBERS.keys() - TRANSFERS.keys()}
    for part in manifest.parts:
        if part.kind not in known:
            raise ArchiveError(f"its manifest lists {part.kind!r}, which this unit cannot have sent")
        known.remove(part.kind)
    if sum(abs(part.records) for part in manifest.parts) > _MOST_RECORDS:
        raise ArchiveError(f"it has more than the limit of {_MOST_RECORDS} records")


def _content(zipped: zipfile.ZipFile, folder: str, member: Member) -> bytes:
    with unpacking(zipped, folder + member.name, member.limit) as stream:
        return stream.read(member.limit + 1)


def _packets(content: bytes, part: Part, manifest: Manifest) -> list[Packet]:
    packets, end = list[Packet](), 0
    while len(packets) < part.records and end + _RECORD_HEAD.size <= len(content):
        pid, length = _RECORD_HEAD.unpack_from(content, end)
        end += _RECORD_HEAD.size + length
        packets.append(Packet(pid, content[end - length : end]))
    binding = manifest.info.capabilities.bindings.get(part.kind)
    has_strangers = binding and not {packet.id for packet in packets} <= binding.types.keys()
    if has_strangers or (end, len(packets), count_of(part.kind, packets)) != (len(content), part.records, part.count):
        raise ArchiveError(f"{_MEMBERS[part.kind].name} does not hold the records that the manifest states")
    return packets
