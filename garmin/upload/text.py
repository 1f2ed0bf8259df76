"""Names and comments in the letters and lengths that a unit has, and made unique the same way each time."""

import html
import re
import string
import unicodedata
from collections.abc import Container
from dataclasses import dataclass, replace

from ..datatypes.fields import encode_text

_ALWAYS_ALLOWED = string.ascii_uppercase + string.digits
_NO_LIMIT = 2**31
_MARKUP = re.compile(r"</[a-z][a-z0-9]*>|<(?:br|hr|img|p)\b[^<>]*>", re.IGNORECASE)
_INLINE_TAG = re.compile(r"</?(?:a|b|i|u|em|strong|span|font)\b[^<>]*>", re.IGNORECASE)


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
        words = (text if self.punctuation is None else text.upper()).split()
        return self.cut(" ".join(" ".join(map(self._spell_word, words)).split()), self.length)

    def whole(self, text: str) -> str:
        """The same without cutting."""
        return replace(self, length=_NO_LIMIT).fit(text)

    def is_whole(self, name: str, given: str) -> bool:
        """Whether `name` is still the given one: perhaps spelled otherwise, but not cut, numbered or made up."""
        letters = name.replace(" ", "").upper()
        return bool(name) and (name == given or letters == self.whole(given).replace(" ", "").upper())

    def name(self, text: str, fallback: str) -> str:
        """The same, but spaces go first if that spares the rest, and the result is never empty."""
        words = self.whole(text)
        joined = words.replace(" ", "")
        if not self._allows(" ") or (not self._fits(words) and self._fits(joined)):
            words = joined
        return self.cut(words, self.length) or fallback

    def numbered(self, name: str, number: int) -> str:
        """HARBOU, HARBO2, HARBO3; or CAMP, CAMP 2 where there is room."""
        spaced = f"{name} {number}"
        if self.fit(spaced) == spaced and self._allows(" "):
            return spaced
        return self.cut(name, self.length - len(str(number))) + str(number)

    def first_free(self, name: str, taken: Container[str], tried: dict[str, int] | None = None) -> str:
        """`taken` holds capitals, since units may not tell cases apart.

        While `taken` only grows, pass the same `tried` each time, so that no number is tried twice.
        """
        if name.upper() not in taken:
            return name
        tried = {} if tried is None else tried
        first = 2
        while True:
            # Names that are alike as far as there is room beside the digits share their numbers.
            series, end = self.numbered(name, first).upper(), 10 ** len(str(first))
            for number in range(tried.get(series, first), end):
                if (other := self.numbered(name, number)).upper() not in taken:
                    tried[series] = number
                    return other
            tried[series] = first = end

    def is_variant(self, held: str, name: str) -> bool:
        """Whether an earlier upload may have made `held` out of `name`."""
        return self.number_in(held, name) is not None

    def number_in(self, held: str, name: str) -> int | None:
        """The number that makes `held` out of `name`: 1 if they are the same."""
        if held.upper() == name.upper():
            return 1
        numbers = (int(held[-size:]) for size in range(1, 5) if re.fullmatch("[0-9]+", held[-size:]))
        return next((n for n in numbers if n > 1 and self.numbered(name, n).upper() == held.upper()), None)

    def _spell_word(self, word: str) -> str:
        if word.isascii() and word.isalnum():
            return word
        spelled = list(map(self._spell, word))
        if len(word) > 1 and word.isupper():  # One capital may become two letters, as in RYBATSKOE.
            spelled = [new if new == old else new.upper() for old, new in zip(word, spelled, strict=True)]
        return "".join(spelled)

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
        return self.cut(text, self.length) == text

    def cut(self, text: str, length: int) -> str:
        return encode_text(text, self.code_page, length).decode(self.code_page, "garmin").rstrip()


def without_markup(text: str) -> str:
    """Many programs write descriptions in HTML, which a unit would show as it is."""
    if not _MARKUP.search(text):
        return text
    text = re.sub(r"(?is)<(script|style)\b[^<>]*>[^<]*</\1>", "", text)
    return html.unescape(re.sub(r"</?[A-Za-z!][^<>]*>", " ", _INLINE_TAG.sub("", text)))


def _transliterated(letter: str) -> str:
    from anyascii import anyascii

    return anyascii(letter)
