"""The result of one step of an examination."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """Whether one step of an examination passed, and what it showed."""

    step: str
    passed: bool
    detail: str  # After a failure, the remedy too.
