"""Telling the encoding of a text file: from its marks, its declaration or, at last, its words."""

import codecs
import re
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

# UTF-32's mark begins with UTF-16's. Without a mark, the zeros in the first two characters tell.
_MARKS = {
    rb"\xef\xbb\xbf": "utf-8-sig",
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"(?:[\t\n\r -~]\0){2}": "utf-16-le",
    rb"(?:\0[\t\n\r -~]){2}": "utf-16-be",
}
_WESTERN = "cp1252"
_OTHER_ALPHABETS = ["cp1251", "koi8_r", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5"]
# Latin words have an accent here and there; other alphabets give runs of high bytes.
_OTHER_ALPHABET = rb"[\x80-\xff]{4}|(?:[\x81-\x9f][@-\xff]){2}"
# Letters of Czech, Polish and Hungarian that in the Western code page are missing, signs, or not used like this.
_CENTRAL_EUROPEAN = rb"[\x8d\x8f\x9d]|[\xa3\xb3\xb9\xec][a-z]|[a-z]{2}[\xb3\xb9\xbf\x9f]|\xf8[\xed\xe1]|\xf5(?!e)"
_SAMPLE_WORDS = 5000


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
    """The likeliest encoding, judged by the words that are not ASCII: the numbers around them would drown them."""
    found = re.finditer(rb"(?<![@-\xff])[@-\x7f]*+[\x80-\xff][@-\xff]*+", data)
    words = list(dict.fromkeys(word[0] for word in islice(found, _SAMPLE_WORDS)))
    sample = b" ".join(words)
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall("[^\0-\x7f\ufffd]", as_utf8)) > 2 * as_utf8.count("\ufffd"):
        charset = "utf-8"
    elif re.search(_OTHER_ALPHABET, sample) and len(re.findall(rb"[A-Za-z]", sample)) < len(sample) / 2:
        from charset_normalizer import from_bytes

        if (best := from_bytes(sample, cp_isolation=_OTHER_ALPHABETS).best()) is None:
            return None
        charset = best.encoding
    else:
        charset = "cp1250" if re.search(_CENTRAL_EUROPEAN, sample) else _WESTERN
    return Guess(charset, max(words, key=len).decode(charset, "replace")[:30])
