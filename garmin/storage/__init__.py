"""The one place through which every file is written. Internal.

`guard` holds the rule of what may be replaced. This package knows no file format: each writer hands it a `FileKind`,
which tells whether an existing file is of the writer's own kind, and what data it holds.
"""

from .atomic import cause_of, fill_scratch, make_folder, remove, remove_drafts, reporting, scratch_copy, scratch_folder
from .guard import Options, check, check_folder, check_writable, was_written, write_bytes, writing
from .kinds import BACKUP, MAP, PDF, PNG, RECORDING, SOME_DATA, SVG, FileKind, is_backup, starting_with
from .locks import hold_lock_file, turn_in
from .log import Appender, open_log
from .names import FilePath, free_name, has_content, is_device, marked, real

__all__ = [
    "BACKUP",
    "MAP",
    "PDF",
    "PNG",
    "RECORDING",
    "SOME_DATA",
    "SVG",
    "Appender",
    "FileKind",
    "FilePath",
    "Options",
    "cause_of",
    "check",
    "check_folder",
    "check_writable",
    "fill_scratch",
    "free_name",
    "has_content",
    "hold_lock_file",
    "is_backup",
    "is_device",
    "make_folder",
    "marked",
    "open_log",
    "real",
    "remove",
    "remove_drafts",
    "reporting",
    "scratch_copy",
    "scratch_folder",
    "starting_with",
    "turn_in",
    "was_written",
    "write_bytes",
    "writing",
]
