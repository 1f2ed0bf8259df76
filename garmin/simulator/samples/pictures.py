"""The screen and the icons that a simulated unit starts with."""

import math
from collections.abc import Callable

MAGENTA = b"\xff\x00\xff"  # It stands for transparent.
Painter = Callable[[float, float], str]  # The colour at a point; both axes run from 0 to 1, from the top left.


def map_page(x: float, y: float) -> str:
    trail = 0.42 + 0.16 * math.sin(9 * y)
    layers = (
        (0.02 < y < 0.06 and 0.05 < x < 0.2, "66ff66"),  # The battery, in the status bar.
        (y < 0.08, "000066"),
        (0.94 < y < 0.95 and 0.06 < x < 0.36, "000000"),  # The scale.
        (0.3 < y < 0.38 and abs(x - 0.46) < (y - 0.3) * 0.6, "000000"),  # You are here.
        (y > 0.38 and abs(x - trail) < 0.012, "cc0000"),
        (abs(y - 0.75 + 0.25 * x) < 0.008, "996633"),
        (math.hypot(x - 0.85, y - 0.28) < 0.13, "66ccff"),
        (math.sin(7 * x + 1) + math.cos(8 * y) > 0.9, "99cc99"),
    )
    return next((color for covers, color in layers if covers), "ffffcc")


def _shape(covers: Callable[[float, float], bool], color: str) -> Painter:
    return lambda x, y: color if covers(x - 0.5, y - 0.5) else MAGENTA.hex()


ICONS = (
    _shape(lambda x, y: math.hypot(x, y) < 0.42, "cc0000"),
    _shape(lambda x, y: abs(x) < (y + 0.5) / 2, "009933"),
    _shape(lambda x, y: 0.2 < x < 0.35 or (-0.4 < x < 0.35 and -0.45 < y < 0), "0033ff"),
)
BLANK_ICON = _shape(lambda x, y: max(abs(x), abs(y)) < 0.1, "000000")
