"""Output for the writers: where the bytes go, and the count of what the format could not hold."""

import os
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import BinaryIO, Unpack, cast

from ... import storage
from ...errors import FormatError
from ...messages.words import counted, listed
from .source import Place

_CONTROLS = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")  # They could drive a terminal.
_DETAILS = ("break", "empty segment", "value")  # Nouns for what is only a detail of an item.


@dataclass
class Target:
    name: str
    title: str  # Of the format.
    stream: BinaryIO
    competitor: str | None = None
    into: Place | None = None
    crs: str | None = None  # What to project the positions to.
    path: Path | None = None  # None for standard output and streams.
    # By suffix, the files of the same stem that are replaced together with this one. None removes a stale index.
    sidecars: dict[str, bytes | None] = field(default_factory=dict)
    items_left_out: int = 0  # Whole items and points, as opposed to their details.
    _left_out: Counter[tuple[str, str]] = field(default_factory=Counter)
    _remarks: list[str] = field(default_factory=list)

    def write_text(self, pieces: Iterable[str]) -> None:
        """Write as UTF-8, a batch at a time, so that a large file is never in memory."""
        remaining = iter(pieces)
        while batch := list(islice(remaining, 1000)):
            text = "".join(batch)
            if self.stream.isatty():
                text = _CONTROLS.sub("\ufffd", text)
            self.stream.write(text.encode("utf-8", "backslashreplace"))

    def leave_out(self, count: int, noun: str, phrase: str = "{}") -> None:
        """Count what is dropped: `leave_out(3, "lap")`, or `leave_out(3, "track point", "{} without a time")`."""
        if count:
            self._left_out[noun, phrase] += count
        if phrase.startswith("{}") and noun not in _DETAILS:
            self.items_left_out += count

    def notice(self, sentence: str) -> None:
        """Tell the user of anything else that the format made necessary."""
        self._remarks.append(sentence)

    def nothing_fits(self) -> FormatError:
        return FormatError(
            f"Nothing was written to {self.name}: {self.title} cannot hold {self._losses() or 'any of this'}. "
            "Choose another format; json holds everything."
        )

    @property
    def notices(self) -> list[str]:
        """What was left out comes first."""
        losses = [f"Left out, as {self.title} cannot hold them: {self._losses()}."] if self._left_out else []
        return losses + self._remarks

    def _losses(self) -> str:
        groups: dict[tuple[str, str], list[str]] = {}
        for (noun, phrase), count in self._left_out.items():
            # "The times of 2 waypoints and 3 track points" is said once.
            groups.setdefault((phrase, "" if phrase.endswith(" {}") else noun), []).append(counted(count, noun))
        phrases = [phrase.format(listed(counts)) for (phrase, _), counts in groups.items()]
        return listed(phrases) if len(phrases) == 2 else "; ".join(phrases)


def path_of(place: Place) -> Path | None:
    """None for standard output and streams."""
    return Path(place) if isinstance(place, str | os.PathLike) and place != "-" else None


def check_output(place: Place, kind: storage.FileKind) -> None:
    """Fail now, before long work, if `open_output` would refuse after it."""
    if path := path_of(place):
        storage.check(path, kind)


@contextmanager
def open_output(place: Place, kind: storage.FileKind, **options: Unpack[storage.Options]) -> Iterator[BinaryIO]:
    """As `storage.writing`, but also for "-" and streams. A file is packed if its name ends in .gz."""
    if not isinstance(place, str | os.PathLike):
        yield place
    elif place == "-":
        with storage.reporting("write to standard output"):
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
    elif os.fspath(place).lower().endswith(".gz"):
        import gzip

        with storage.writing(place, kind, **options) as file, gzip.GzipFile("", "wb", 6, file, mtime=0) as packer:
            yield cast(BinaryIO, packer)
    else:
        with storage.writing(place, kind, **options) as file:
            yield file
