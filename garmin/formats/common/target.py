"""Output for the writers: where the bytes go, and the count of what the format could not hold."""

import os
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import BinaryIO, cast

from ...errors import FileError, FormatError
from ...messages.words import counted, listed
from ...storage.atomic import replacing
from .source import Place

_CONTROLS = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")  # They could drive a terminal.


@dataclass
class Target:
    name: str
    title: str  # Of the format.
    stream: BinaryIO
    competitor: str | None = None
    into: Place | None = None
    _left_out: Counter[tuple[str, str]] = field(default_factory=Counter)
    _remarks: list[str] = field(default_factory=list)

    def write_text(self, pieces: Iterable[str]) -> None:
        """Write as UTF-8, a batch at a time, so that a large file is never in memory."""
        remaining = iter(pieces)
        while batch := list(islice(remaining, 1000)):
            text = _CONTROLS.sub("\ufffd", "".join(batch)) if self.stream.isatty() else "".join(batch)
            self.stream.write(text.encode("utf-8", "backslashreplace"))

    def leave_out(self, count: int, noun: str, phrase: str = "{}") -> None:
        """Count what is dropped: `leave_out(3, "lap")`, or `leave_out(3, "track point", "{} without a time")`."""
        if count:
            self._left_out[noun, phrase] += count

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
        losses = [f"Left out, as {self.title} cannot hold them: {self._losses()}."] if self._left_out else []
        return losses + self._remarks

    def _losses(self) -> str:
        groups: dict[tuple[str, str], list[str]] = {}
        for (noun, phrase), count in self._left_out.items():
            # "The times of 2 waypoints and 3 track points" is said once.
            groups.setdefault((phrase, "" if phrase.endswith(" {}") else noun), []).append(counted(count, noun))
        phrases = [phrase.format(listed(counts)) for (phrase, _), counts in groups.items()]
        return listed(phrases) if len(phrases) == 2 else "; ".join(phrases)


@contextmanager
def open_output(place: Place) -> Iterator[BinaryIO]:
    """A file is replaced only if the block succeeds, and is packed if its name ends in .gz."""
    with ExitStack() as stack:
        if not isinstance(place, str | os.PathLike):
            yield place
        elif place == "-":
            yield stack.enter_context(_standard_output())
        elif os.fspath(place).lower().endswith(".gz"):
            import gzip

            packer = gzip.GzipFile("", "wb", 6, stack.enter_context(replacing(place)), mtime=0)
            yield cast(BinaryIO, stack.enter_context(packer))
        else:
            yield stack.enter_context(replacing(place))


@contextmanager
def _standard_output() -> Iterator[BinaryIO]:
    try:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    except BrokenPipeError:  # The reader has seen enough, as `head` does.
        raise
    except OSError as error:
        raise FileError(f"Cannot write to standard output: {error.strerror or error}.") from error
