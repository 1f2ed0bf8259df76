"""Numbers and coordinates as people type them."""

import re
from collections.abc import Iterable
from string import ascii_letters

from ..common.features import heading_words
from ..common.values import parse_number, quoted

_METRES_IN = {
    name: metres
    for names, metres in {
        "m metre metres meter meters": 1,
        "cm": 0.01,
        "km kilometres kilometers": 1000,
        "ft feet foot fuß fuss pieds pies": 0.3048,
        "yd yards": 0.9144,
        "fm fathoms": 1.8288,
        "mi miles": 1609.344,
        "nm nmi nautical": 1852,
    }.items()
    for name in names.split()
}
_DECIMAL = re.compile(r"-?\d{1,15}(?:\.\d+)?")  # Most cells, and quick to read.
_PART = r"(\d+(?:[.,]\d*)?|[.,]\d+)"
_ANGLE = re.compile(rf"([+-]?) ?{_PART}(?:[°º˚d: ]+{_PART}(?:['′’´: ]+{_PART})?)?[°º˚'′’´\"″” ]*")
# 47-15-30.5 as in aviation, and 47d15m30.5s.
_OTHER_MARKS = re.compile(r"^(\d{1,3})[-d] ?(\d\d?)[-m] ?(\d\d?(?:\.\d+)?)s?$")
_TO_ASCII = str.maketrans("\N{MINUS SIGN}\N{EN DASH}－．，＋ＮＳＥＷ", "---.,+NSEW")  # East Asian text has wide ones.
HEMISPHERES = {"latitude": ("N", "S"), "longitude": ("E", "W")}  # The positive one comes first.
# For each decimal mark, a number whose thousands are set apart.
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{others} '’]\d{{3}})+(?:[{mark}]\d*)?") for mark, others in (".,", ",.")
}


def parse_degrees(text: str, axis: str) -> float:
    """Decimal degrees, or degrees and minutes with or without seconds; with a sign or a letter before or after."""
    if _DECIMAL.fullmatch(text):
        return float(text)
    text = _tidy(text)
    letter = next((letter for letter in (text[:1], text[-1:]) if letter.upper() in HEMISPHERES[axis]), "")
    if letter == "s" and re.search(r"m ?[\d.]+s$", text):  # Seconds, not south.
        letter = text[0] if text[0] in "NS" else ""
    bare = text.removeprefix(letter) if text.startswith(letter) else text.removesuffix(letter)
    if not (match := _ANGLE.fullmatch(_OTHER_MARKS.sub(r"\1 \2 \3", bare.strip()))):
        if not letter and re.fullmatch(r"[+-]?[\d.,]+[eE][+-]?\d+", text):
            return parse_number(text.replace(",", "."))
        raise ValueError(f"{quoted(text)} is not a {axis} like 47.5 or 47°30'00\"{HEMISPHERES[axis][0]}")
    sign, *texts = match.groups()
    parts = [float(part.replace(",", ".")) for part in texts if part]
    if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        raise ValueError(
            f"{quoted(text)} is not a {axis}: minutes and seconds are below 60, and only the last has decimals"
        )
    if sign and letter:
        raise ValueError(f"{quoted(text)} has both a sign and a hemisphere")
    degrees = sum(part / 60.0**place for place, part in enumerate(parts))
    return -degrees if sign == "-" or letter.upper() in ("S", "W") else degrees


def unpacked(text: str, places: int, shift: int) -> str:
    """Set apart minutes, and with two places seconds, that are run together with the degrees.

    `shift` is how many of their digits stand after the decimal point: 0 for DDMM.mmm, 4 for DD.MMSS.
    """
    if not (match := re.fullmatch(r"([NSEW+-]?) ?(\d+)(?:[.,](\d*))? ?([NSEW]?)", text.upper())):
        return text
    decimals = (match[3] or "").ljust(shift, "0")
    digits = (match[2] + decimals[:shift]).zfill(2 * places + 1)
    parts = [digits[: -2 * places], *re.findall("..", digits[-2 * places :])]
    return f"{match[1]}{' '.join(parts)}.{decimals[shift:]}{match[4]}"


def in_hemisphere(degrees: float, letter: str, axis: str) -> float:
    """With a letter from beside the cell. Loggers that have a column for it may write the sign as well."""
    is_negative = letter in ("S", "W")
    if degrees < 0 and not is_negative:
        raise ValueError(f"{quoted(letter)} is not the hemisphere of the {axis} {degrees}")
    return -abs(degrees) if is_negative else abs(degrees)


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark of the first number that leaves no doubt. "1,234" is in doubt, but "1,23" and "12.3456" are not."""
    for text in texts:
        last = re.search(r"([.,])\d+\D*$", text)
        if last and not _GROUPED["." if last[1] == "," else ","].fullmatch(re.sub(r"[^\d.,]", "", text)):
            return last[1]
    return None


def parse_quantity(text: str, mark: str) -> float:
    """A number with that decimal mark, and perhaps with its thousands set apart."""
    if mark == "." and _DECIMAL.fullmatch(text):
        return float(text)
    text = _tidy(text)
    digits = re.sub(rf"[^\d+{mark}-]", "", text) if _GROUPED[mark].fullmatch(text) else text
    try:
        return parse_number(digits.replace(",", "."))
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a number") from None


def length_unit(words: Iterable[str]) -> str | None:
    return next((word for word in words if word in _METRES_IN), None)


def parse_length(text: str, mark: str, unit: str) -> float:
    """Metres, from a number in this unit unless the cell names another."""
    number = text
    if not _DECIMAL.fullmatch(text):
        text = re.sub(r"(?<=\d)['′]$", "ft", text)
        bare = text.rstrip(ascii_letters + ".")
        if (own := text[len(bare) :].lower().rstrip(".")) in _METRES_IN:
            number, unit = bare, own
    length = parse_quantity(number, mark)
    return length if _METRES_IN[unit] == 1 else round(length * _METRES_IN[unit], 6)


def parse_temperature(text: str, mark: str, heading: str) -> float:
    """Celsius, unless the cell or else its heading says Fahrenheit."""
    number = text.rstrip("°º CF")
    degrees = parse_quantity(number, mark)
    in_fahrenheit = {"f", "degf", "fahrenheit"}.intersection(heading_words(text[len(number) :].strip("°º ") or heading))
    return round((degrees - 32) / 1.8, 6) if in_fahrenheit else degrees


def _tidy(text: str) -> str:
    return " ".join(text.translate(_TO_ASCII).removeprefix("'").split())
