"""Reading a file of references: one XML document, or base64 with one reference a line."""

from ...errors import FormatError
from ...formats.common.source import Place, open_source
from ..references import Reference
from . import xml
from .binary import from_base64


def read_references(file: Place) -> list[Reference]:
    """Read a path, "-" or a binary stream. In a list, blank lines and lines that start with # are skipped."""
    with open_source(file) as source:
        if source.head().lstrip().startswith("<"):
            return [xml.read(source)]
        lines = source.text().splitlines()
    references = []
    for number, line in enumerate(lines, 1):
        # A spreadsheet adds quotes and empty cells, and a DOS editor a last Ctrl-Z.
        if (text := line.strip(" \t\N{NO-BREAK SPACE}\"',;\x1a")) and not text.startswith("#"):
            try:
                references.append(from_base64(text))
            except FormatError as error:
                raise source.error(str(error), line=number) from error
    if not references:
        raise source.error("it holds no references")
    return references
