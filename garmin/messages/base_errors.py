"""The errors that the model raises. Those in `garmin.errors` may carry a part of the model, so they come after it."""

from .message import Message, Remedy


class GarminError(Exception):
    """The base of all errors of this library."""

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        """The arguments that the message suggests."""
        return Message(self).remedies


class DataError(GarminError):
    """A value is out of range, or a record does not match its type."""
