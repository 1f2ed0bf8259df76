"""Putting a collection into files: one file, a file for each outing, or a file that grows by merging."""
