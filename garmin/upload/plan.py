"""An upload in the making: what the unit holds, what is to be sent, and the report."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from ..errors import DataError
from ..messages.words import counted, listed
from ..model import KINDS, Collection
from ..model.collection import NOUNS
from ..protocols.assemble import assemble
from ..protocols.records import Codec, Record, Store
from ..protocols.unit import UnitInfo
from .comparing import Fault, differences
from .report import Action, Note, Report
from .text import Alphabet

_EXAMPLES = 3


@dataclass(frozen=True, kw_only=True)
class Options:
    overwrite: bool = False
    verify: bool = True
    dry_run: bool = False
    max_points: int | None = None
    split: bool = False
    as_course: bool = False

    def __post_init__(self) -> None:
        if self.max_points is not None and self.max_points < 2:
            raise DataError("A route or track needs at least 2 points, so max_points cannot be less.")


Check = Callable[[Collection], Fault | None]
"""Looks for an item in what the unit holds afterwards, and says what is wrong with it."""


@dataclass
class Item:
    """One waypoint, route, track or the like."""

    kind: str
    name: str
    records: Store
    check: Check
    can_repeat: bool = True  # Sending it again replaces it.


@dataclass
class Plan:
    info: UnitInfo
    codec: Codec
    encoding: str | None
    options: Options
    store: Store  # What the unit holds.
    report: Report = field(default_factory=Report)
    items: list[Item] = field(default_factory=list)
    # An upload of courses or workouts replaces them all, so those that stay are sent again.
    staying: dict[str, list[Record]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.limits = self.info.limits
        self.held = as_stored(self.store)
        self._losses: dict[tuple[str, str, str], list[str]] = defaultdict(list)

    def alphabet(self, length: int, punctuation: str | None) -> Alphabet:
        """`punctuation` is what a strict model allows in this kind of text."""
        any_text = self.limits.punctuation is None
        return Alphabet(length, None if any_text else punctuation, self.encoding or self.limits.code_page)

    def add(self, item: Item) -> None:
        self.items.append(item)
        self.report.sent[item.kind] += 1

    def note(self, kind: str, name: str, action: Action, detail: str) -> None:
        self.report.notes.append(Note(kind, name, action, detail))

    def note_name(self, kind: str, given: str, name: str, wanted: str) -> None:
        """`wanted` is the name that would have served if no other item had it."""
        if name != given:
            why = f" ({wanted} is taken)" if name != wanted and given else ""
            self.note(kind, given or "(no name)", "renamed", f'now "{name}"{why}')

    def note_losses(self, kind: str, name: str, given: Any, sent: Any, noun: str = "") -> None:
        """Losses of detail are many and alike, so they are counted, and told once a field."""
        for title, fate in differences(given, sent).items():
            if title != "name" or noun:
                self.count_loss(kind, name, f"{title} {fate}", noun)

    def count_loss(self, kind: str, name: str, loss: str, noun: str = "") -> None:
        self._losses[kind, loss, noun or NOUNS[kind]].append(name)

    def finish(self) -> None:
        for (kind, loss, noun), names in self._losses.items():
            self.note(kind, "", "altered", f"{loss} for {counted(len(names), noun)}{_some(names)}")


def as_stored(store: Store) -> Collection:
    """The records as they are: no rollover correction, and categories by slot."""
    kinds = [kind for kind in KINDS if kind in store and kind != "categories"]
    data = assemble({name: records for name, records in store.items() if name != "categories"}, kinds)
    data.categories = assemble(store, ["categories"]).categories
    return data


@contextmanager
def concerning(kind: str, name: str) -> Iterator[None]:
    """Say which item a bad value belongs to."""
    try:
        yield
    except DataError as error:
        raise DataError(f'Nothing was sent: in the {NOUNS[kind]} "{name}", {error}.') from error


def _some(names: Iterable[str]) -> str:
    distinct = [name for name in dict.fromkeys(names) if name]
    shown = distinct if len(distinct) <= _EXAMPLES + 1 else [*distinct[:_EXAMPLES], f"{len(distinct) - _EXAMPLES} more"]
    return f" ({listed(shown)})" if shown else ""
