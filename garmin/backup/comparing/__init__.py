"""Comparing archives with each other, with files and with what a unit holds."""
