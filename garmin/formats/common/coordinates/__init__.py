"""Datums and coordinate systems: their names, and the way to WGS 84 and back."""
