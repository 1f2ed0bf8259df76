"""Every error that the library raises on purpose. A message says what failed, the likely cause and what to do."""

from typing import Self

from .messages.base_errors import DataError, GarminError
from .model import Collection

__all__ = [
    "ArchiveError",
    "DataError",
    "FileError",
    "FormatError",
    "GarminError",
    "LinkError",
    "MissingDependencyError",
    "NmeaModeError",
    "NoAnswerError",
    "PortBusyError",
    "PortError",
    "PortNotFoundError",
    "PortPermissionError",
    "TransferError",
    "TransferInterrupted",
    "UnsupportedError",
    "UploadError",
]


class FileError(GarminError):
    """A file cannot be read or written."""


class FormatError(FileError):
    """A file is not what its format demands, or the format cannot hold the data."""


class ArchiveError(FileError):
    """A backup is damaged, too large, or from a newer release."""


class MissingDependencyError(GarminError):
    """An optional package or system library is not installed."""

    @classmethod
    def of_extra(cls, extra: str, purpose: str, cause: ImportError) -> Self:
        """Return the error that tells how to install this extra."""
        return cls(
            f'{purpose} needs the extra "{extra}" ({cause}). '
            f'In your copy of garmin-link, run pip install ".[{extra}]". '
            "If you installed it with pipx or uv, docs/installing.md shows how instead."
        )


class PortError(GarminError):
    """A port cannot be opened or has stopped working."""


class PortNotFoundError(PortError):
    """The port does not exist, or no single unit was found."""


class PortBusyError(PortError):
    """Another program holds the port."""


class PortPermissionError(PortError):
    """This user may not open the port."""


class LinkError(GarminError):
    """The conversation with the unit broke down."""


class NoAnswerError(LinkError):
    """The unit did not answer in time."""


class NmeaModeError(NoAnswerError):
    """The unit prints NMEA text instead of speaking Garmin's protocol."""


class UnsupportedError(GarminError):
    """The unit, or the way it is connected, lacks the feature."""


class TransferError(LinkError):
    """A transfer stopped midway. After a download, `partial` holds what had arrived."""

    def __init__(self, message: str, partial: Collection | None = None) -> None:
        super().__init__(message)
        self.partial = partial


class UploadError(TransferError):
    """An upload stopped midway, so the unit may hold part of it.

    Courses and workouts are replaced as a whole; for those, `partial` holds what the unit had before.
    """


class TransferInterrupted(KeyboardInterrupt):
    """Ctrl-C stopped a transfer. `partial` is as in TransferError and UploadError."""

    def __init__(self, partial: Collection) -> None:
        super().__init__()
        self.partial = partial
