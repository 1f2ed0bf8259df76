"""Excel workbooks, by way of openpyxl. Their sheets are tables as in `csv`, whose other columns ride in the extras."""

from ..csv import KEEPS
from .reader import read, recognises, require
from .writer import write

__all__ = ["KEEPS", "read", "recognises", "require", "write"]
