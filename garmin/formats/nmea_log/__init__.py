"""NMEA 0183 logs, read as one track. `formats/nmea.py` writes the sentences of a live unit."""

from .reader import read

__all__ = ["read"]
