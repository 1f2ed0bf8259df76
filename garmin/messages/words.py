"""Small helpers for the sentences in reports and errors."""

from collections.abc import Iterable


def counted(count: int, noun: str) -> str:
    """Spell "1 track", "2 tracks", "3 activities"."""
    if count == 1:
        return f"1 {noun}"
    if noun.endswith("y") and noun[-2] not in "aeiou":
        return f"{count} {noun[:-1]}ies"
    return f"{count} {noun}s"


def listed(items: Iterable[str], conjunction: str = "and", *, most: int | None = None) -> str:
    """Spell "a", "a and b", "a, b and c"; beyond `most` items, "a, b and 7 more"."""
    names = list(items) or ["nothing"]
    if most and len(names) > most:
        names[most:] = [f"{len(names) - most} more"]
    *first, last = names
    return f"{', '.join(first)} {conjunction} {last}" if first else last
