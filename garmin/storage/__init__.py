"""The one place through which every file is written. Internal.

`guard` holds the rule of what may be replaced. This package knows no file format: each writer hands it a `FileKind`,
which tells whether an existing file is of the writer's own kind, and what data it holds.
"""

from .atomic import cause_of, make_folder, remove, remove_drafts, reporting
from .guard import Options, check, check_folder, check_writable, was_written, write_bytes, writing
from .kinds import BACKUP, MAP, PDF, PNG, RECORDING, SOME_DATA, SVG, FileKind, is_backup, starting_with
from .locks import folder_lock, hold_lock_file
from .log import Appender, open_log
from .names import FilePath, free_name, has_content, is_device, marked, real
from .scratch import fill_scratch, scratch_copy, scratch_folder, spool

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
    "folder_lock",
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
    "spool",
    "starting_with",
    "was_written",
    "write_bytes",
    "writing",
]
