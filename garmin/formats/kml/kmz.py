"""Finding the document in a KMZ."""

import io
from typing import BinaryIO

from ...messages.words import counted
from ..common.source import Source
from ..zip.members import BROKEN, members_of


def document_in(source: Source) -> BinaryIO:
    documents = [member for member in members_of(source) if member.suffix == ".kml"]
    if not documents:
        raise source.error("this zip file holds no KML. Unpack it, and name the files inside")
    main = min(documents, key=lambda member: member.name.count("/"))
    if len(documents) > 1:
        source.notice(f"read {main.name} and skipped {counted(len(documents) - 1, 'other KML file')} in it")
    document = io.BytesIO()
    try:
        source.allowance.copy(main.chunks(), document)
    except BROKEN as error:
        source.damaged(f"cannot unpack it ({error})")
    document.seek(0)
    return document
