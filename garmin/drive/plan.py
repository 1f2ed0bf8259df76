"""An upload to a drive in the making. A drive only ever gains files, so nothing on it is replaced."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import Any, NamedTuple
from zlib import crc32

from ..edit.grid import Points
from ..model import Collection, Route, Track
from ..upload.fitting.held_places import NEARBY
from ..upload.plan import DIFFERS, Item, Options, Plan
from ..upload.text import Alphabet
from .info import DriveInfo, DriveLimits
from .layout import Input, Layout
from .volume import inner_path

NEVER_CHANGED = "no file on the unit is ever changed, so delete it there"


class NewFile(NamedTuple):
    """A file to be added, which may be too large to hold in memory."""

    path: PurePosixPath  # It gets a number if another file has the name.
    size: int
    chunks: Callable[[], Iterable[bytes]]

    @classmethod
    def of(cls, path: PurePosixPath, content: bytes) -> "NewFile":
        return cls(path, len(content), lambda: [content])


@dataclass(frozen=True)
class _UnicodeAlphabet(Alphabet):
    """Its length counts letters and not bytes, since files are in UTF-8."""

    def cut(self, text: str, length: int) -> str:
        return text[:length].rstrip()


class DrivePlan(Plan):
    limits: DriveLimits

    def __init__(
        self, info: DriveInfo, layout: Layout, held: Collection, counts: Counter[str], options: Options
    ) -> None:
        """`held` includes what waits for the unit's next start. `counts` is the room used, by limit."""
        super().__init__(held, info.limits, None, replace(options, overwrite=False))
        self.info, self.layout = info, layout
        self.copies: list[NewFile] = []  # Of an archive's files.
        self.files: list[NewFile] = []  # With the items.
        self.was_to_overwrite = options.overwrite
        self.held_names = {(kind, item.name.upper()) for kind in held.counts() for item in held.items(kind)}
        self._counts = counts

    def alphabet(self, length: int, punctuation: str | None) -> Alphabet:
        return _UnicodeAlphabet(length, None, self.limits.code_page)

    def is_twin(self, given: Any, held: Any) -> bool:
        is_near = isinstance(given, Route | Track) and _is_near(given.points, held.points)
        return is_near or super().is_twin(given, held)

    def claim_room(self, limit: str, kind: str, name: str) -> bool:
        """Whether one more fits under one of the model's limits. If not, the report says so."""
        fits = self.claim_all(Counter([limit]))
        if not fits:
            most = getattr(self.limits, limit)
            self.note(kind, name, "omitted", f"the unit holds at most {most} {limit}. Delete some there")
        return fits

    def claim_all(self, needs: Counter[str]) -> bool:
        """Take the room for all of these, by the names of the limits, or else for none."""
        for name, need in needs.items():
            most = getattr(self.limits, name, None)
            if need > 0 and most is not None and self._counts[name] + need > most:
                return False
        self._counts += needs
        return True

    def note_name(self, kind: str, given: str, name: str, wanted: str) -> None:
        super().note_name(kind, given, name, wanted)
        if self.was_to_overwrite and given and name != wanted and (kind, wanted.upper()) in self.held_names:
            self.note(kind, wanted, "kept", f"it is not replaced: {NEVER_CHANGED}")

    def note_difference(self, item: Item, name: str, how: str) -> None:
        """That is a shortfall if the item was to replace the unit's own."""
        if self.was_to_overwrite:
            self.note(item.kind, name, "omitted", f"{DIFFERS} ({how}); {NEVER_CHANGED} and send it again")
        else:
            super().note_difference(replace(item, may_replace=False), name, how)

    def add_file(self, place: Input, content: bytes) -> None:
        """The name has eight letters of ASCII, which every unit takes."""
        own = f"GL{crc32(content) % 16**6:06X}"
        stem = place.base_name.replace("*", own)
        path = inner_path(f"{stem}.{place.format}")
        self.files.append(NewFile.of(place.folder / (path.name if path else f"{own}.{place.format}"), content))


def _is_near(given: Points, held: Points) -> bool:
    """A unit that writes a file anew spells the positions with its own number of digits."""
    pairs = zip((point.position for point in given), (point.position for point in held), strict=True)
    return len(given) == len(held) and all(one and other and one.distance_to(other) < NEARBY for one, other in pairs)
