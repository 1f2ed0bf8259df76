"""Finding the document in a KMZ."""

import io
from typing import BinaryIO

from ...messages.words import counted
from ..common.source import Source
from ..zip.members import BROKEN, Allowance, found_members, listed_members


def document_in(source: Source) -> BinaryIO:
    members = listed_members(source)
    if members is None:
        source.damaged("cannot unpack it, since the list of its files is missing")
        members = list(found_members(source))
    documents = [member for member in members if member.suffix == ".kml"]
    if not documents:
        raise source.error("this zip file holds no KML. Unpack it, and name the files inside")
    main = min(documents, key=lambda member: member.name.count("/"))
    if len(documents) > 1:
        source.notice(f"read {main.name} and skipped {counted(len(documents) - 1, 'other KML file')} in it")
    document, allowance = io.BytesIO(), Allowance(source, source.unpacking_limit)
    try:
        for chunk in main.chunks():
            allowance.spend(document.write(chunk))
    except BROKEN as error:
        source.damaged(f"cannot unpack it ({error})")
    document.seek(0)
    return document
