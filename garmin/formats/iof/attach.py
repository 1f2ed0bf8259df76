"""Putting a route into someone else's result list. It is spliced into the text, so every other byte stays."""

import codecs
import re

from ...errors import FormatError
from ...messages import Message, Remedy
from ..common.source import Place, Source, open_source
from ..common.target import Target
from ..common.xml import safe_xml
from .results import choose, results_in

_AFTER_ROUTE = {"ControlCard", "AssignedFee", "ServiceRequest", "Extensions"}
_MARKUP = re.compile(
    r"""<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<![^>\[]*+|(?P<tag><(?:[^>"']++|"[^"]*+"|'[^']*+')*+>)""", re.DOTALL
)


def attach(route: str, result_list: Place, target: Target) -> bytes:
    """The result list with this base64 as the route of `target.competitor`."""
    if not target.competitor:
        raise FormatError(
            Message(Remedy("write", "into"), " needs ", Remedy("write", "competitor"), ", to say whose route this is.")
        )
    with open_source(result_list, competitor=target.competitor) as source:
        root = safe_xml.parse(source, "ResultList")
        result = choose(results_in(root), source)
        earlier = [child for child in result.element if safe_xml.local_name(child) not in _AFTER_ROUTE]
        if not earlier:
            raise source.error(f"the result of {result} has no <Status>", line=result.element.sourceline)
        charset = _exact_charset(source)
        text = source.data().decode(charset)
    start, end = _span(text, list(root.iter()).index(earlier[-1]))
    name = f"{result.element.prefix}:Route" if result.element.prefix else "Route"
    element = f"<{name}>{route}</{name}>"
    if safe_xml.local_name(earlier[-1]) == "Route":
        target.notice(f"The route that {result} had is replaced.")
        return (text[:start] + element + text[end:]).encode(charset)
    indent: str = re.findall(r"(?:\r?\n|\r)?[ \t]*\Z", text[max(0, start - 200) : start])[0]
    return (text[:end] + indent + element + text[end:]).encode(charset)


def _exact_charset(source: Source) -> str:
    """One that treats a byte-order mark as a character, and so writes the same one back."""
    if source.charset not in ("utf-16", "utf-32"):
        return source.charset
    return source.charset + ("-le" if source.data().startswith(codecs.BOM_LE) else "-be")


def _span(text: str, wanted: int) -> tuple[int, int]:
    """Where the element of this number in document order begins and ends. The text is known to be well-formed."""
    tags = [match for match in _MARKUP.finditer(text) if match["tag"]]
    opening = [index for index, tag in enumerate(tags) if not tag[0].startswith("</")][wanted]
    depth = 0
    for tag in tags[opening:]:
        if tag[0].startswith("</"):
            depth -= 1
        elif not tag[0].endswith("/>"):
            depth += 1
        if not depth:
            break
    return tags[opening].start(), tag.end()
