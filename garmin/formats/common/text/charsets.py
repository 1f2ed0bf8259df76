"""Telling the encoding of a text file: from its marks or its declaration. `code_pages` guesses the rest."""

import codecs
import re
from collections.abc import Iterable

# UTF-32's mark begins with UTF-16's. Without a mark, the zeros in the first two characters tell.
_MARKS = {
    rb"\xef\xbb\xbf": "utf-8-sig",
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"(?:[\t\n\r -~]\0){2}": "utf-16-le",
    rb"(?:\0[\t\n\r -~]){2}": "utf-16-be",
}


def is_known(charset: str) -> bool:
    try:
        "a".encode(charset)
    except (LookupError, ValueError):
        return False
    return True


def marked(start: bytes) -> str | None:
    return next((charset for mark, charset in _MARKS.items() if re.match(mark, start)), None)


def is_utf8(chunks: Iterable[bytes]) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for chunk in chunks:
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def declared(start: bytes) -> str | None:
    """The code page that an XML declaration names. Windows programs say Latin-1 and mean its superset."""
    match = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", start)
    if not match or not is_known(match[1].decode()):
        return None
    charset = codecs.lookup(match[1].decode()).name
    return None if charset.startswith(("utf", "ascii")) else {"iso8859-1": "cp1252"}.get(charset, charset)
