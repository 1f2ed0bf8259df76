"""The results in a result list, and finding the one that a user means."""

import re
from typing import NamedTuple

from anyascii import anyascii

from ...messages import Message, Remedy
from ...messages.words import listed
from ..common.source import Source
from ..common.xml.safe_xml import Element

_MOST_LISTED = 8
_COMPETITOR = Remedy("read", "competitor")


class Result(NamedTuple):
    """One race of one competitor."""

    name: str
    race: str  # Only if the competitor has several.
    details: list[str]  # What tells namesakes apart.
    element: Element

    @property
    def title(self) -> str:
        return f"{self.name} ({self.race})" if self.race else self.name

    def __str__(self) -> str:
        details = ", ".join(filter(None, [*self.details, self.race]))
        return f"{self.name} ({details})" if details else self.name


def results_in(root: Element) -> list[Result]:
    results = []
    for entry in root.iter("{*}PersonResult", "{*}TeamMemberResult"):
        groups = [_text(group, "Class/Name") or _text(group, "Name") for group in entry.iterancestors()]
        name = " ".join(filter(None, [_text(entry, "Person/Name/Given"), _text(entry, "Person/Name/Family")]))
        races = entry.findall("{*}Result")
        for number, element in enumerate(races, 1):
            numbers = {"bib": _text(element, "BibNumber"), "leg": _text(element, "Leg")}
            details = [*filter(None, groups), *(f"{word} {text}" for word, text in numbers.items() if text)]
            race = f"race {element.get('raceNumber', number)}" if len(races) > 1 else ""
            results.append(Result(name, race, details, element))
    return results


def choose(results: list[Result], source: Source) -> Result:
    """The result of `source.competitor`: by the very name, else by words of the name and details, accents aside."""
    wanted = source.competitor or ""
    words = _words(wanted)
    found = (
        [result for result in results if wanted in (result.name, str(result))]
        or [result for result in results if words == _words(result.name)]
        or [result for result in results if words and words <= _words(str(result))]
    )
    if len(found) == 1:
        return found[0]
    if found:
        raise source.error(
            Message(f"{wanted!r} may be {_some(found, 'or')}. Give ", _COMPETITOR, " with the words that set one apart")
        )
    similar = [result for result in results if words & _words(result.name)]
    raise source.error(f"there is no result of {wanted!r}. It has {_some(similar or results, 'and')}")


def _text(parent: Element, path: str) -> str:
    return " ".join(parent.findtext("/".join(f"{{*}}{name}" for name in path.split("/")), "").split())


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", anyascii(text).lower()))


def _some(results: list[Result], conjunction: str) -> str:
    return listed(map(str, results), conjunction, most=_MOST_LISTED)
