"""The code page of a unit's texts. It stands alone, so that identification need not load the data types."""

DEFAULT_ENCODING = "cp1252"
