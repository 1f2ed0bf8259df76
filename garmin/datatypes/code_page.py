"""The code page of a unit's texts. It stands alone, so that identification need not load the data types."""

from ..errors import DataError

DEFAULT_ENCODING = "cp1252"


def check_encoding(encoding: str | None) -> None:
    try:
        usable = "A1 ".encode(encoding or DEFAULT_ENCODING) == b"A1 "
    except (LookupError, ValueError):
        usable = False
    if not usable:
        raise DataError(f"{encoding!r} is no code page that a unit can use. Try cp1252 or cp1251.")
