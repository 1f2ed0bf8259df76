"""Finding the sentences in a log, among whatever else came down the line, and checking them."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from typing import Any, TypeAlias

from pynmeagps import VALNONE, NMEAMessageError, NMEAParseError, NMEAReader, NMEATypeError, calc_checksum

from ...messages.words import counted, listed
from ..common.source import Source
from ..common.text import charsets
from ..common.text.logs import lines_of

Sentence: TypeAlias = Any  # Of pynmeagps.

LATITUDE_FIELD = {"RMC": 2, "GGA": 1, "GNS": 1, "GLL": 0, "WPL": 0}  # For the sentences that have a position.

_SENTENCE = re.compile(r"\$(?P<content>(?P<address>[A-Z][A-Z0-9]{3,8}),[^$*]*)(?:\*(?P<checksum>[0-9A-Fa-f]{2}))?")
_MOST_LISTED = 20
_ROUTINE = ("GSA", "GSV", "VTG", "TXT")  # The state of the receiver, and repeats. Not worth a notice.


def sentences_in(source: Source, wanted: Collection[str]) -> Iterator[tuple[int, Sentence]]:
    """The sound sentences of the wanted types, each with its line."""
    data = source.data()
    text = data.decode(charsets.marked(data[:4]) or "latin-1", "replace")
    # Old talkers send no checksums. From one that does, a sentence without a checksum was cut short.
    has_checksums = 2 * len(re.findall(r"\*[0-9A-Fa-f]{2}", text)) >= text.count("$")
    others: Counter[str] = Counter()
    noise = 0
    for line, written in lines_of(text):
        matches = list(_SENTENCE.finditer(written))
        if not matches:
            noise += 1
        for match in matches:
            address = match["address"]
            kind = address if address.startswith("P") else address[2:]
            if kind not in wanted:
                others[kind] += 1
                continue
            try:
                yield line, _parsed(match, has_checksums)
            except ValueError as error:
                if kind in LATITUDE_FIELD:
                    source.skip(f"a sentence ({kind})", error, line=line)
                else:
                    source.leave_out(error, line=line, field=kind)
    if unread := sorted(others.keys() - _ROUTINE):
        source.notice(f"passed over the sentences {listed(unread, most=_MOST_LISTED)}")
    if noise:
        source.notice(f"passed over {counted(noise, 'line')} with no NMEA sentence")


def _parsed(match: re.Match[str], needs_checksum: bool) -> Sentence:
    content, checksum = match["content"].rstrip(" \t"), match["checksum"]
    if checksum and checksum.upper() != calc_checksum(match["content"]):
        raise ValueError("its checksum is wrong")
    if needs_checksum and not checksum:
        raise ValueError("it is cut off")
    try:
        # pynmeagps knows only some talkers, and the fields are the same for all.
        sentence = NMEAReader.parse(f"$GP{content[2:]}*00".encode(), validate=VALNONE)
    except (NMEAMessageError, NMEAParseError, NMEATypeError):
        sentence = None
    if sentence is None:
        raise ValueError("its fields cannot be read")
    return sentence
