"""Captured conversations: reading one as decoded packets, and making a copy that can be shared."""

from .decoding import Entry, read
from .scrubbing import scrub

__all__ = ["Entry", "read", "scrub"]
