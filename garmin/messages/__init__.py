"""What the library tells its user: sentences, the remedies in them, and the errors that even the model raises."""

from .message import Message, Remedy

__all__ = ["Message", "Remedy"]
