"""NMEA 0183: `reader` makes a track of a log, and `writer` makes sentences of a live unit's fixes."""
