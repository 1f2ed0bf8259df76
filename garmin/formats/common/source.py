"""Input for the readers: opened, unpacked, kept within limits, and named in every error."""

import io
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import IO, Any, BinaryIO, Literal, TypeAlias

from ...errors import FileError
from ...storage import cause_of, is_backup
from .decoding import choose_charset, decode
from .faults import Faults
from .text import charsets

Place: TypeAlias = str | os.PathLike[str] | BinaryIO
"""A path, "-" for standard input or output, or a binary stream."""

DateOrder: TypeAlias = Literal["dmy", "mdy", "ymd"]

MAX_SIZE = 2**30  # Of a file, and of what it unpacks to.
MAX_PACKING_RATIO = 200  # Real files reach about 30.
SMALL_SIZE = 2**24  # Up to here, any ratio is harmless.
CHUNK_SIZE = 2**16


@dataclass
class Allowance:
    """How much an input may unpack to, with all the archives within it."""

    owner: Faults
    limit: int
    used: int = 0

    @classmethod
    def of(cls, source: "Source") -> "Allowance":
        return cls(source, min(MAX_SIZE, max(SMALL_SIZE, MAX_PACKING_RATIO * source.size)))

    @property
    def is_spent(self) -> bool:
        return self.used > self.limit

    def copy(self, chunks: Iterable[bytes], stream: BinaryIO) -> None:
        for chunk in chunks:
            self.used += stream.write(chunk)
            if self.is_spent:
                raise self.owner.error(f"it unpacks to more than the limit of {self.limit // 2**20} MiB")


