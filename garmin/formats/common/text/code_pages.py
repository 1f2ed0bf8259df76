"""Guessing the code page of unmarked text, by how many of its words could be those of a language in each.

Statistics need prose, and a file of places may have a single word that is not ASCII. So spelling decides first.
"""

import re
import unicodedata
from itertools import islice
from typing import NamedTuple

from .charsets import is_utf8

_EMOJI = b"\xf0\x9f"  # How they start in UTF-8.
_WESTERN = "cp1252"
_LATIN = (
    "[a-zäöüßé]+|[a-zàâçéèêëîïôöùûœ]+|(?:[a-záéíóúüçª]|ñ(?![b-df-hj-np-tv-z]))+|(?:[a-záâãàçéêíóôú]|õe)+"
    "|[a-z]*[àèéìòù]|[a-zæøåäöé]+|[a-zšžäöõü]*[šžäü][a-zõ]*|(?!ð)þ?[a-záéíóúýæöð]+"
)
_CYRILLIC = "(?![ъыь])[а-яёіїєґўђјљњћџ]+"
# A word in lower case, in each language of a code page. The more widespread come first.
_SPELLINGS = {
    _WESTERN: _LATIN,
    "cp1250": "[a-záčďéěíňóřšťúůýž]+|[a-ząćęłńóśźż]+|[a-záéíóöőúüű]+|[a-záäčďéíľĺňóôŕšťúýž]+|[a-zčćđšž]+|[a-zăâîşţ]+",
    "cp1251": _CYRILLIC,
    "cp1254": "[a-zçğıöşüâ\u0307]+",
    "cp1257": "[a-ząčęėįšųūž]+|(?:[a-zāčēīķļņšūž]|ģ(?!j))+",
    "koi8_r": _CYRILLIC,
    "cp1253": "[α-ρσ-ωάέήίόύώϊϋΐ]+ς?",
    "cp1255": "[א-טכלמנסעפצק-תי]+[ךםןףץ]?",
    "cp1256": "[ء-يپچژکگ]+",
    "cp932": "[ぁ-ー一-鿿々]+",
    "gb18030": "[一-鿿]+",
    "cp949": "[가-힣]+",
    "big5": "[一-鿿]+",
    "mac_roman": _LATIN,  # These three are Excel's "CSV (Macintosh)" and "CSV (MS-DOS)".
    "cp850": _LATIN,
    "cp866": _CYRILLIC,
}
# Nearly any two bytes are a character in these, so only the everyday ones count.
_EVERYDAY = {
    "cp932": rb"[\x81-\x9f].",
    "gb18030": rb"[\xa1-\xd7][\xa1-\xfe]",
    "cp949": rb"[\xa1-\xc8][\xa1-\xfe]",
    "big5": rb"[\xa1-\xc6].",
}
_BETWEEN_WORDS = re.compile(r"[\s@\[-`{-~–—‘’‚“”„«»°´·•…€§©®™№²¼½、。（），]|(?<=\bm)³|[£º]$|^[¿¡]|^[µ±×](?![^a-z])")
_SAMPLE_WORDS = 2000
_ENOUGH_FOR_STATISTICS = 20  # Different words.


class Reading(NamedTuple):
    charset: str
    example: str

    def __str__(self) -> str:
        return f"{self.charset} ({self.example!r})"


class Guess(NamedTuple):
    best: Reading | None  # None if nothing speaks for one of the others.
    others: list[Reading]  # As likely by their spelling.


def guess(data: bytes) -> Guess:
    """For data that is not valid UTF-8. If the best is "utf-8" all the same, the data is damaged."""
    found = re.finditer(rb"(?<![@-\xff])[@-\x7f]*+[\x80-\xff][@-\xff]*+", data)
    words = list(dict.fromkeys(word[0][:100] for word in islice(found, _SAMPLE_WORDS)))
    fitting = {charset: {word for word in words if _fits(word, charset, charset)} for charset in _SPELLINGS}
    most = max(fitting.values(), key=len)
    unicode = {word for word in words if any(_fits(word, "utf-8", language) for language in _SPELLINGS)}
    if unicode and (unicode - most or unicode & fitting[_WESTERN] or 2 * len(unicode) >= len(words)):
        return Guess(Reading("utf-8", ""), [])
    # Whatever the language, hardly a word is valid UTF-8 by chance.
    valid = [word for word in words if is_utf8([word])]
    if (len(valid) > 1 and 2 * len(valid) > len(words)) or any(_EMOJI in word for word in valid):
        return Guess(Reading("utf-8", ""), [])

    sample = b" ".join(words)
    texts: dict[str, str] = {}  # Code pages that give the same text are no rivals.
    for charset in _SPELLINGS:
        if len(fitting[charset]) == len(most):
            texts.setdefault(sample.decode(charset, "replace"), charset)
    rivals = list(texts.values())
    is_clear = 2 * len(most) >= len(words)
    likeliest = _likeliest(rivals, words) if is_clear else ""
    if likeliest in _EVERYDAY or not is_clear:  # Names have rare characters too.
        possible = [charset for charset in _EVERYDAY if "\ufffd" not in sample.decode(charset, "replace")]
        rivals = list(dict.fromkeys(possible + rivals))
    example = max(words, key=lambda word: (len({word.decode(rival, "replace") for rival in rivals}), len(word)))
    readings = {charset: Reading(charset, example.decode(charset, "replace")[:30]) for charset in rivals}
    return Guess(readings.pop(likeliest, None), list(readings.values())[:4])


def _likeliest(rivals: list[str], words: list[bytes]) -> str:
    # Most files are in these two. Turkish differs from Western only in the letters of Icelandic, which is no likelier.
    if len(rivals) == 1 or (rivals[0] in (_WESTERN, "cp1250") and "cp1254" not in rivals):
        return rivals[0]
    if len(words) < _ENOUGH_FOR_STATISTICS:
        return ""
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words), cp_isolation=rivals).best()
    return best.encoding if best else ""


def _fits(word: bytes, charset: str, language: str) -> bool:
    try:
        text = unicodedata.normalize("NFC", word.decode(charset))  # macOS writes an accent as a character of its own.
    except UnicodeError:
        return False
    if charset in _EVERYDAY and not re.sub(_EVERYDAY[charset], b"", word).isascii():
        return False
    return all(
        re.fullmatch(_SPELLINGS[language], part.lower()) and (part[1:] == part[1:].lower() or _is_capitals(part))
        for part in _BETWEEN_WORDS.split(text)
        if not part.isascii()
    )


def _is_capitals(word: str) -> bool:
    return word.replace("ß", "").isupper()
