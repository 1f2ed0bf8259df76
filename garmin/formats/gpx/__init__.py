"""GPX: 1.0 and 1.1 in, 1.1 out, with Garmin's extensions.

What the model lacks rides in `extras["gpx"]`: under "elements" as the nodes of `nodes.py`, and likewise under "parts"
for the children of a track's segments and of the points of a route point's path. A track point's "speed" and
"course" stand beside its elements, as `motion.py` tells. A collection's "comments" are written before the root.
"""

from .reader import read
from .writer import write

__all__ = ["KEEPS", "read", "write"]

KEEPS: dict[type, str] = {}
