"""Telling the encoding of a text file: from its marks, its declaration or, at last, its words."""

import codecs
import re
from collections.abc import Iterable
from typing import NamedTuple

# UTF-32's mark begins with UTF-16's. Without a mark, the zeros in the first two characters tell.
_MARKS = {
    rb"\xef\xbb\xbf": "utf-8-sig",
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"(?:[\t\n\r -~]\0){2}": "utf-16-le",
    rb"(?:\0[\t\n\r -~]){2}": "utf-16-be",
}
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "big5"]
_WESTERN = "cp1252"


class Guess(NamedTuple):
    charset: str
    example: str


def is_known(charset: str) -> bool:
    try:
        "a".encode(charset)
    except (LookupError, ValueError):
        return False
    return True


def marked(start: bytes) -> str | None:
    return next((charset for mark, charset in _MARKS.items() if re.match(mark, start)), None)


def is_utf8(chunks: Iterable[bytes]) -> bool:
    """A last character that is cut off does not count against it: that is damage, not another encoding."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for chunk in chunks:
            decoder.decode(chunk)
    except UnicodeDecodeError:
        return False
    return True


def declared(start: bytes) -> str | None:
    """The code page that an XML declaration names. Windows programs say Latin-1 and mean its superset."""
    match = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", start)
    if not match or not is_known(match[1].decode()):
        return None
    charset = codecs.lookup(match[1].decode()).name
    return None if charset.startswith(("utf", "ascii")) else {"iso8859-1": _WESTERN}.get(charset, charset)


def guess(data: bytes) -> Guess | None:
    """The likeliest code page, judged by the words that are not ASCII: the numbers around them would drown them."""
    words = [word for word in dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", data)) if not word.isascii()][:2000]
    sample = b" ".join(words)
    if _looks_western(sample):
        charset = _WESTERN
    else:
        from charset_normalizer import from_bytes

        best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
        if best is None:
            return None
        charset = best.encoding
    return Guess(charset, max(words, key=len).decode(charset, "replace")[:30])


def _looks_western(sample: bytes) -> bool:
    """Western words have an accent here and there. Other alphabets give runs of them, or signs inside a word."""
    return not re.search(
        rb"[\xc0-\xff]{4}|[\x80-\xff]{6}|[\x81\x8d\x8f\x90\x9d]|[a-z][\xa3\xa5\xb3\xb9\xbf][a-z]", sample
    )
