"""Formats read through GPSBabel. `program` runs it, and each format's module corrects what it would misread."""
