"""Finding the documents in a KMZ."""

import io

from ...messages.words import counted
from ..common.source import Source
from ..zip.members import BROKEN, Member, members_of


def documents_in(source: Source) -> list[tuple[str, io.BytesIO]]:
    """With their names, which may repeat: all that have places, or else the main one."""
    members = [member for member in members_of(source) if member.suffix == ".kml"]
    if not members:
        raise source.error("this zip file holds no KML. Unpack it, and name the files inside")
    members.sort(key=lambda member: member.name.count("/"))
    documents = [(member.name, _unpacked(member, source)) for member in members]
    chosen = [(name, stream) for name, stream in documents if _has_places(stream.getvalue())] or documents[:1]
    if passed_over := len(documents) - len(chosen):
        source.notice(f"passed over {counted(passed_over, 'KML file')} without places in it")
    return chosen


def _has_places(document: bytes) -> bool:
    return b"Placemark" in document.replace(b"\0", b"")  # It may be in UTF-16.


def _unpacked(member: Member, source: Source) -> io.BytesIO:
    """As much as can be."""
    document = io.BytesIO()
    try:
        source.allowance.copy(member.chunks(), document)
    except BROKEN as error:
        source.damaged(f"cannot unpack it ({error})")
    document.seek(0)
    return document
