"""The keywords of `put` and its kin."""

from collections.abc import Iterable
from typing import TypedDict

from ..model import Collection, Course, Route, Track
from ..protocols.session import Progress


class PutOptions(TypedDict, total=False):
    overwrite: bool
    verify: bool
    dry_run: bool
    max_points: int | None
    split: bool
    as_course: bool
    read_back: bool
    progress: Progress | None


def by_kind(lines: Iterable[Course | Route | Track]) -> Collection:
    given = list(lines)
    return Collection(
        routes=[line for line in given if isinstance(line, Route)],
        tracks=[line for line in given if isinstance(line, Track)],
        courses=[line for line in given if isinstance(line, Course)],
    )
