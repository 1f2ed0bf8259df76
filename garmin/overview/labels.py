"""Users' names in a form that the picture's font can show."""

from anyascii import anyascii
from matplotlib.font_manager import findfont, get_font

FONT = "DejaVu Sans"  # It comes with matplotlib.


def legible(text: str, longest: int) -> str:
    """On one line and cut to length. Letters that the font lacks are spelt in Latin ones, not drawn as boxes."""
    font = get_font(findfont(FONT))
    letters = [letter for letter in " ".join(text.split()) if letter.isprintable()]
    spelt = "".join(letter if font.get_char_index(ord(letter)) else anyascii(letter) for letter in letters)
    return spelt if len(spelt) <= longest else spelt[: longest - 1] + "…"
