"""Telling a backup from other files, without loading the code that reads one."""

from ...storage import BACKUP
from .source import Source


def is_archive(source: Source) -> bool:
    return bool(BACKUP.survey(source.stream))
