"""From the bytes of an input to its text: choosing the encoding, and saying where it does not fit."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from ...messages import Message, Remedy
from ...messages.words import listed
from .faults import Faults
from .text import charsets, code_pages

_BINARY = re.compile(rb"[\0-\x08\x0e-\x19]")
_ENCODING = Remedy("read", "encoding")


def choose_charset(chunks: Callable[[], Iterator[bytes]], encoding: str | None, faults: Faults) -> str:
    """Each call of `chunks` gives the content from its start. `encoding` is the one that the user has named."""
    start = next(chunks(), b"")
    if encoding and not charsets.is_known(encoding):
        raise faults.error(f"there is no encoding {encoding!r}. Usual ones are cp1252, cp1250 and cp1251")
    if marked := charsets.marked(start):
        return marked
    # No other text is valid UTF-8 by chance. Editors save it under any declaration, and one of several inputs
    # may be UTF-8 while `encoding` is meant for another.
    if charsets.is_utf8(chunks()):
        return "utf-8"
    return encoding or charsets.declared(start) or _guess(b"".join(chunks()), faults)


def _guess(data: bytes, faults: Faults) -> str:
    best, others = code_pages.guess(data)
    choices = listed(map(str, others), "or")
    if not best and _BINARY.search(data):  # In no code page is that text, so decoding will call it damage.
        return "utf-8"
    if not best:
        raise faults.error(Message("this is not UTF-8. Give its code page with ", _ENCODING, f": perhaps {choices}"))
    if best.charset != "utf-8":  # That would be damaged, and decoding will tell where.
        doubt = f"It could also be {choices}" if others else "Check that word"
        faults.notice(Message(f"not UTF-8, so read as {best}, which is a guess. {doubt}: ", _ENCODING, " settles it"))
    return best.charset


def decode(charset: str, chunks: Iterable[bytes], faults: Faults) -> Iterator[str]:
    """The first byte that does not fit counts as damage. If the user recovers, it and all later ones are replaced."""
    decoder = codecs.getincrementaldecoder(charset)()
    line = 1
    for chunk in chain(chunks, [b""]):
        state = decoder.getstate()
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeError as error:
            before = error.object[: error.start] if isinstance(error, UnicodeDecodeError) else b""
            doubt = () if charset.startswith("utf") else (", and may need another ", _ENCODING)
            faults.damaged(Message(f"this is not {charset} text", *doubt), line=line + before.count(b"\n"))
            decoder.setstate(state)
            decoder.errors = "replace"
            text = decoder.decode(chunk, final=not chunk)
        yield text
        line += text.count("\n")
