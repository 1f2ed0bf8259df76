"""GPX: 1.0 and 1.1 in, 1.1 out, with Garmin's extensions.

reader, writer              the document and its items
field_reader, field_writer  the fields of one item, by the table in `fields`
fast_reader, fast_writer    the same for long runs of track points, many times as fast
extras, nodes               what the model lacks, kept so that it can be written back
schema, garmin_schema       making the output valid
"""

from .reader import read
from .writer import write

__all__ = ["KEEPS", "read", "write"]

KEEPS: dict[type, str] = {}
