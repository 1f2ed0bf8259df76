"""Names and comments in the letters and lengths that a unit has, and made unique the same way each time."""

import re
import string
import unicodedata
from collections.abc import Container, Iterable
from dataclasses import dataclass
from itertools import count
from typing import Generic, TypeVar

from ..datatypes.fields import encode_text
from ..model import Course, Route, Track, Workout

T = TypeVar("T", Route, Track, Course, Workout)
_ALWAYS_ALLOWED = string.ascii_uppercase + string.digits


@dataclass(frozen=True)
class Alphabet:
    length: int  # In bytes.
    punctuation: str | None  # Beside capitals and digits. None: all that the code page has.
    code_page: str

    def fit(self, text: str) -> str:
        """Transliterate, filter and cut."""
        if not text:
            return ""
        text = unicodedata.normalize("NFC", text)
        spelled = "".join(map(self._spell, text if self.punctuation is None else text.upper()))
        return self._cut(" ".join(spelled.split()), self.length)

    def name(self, text: str, fallback: str) -> str:
        """The same, but spaces go first if that spares the rest, and the result is never empty."""
        words = Alphabet(255, self.punctuation, self.code_page).fit(text)
        joined = words.replace(" ", "")
        spaces_allowed = self.punctuation is None or " " in self.punctuation
        if not spaces_allowed or (not self._fits(words) and self._fits(joined)):
            words = joined
        return self._cut(words, self.length) or fallback

    def numbered(self, name: str, number: int) -> str:
        """HARBOU, HARBO2, HARBO3; or CAMP, CAMP 2 where there is room."""
        spaced = f"{name} {number}"
        if self.fit(spaced) == spaced and (self.punctuation is None or " " in self.punctuation):
            return spaced
        return self._cut(name, self.length - len(str(number))) + str(number)

    def first_free(self, name: str, taken: Container[str]) -> str:
        """`taken` holds capitals, since units may not tell cases apart."""
        if name.upper() not in taken:
            return name
        return next(other for number in count(2) if (other := self.numbered(name, number)).upper() not in taken)

    def is_variant(self, held: str, name: str) -> bool:
        """Whether an earlier upload may have made `held` out of `name`."""
        return self.number_in(held, name) is not None

    def number_in(self, held: str, name: str) -> int | None:
        """The number that makes `held` out of `name`: 1 if they are the same."""
        if held.upper() == name.upper():
            return 1
        numbers = (int(held[-size:]) for size in range(1, 5) if re.fullmatch("[0-9]+", held[-size:]))
        return next((n for n in numbers if n > 1 and self.numbered(name, n).upper() == held.upper()), None)

    def _spell(self, letter: str) -> str:
        if self._allows(letter):
            return letter
        if letter.isspace() or unicodedata.category(letter) == "Cc":
            return " "
        spelled = letter if letter.isascii() else _transliterated(letter)
        # A space keeps "12.5" from becoming "125"; an apostrophe just goes.
        spelled = spelled if self.punctuation is None else spelled.upper().replace("'", "")
        return "".join(part if self._allows(part) else " " for part in spelled)

    def _allows(self, letter: str) -> bool:
        if not letter.isprintable() or not letter.encode(self.code_page, "ignore"):
            return False
        if self.punctuation is None or letter in _ALWAYS_ALLOWED or letter in self.punctuation:
            return True
        return not letter.isascii() and letter.isalpha()

    def _fits(self, text: str) -> bool:
        return self._cut(text, self.length) == text

    def _cut(self, text: str, length: int) -> str:
        return encode_text(text, self.code_page, length).decode(self.code_page, "garmin").rstrip()


class Names(Generic[T]):
    """The names of one kind on a unit. Each of its items can be claimed once, as a twin or to be replaced."""

    def __init__(self, alphabet: Alphabet, fallback: str, held: Iterable[T]) -> None:
        self._alphabet, self._fallback = alphabet, fallback
        self.unclaimed: list[T] = list(held)
        self.taken = {item.name.upper() for item in self.unclaimed}
        self._held = {item.name for item in self.unclaimed}

    def wanted(self, given: str) -> str:
        """A name that the unit has is one that it can hold, whatever our table says."""
        return given if given and given in self._held else self._alphabet.name(given, self._fallback)

    def variants(self, given: str) -> list[T]:
        """What an earlier upload may have made of an item of this name."""
        wanted = self.wanted(given)
        return [held for held in self.unclaimed if held.name == given or self._alphabet.is_variant(held.name, wanted)]

    def namesakes(self, given: str) -> list[T]:
        return [held for held in self.unclaimed if held.name.upper() == self.wanted(given).upper()]

    def claim(self, candidates: Iterable[T]) -> T | None:
        if first := next(iter(candidates), None):
            self.unclaimed = [held for held in self.unclaimed if held is not first]
        return first

    def free(self, wanted: str) -> str:
        name = self._alphabet.first_free(wanted, self.taken)
        self.taken.add(name.upper())
        return name


def _transliterated(letter: str) -> str:
    from anyascii import anyascii

    return anyascii(letter)
