"""Backups of units that appear as a drive: version 2 of the archive, which keeps their files byte for byte."""
