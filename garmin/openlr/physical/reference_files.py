"""Files of references: one XML document, or base64 with one reference a line."""

import logging
import os
from collections.abc import Sequence
from functools import partial
from typing import Literal, TypeAlias

from ... import storage
from ...errors import FormatError
from ...formats.common.source import Place, Source, open_source
from ...formats.common.target import check_output, open_output, path_of
from ...messages import Message, Remedy
from ..references import Reference
from . import xml
from .base64_text import from_loose_base64, to_base64

log = logging.getLogger(__name__)

PhysicalFormat: TypeAlias = Literal["binary", "xml"]

_KINDS = {
    # The first byte of a reference names its type, so its base64 begins with one of these pairs of letters.
    "binary": storage.starting_with("list of OpenLR references", rb"(?:(?:[ACEIKQW]w|Cg)[A-Za-z0-9+/]{8,}=*\s+)+\Z"),
    "xml": storage.starting_with("OpenLR document", rb"[^<]{0,9}(?:<[?!][^>]*>\s*)*<(?:\w+:)?OpenLR\b"),
}


def read_references(file: Place) -> list[Reference]:
    """Return the references in a file, which is a path, "-" or a binary stream.

    In a list, blank lines and lines that start with # are skipped. So is a line that holds no sound reference, with a
    notice. Raises a FormatError if no line holds one, and a FileError if the file cannot be read.
    """
    with open_source(file, recoverable=False) as source:
        return [xml.read(source)] if source.head().lstrip().startswith("<") else _read_list(source)


def _read_list(source: Source) -> list[Reference]:
    references, failures = [], {}
    for number, line in enumerate(source.text().splitlines(), 1):
        # A spreadsheet adds quotes and empty cells, and a DOS editor a last Ctrl-Z.
        text = line.strip(" \t\N{NO-BREAK SPACE}\"',;\x1a")
        if text and not text.startswith("#"):
            try:
                references.append(from_loose_base64(text, partial(source.repaired, line=number)))
            except FormatError as error:
                failures[number] = error
    for number, failure in failures.items():
        if not references:
            raise source.error(failure, line=number) from failure
        source.skip("a reference", failure, line=number)
    if not references:
        raise source.error("it holds no references")
    return references


def read_texts_and_files(refs: Sequence[str]) -> list[Reference]:
    """Each of `refs` is base64 or names a file. One that is not sound is skipped, as long as another is."""
    references, failures = [], []
    for ref in refs:
        try:
            references += _read_text_or_file(ref)
        except FormatError as error:
            failures.append(error)
    if not references:
        raise failures[0]
    for failure in failures:
        log.warning(Message(failure, " It is skipped.", partial=True))
    return references


def _read_text_or_file(ref: str) -> list[Reference]:
    # Base64 has no dot; and a long reference is too long a name for Path.exists.
    if ref == "-" or "." in ref or os.path.exists(ref):  # noqa: PTH110
        return read_references(ref)
    try:
        return [from_loose_base64(ref, lambda repair: log.warning("%s: %s.", ref, repair))]
    except FormatError as error:
        raise FormatError(f"{ref!r} is neither a file nor a sound reference. {error}") from error


def to_text(reference: Reference, to: PhysicalFormat) -> str:
    """A line of base64, or an XML document. Raises a FormatError if that format cannot hold the reference."""
    return xml.to_xml(reference) if to == "xml" else to_base64(reference) + "\n"


def check_file(file: Place, to: PhysicalFormat) -> None:
    """Fail now, before long work, if `write_references` would refuse the file after it."""
    check_output(file, _KINDS[to])


def write_references(references: Sequence[Reference], file: Place, to: PhysicalFormat = "binary") -> list[Place]:
    """Write to a path, "-" or a binary stream, and return the files that were written.

    An XML document holds one reference, so several go to numbered files: out.1.xml, out.2.xml and so on. Raises a
    FormatError if the format cannot hold a reference, and a FileError if a file cannot be written.
    """
    texts = [to_text(reference, to) for reference in references]
    contents: dict[Place, str]
    if to == "binary" or len(texts) == 1:
        contents = {file: "".join(texts)}
    elif (path := path_of(file)) and not storage.is_device(path):
        contents = {storage.marked(path, str(number)): text for number, text in enumerate(texts, 1)}
    else:
        way_out = Message("Give ", Remedy("write_references", "file"), " a name, to write a numbered file for each.")
        raise FormatError(Message(f"An XML document holds one reference, not {len(texts)}. ", way_out))
    for place in contents:
        check_file(place, to)
    for place, text in contents.items():
        with open_output(place, _KINDS[to]) as stream:
            stream.write(text.encode())
    return list(contents)