@dataclass
class Source(Faults):
    stream: BinaryIO  # Unpacked and seekable.
    encoding: str | None = None
    date_order: DateOrder | None = None
    competitor: str | None = None
    crs: str | None = None  # What the positions are in, if the file does not say.
    path: Path | None = None  # Of a file on disk, which may have others beside it.
    compact: bool = False  # Whether extras may be read-only mappings, which take less memory than dicts.
    archive: "Source | None" = None  # That this one was unpacked from.
    sidecars: dict[str, bytes] = field(default_factory=dict, init=False)  # By suffix, for a file in an archive.
    is_rewritten: bool = field(default=False, init=False)
    only_cut_off: bool = field(default=False, init=False)  # Recovery has found all of it whole but the end.

    def data(self) -> bytes:
        self.stream.seek(0)
        return self.stream.read()

    def chunks(self) -> Iterator[bytes]:
        self.stream.seek(0)
        return iter(partial(self.stream.read, CHUNK_SIZE), b"")

    def head(self) -> str:
        """The start, decoded well enough to tell the format. A binary file gives one character for each byte."""
        start = next(self.chunks(), b"")
        return start.decode(charsets.marked(start) or "latin-1", "replace")

    def header(self, layout: Any, title: str) -> Any:
        """The start of a binary file, by its declaration in construct. The stream then stands behind it."""
        from construct import ConstructError

        self.stream.seek(0)
        try:
            return layout.parse_stream(self.stream)
        except ConstructError as error:
            raise self.error(f"this is not {title}, or its header is cut off") from error

    def text(self) -> str:
        """All the text, without a byte-order mark and with line ends as they are."""
        return "".join(self.text_chunks())

    def text_chunks(self) -> Iterator[str]:
        yield from decode(self.charset, self.chunks(), self)

    def rewrite(self, text: str) -> None:
        """Go on with this text, which is the file's own after repairs."""
        self.stream = io.BytesIO(text.encode(errors="replace"))
        self.charset, self.is_rewritten = "utf-8", True

    @cached_property
    def charset(self) -> str:
        return choose_charset(self.chunks, self.encoding, self)

    def charset_of(self, texts: Iterable[bytes]) -> str:
        """The code page of the texts in a binary file: the user's, or a guess with a notice."""
        joined = b"\n".join(texts)
        if joined.isascii():
            return "utf-8"
        with self.member(self.name, io.BytesIO(joined)) as member:
            return member.charset

    def decoder_for(self, texts: Iterable[str]) -> Callable[[str], str]:
        """For texts that were read as Latin-1: a function that reads each again, in the code page that they show."""
        charset = self.charset_of(text.encode("latin-1") for text in texts)
        return lambda text: text.encode("latin-1").decode(charset, "replace")

    def beside(self, suffix: str) -> bytes | None:
        """The content of the file that differs only in its suffix, in either case. A stream has none."""
        if not self.path:
            return self.sidecars.get(suffix)
        for path in map(self.path.with_suffix, (suffix, suffix.upper())):
            if path.is_file():
                if path.stat().st_size > MAX_SIZE:
                    raise self.error(f"{path.name} is larger than the limit of {MAX_SIZE // 2**20} MiB")
                return path.read_bytes()
        return None

    @contextmanager
    def member(self, name: str, stream: BinaryIO) -> Iterator["Source"]:
        """A file within this one, or made from it, to be read with the same options."""
        with replace(self, name=name, stream=stream, path=None, archive=self).opened() as member:
            yield member

    @contextmanager
    def opened(self) -> Iterator["Source"]:
        """Unpack and check it, and at the end sum up the notices that were only counted."""
        try:
            self._prepare()
            yield self
        except MemoryError:
            raise FileError(f"There is not enough memory to read {self.name}.") from None
        self.notices.sum_up()

    @cached_property
    def allowance(self) -> Allowance:
        return self.archive.allowance if self.archive else Allowance.of(self)

    def unpacked(self, content: IO[bytes] | io.BufferedIOBase) -> BinaryIO:
        """What this source unpacks to, given the stream that unpacks it."""
        copy = io.BytesIO()
        try:
            self.allowance.copy(chunks_of(content), copy)
        except (OSError, EOFError, zlib.error) as error:
            self.damaged(f"cannot unpack it ({error})")
            return io.BytesIO(_without_half_a_line(copy.getvalue()))
        copy.seek(0)
        return copy

    @property
    def size(self) -> int:
        position, size = self.stream.tell(), self.stream.seek(0, os.SEEK_END)
        self.stream.seek(position)
        return size

    @property
    def is_backup(self) -> bool:
        return is_backup(self.stream)

    def _prepare(self) -> None:
        if not self.stream.seekable() or self.stream.tell() or not self.size:  # A pipe or a device.
            pipe, self.stream = self.stream, io.BytesIO()
            for chunk in chunks_of(pipe):
                self.stream.write(chunk)
                if self.stream.tell() > MAX_SIZE:
                    break
        if self.size > MAX_SIZE and not (self.path and self.is_backup):  # A backup has limits of its own.
            raise self.error(f"it is larger than the limit of {MAX_SIZE // 2**20} MiB")
        if next(self.chunks(), b"").startswith(b"\x1f\x8b"):
            import gzip

            self.stream.seek(0)
            self.stream = self.unpacked(gzip.GzipFile(fileobj=self.stream, mode="rb"))
        if self.size < CHUNK_SIZE and not self.head().strip():
            raise self.error("the file is empty")


def chunks_of(content: IO[bytes] | io.BufferedIOBase) -> Iterator[bytes]:
    read = getattr(content, "read1", content.read)  # `read` would lose what it has when it meets damage.
    return iter(partial(read, CHUNK_SIZE), b"")


def _without_half_a_line(data: bytes) -> bytes:
    """In a table, half a number looks whole. XML, JSON and binary files show for themselves where they end."""
    if re.match(rb"\W*[<{\[]", data) or (b"\0" in data and not charsets.marked(data)):
        return data
    return data[: data.rfind(b"\n") + 1]


def name_of(place: Place, standard: str) -> str:
    """What messages call it. `standard` is the name for "-"."""
    if isinstance(place, str | os.PathLike):
        return standard if place == "-" else os.fspath(place)
    name = getattr(place, "name", None)
    return name if isinstance(name, str) else "the stream"


@contextmanager
def open_source(place: Place, **options: Any) -> Iterator[Source]:
    """The options are those of `garmin.read`."""
    name = name_of(place, "standard input")
    try:
        with ExitStack() as stack:
            if not isinstance(place, str | os.PathLike):
                source = Source(name, place, **options)
            elif place == "-":
                source = Source(name, sys.stdin.buffer, **options)
            else:
                source = Source(name, stack.enter_context(Path(place).open("rb")), path=Path(place), **options)
            yield stack.enter_context(source.opened())
    except OSError as error:
        raise FileError(f"Cannot read {name}: {cause_of(error)}.") from error
