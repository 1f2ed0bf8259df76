"""An upload in the making: what the unit holds, what is to be sent, and the report."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from ..edit.differences import contradicts, differing, label, losses
from ..edit.lines import is_same_line
from ..errors import DataError
from ..messages import Message, Remedy
from ..messages.words import counted
from ..model import KINDS, Collection, Track, Workout
from ..model.collection import NOUNS
from ..protocols.records.assemble import assemble
from ..protocols.records.codec import Codec, Record, Store
from ..protocols.unit.info import UnitInfo
from ..protocols.unit.limits import Limits
from .report import Action, Note, Report, examples
from .text import Alphabet

LIMITS = {"workouts": "workout_limits", "courses": "course_limits"}
"""The kinds that an upload replaces as a whole, each with the transfer that tells its limits."""
SETTINGS = ("almanac", "profile")
"""A unit has one of each, so sending one replaces its own."""
NO_NAME = "(no name)"
DIFFERS = "the unit's differs"
_FITNESS_NAME_LENGTH = 15


@dataclass(frozen=True, kw_only=True)
class Options:
    overwrite: bool = False
    verify: bool = True
    dry_run: bool = False
    max_points: int | None = None
    split: bool = False
    as_course: bool = False
    read_back: bool = False
    call: Literal["put", "restore"] = "put"
    exact: bool = False  # Items go as they were stored, or not at all: nothing is fitted.

    def __post_init__(self) -> None:
        if self.max_points is not None and self.max_points < 2:
            raise DataError("A route or track needs at least 2 points, so max_points cannot be less.")

    def remedy(self, keyword: str, value: bool | tuple[str, ...] | None = True) -> Remedy:
        return Remedy(self.call, keyword, value)

    def most_points_of(self, track: Track) -> int:
        size = len(track.points)
        return min(size, self.max_points or size)


@dataclass
class Item:
    """One waypoint, route, track or the like. The categories are one item, and so is the almanac."""

    kind: str
    name: str
    value: Any  # As the unit will hold it. None if its records cannot be read.
    records: Store = field(default_factory=dict)
    count: int = 1  # How many it stands for in the report.
    may_replace: bool = True  # Not if its name matches that of the unit's own only after cutting.

    @classmethod
    def of(cls, kind: str, records: Store) -> Self:
        values = as_stored(records).items(kind)
        if kind in ("categories", "almanac"):
            return cls(kind, "", values, records, len(values))
        return cls(kind, label(values[0]), values[0], records)


class Plan:
    """All that holds for any unit with limits, however the items reach it."""

    def __init__(self, held: Collection, limits: Limits, encoding: str | None, options: Options) -> None:
        self.held, self.limits, self.encoding, self.options = held, limits, encoding, options
        self.report = Report(dry_run=options.dry_run)
        self.offered: list[Item] = []
        self.items: list[Item] = []  # Those to be sent.
        self.new_route_waypoints = 0  # How many the unit will make of route points.
        self.overwriting = options.remedy("overwrite")
        self._losses: dict[tuple[str, str, str], list[str]] = defaultdict(list)

    def alphabet(self, length: int, punctuation: str | None) -> Alphabet:
        """`punctuation` is what a strict model allows in this kind of text."""
        takes_any_text = self.limits.punctuation is None
        return Alphabet(length, None if takes_any_text else punctuation, self.encoding or self.limits.code_page)

    @property
    def waypoint_names(self) -> Alphabet:
        return self.alphabet(self.limits.name_length, self.limits.punctuation)

    @property
    def titles(self) -> Alphabet:
        """For the names of routes and tracks."""
        return self.alphabet(self.limits.title_length, " -")

    @property
    def fitness_names(self) -> Alphabet:
        """For the names of workouts, steps, courses and zones."""
        return Alphabet(_FITNESS_NAME_LENGTH, None, self.encoding or "ascii")

    @property
    def tracks(self) -> list[Track]:
        """Those to be sent."""
        return [item.value for item in self.items if isinstance(item.value, Track)]

    def add(self, item: Item) -> None:
        self.items.append(item)
        self.report.sent[item.kind] += item.count

    def note(self, kind: str, name: str, action: Action, *detail: str | Remedy) -> None:
        self.report.notes.append(Note(kind, name, action, Message(*detail)))

    def note_name(self, kind: str, given: str, name: str, wanted: str) -> None:
        """`wanted` is the name that would have served if no other item had it."""
        if name != given:
            why = f" ({wanted} is taken)" if name != wanted and given else ""
            self.note(kind, given or NO_NAME, "renamed", f'now "{name}"{why}')

    def note_repeat(self, kind: str, name: str) -> None:
        self.note(kind, name, "kept", "it is in the input twice, and goes to the unit once")

    def note_losses(self, kind: str, name: str, given: Any, sent: Any, noun: str = "") -> None:
        """Count the details that are lost; `finish` tells them once a field. `noun` names a part of the item."""
        for title, fate in losses(given, sent).items():
            if title != "name" or noun:  # An item's own new name has a note already.
                self.count_loss(kind, name, f"{title} {fate}", noun)

    def count_loss(self, kind: str, name: str, loss: str, noun: str = "") -> None:
        self._losses[kind, loss, noun or NOUNS[kind]].append(name)

    def is_twin(self, given: Any, held: Any) -> bool:
        """Whether the unit's route, track or workout is the given one, whatever the two are called."""
        if isinstance(given, Workout):
            return (given.steps, given.sport) == (held.steps, held.sport)
        return is_same_line(given.points, held.points)

    def should_send(self, item: Item, rivals: list[Any]) -> bool:
        """`rivals` are what the unit holds under the item's name or number. The report tells what becomes of them."""
        if not rivals:
            return True
        if item.value in rivals:
            self.report.unchanged[item.kind] += 1
            return False
        rival = rivals[0]
        if self.options.overwrite and item.may_replace:
            self.note(item.kind, label(rival), "replaced", f"{DIFFERS} ({differing(rival, item.value)})")
            return True
        self.keep_rival(item, rival)
        return False

    def keep_rival(self, item: Item, rival: Any) -> None:
        """A file need not state every detail, so only those that it does state can differ."""
        if self.options.exact or contradicts(item.value, rival):
            self.note_difference(item, label(rival), differing(rival, item.value))
        else:
            self.report.unchanged[item.kind] += 1

    def note_difference(self, item: Item, name: str, how: str) -> None:
        """The unit keeps its own version of the item, which has this name."""
        remedy = Message("; ", self.overwriting, " replaces it") if item.may_replace else ""
        self.note(item.kind, name, "kept", f"{DIFFERS} ({how})", remedy)
        if not self.options.exact:
            self.report.unchanged[item.kind] += 1

    def note_if_nothing_goes(self, data: Collection, only: tuple[str, ...]) -> None:
        if data and self.report.complete and not (self.report.sent or self.report.unchanged):
            kind = next(iter((*only, *data.counts())), "activities")
            detail = f"nothing of what was asked for could be sent; the input has {data.summary()}"
            self.note(kind, "", "omitted", detail)

    def finish(self) -> None:
        for (kind, loss, noun), names in self._losses.items():
            self.note(kind, "", "altered", f"{loss} for {counted(len(names), noun)}{examples(names)}")


class RecordPlan(Plan):
    """For a unit that takes records."""

    def __init__(self, info: UnitInfo, codec: Codec, encoding: str | None, options: Options, store: Store) -> None:
        super().__init__(as_stored(store), info.limits, encoding, options)
        self.info, self.codec, self.store = info, codec, store
        self.staying: list[Item] = []  # An upload of courses or workouts replaces them all, so these are sent again.
        self.sent_last: list[Record] = []  # Waypoints that a route or an alarm would overwrite.

    def reported_limits(self, kind: str) -> Any:
        """A fitness unit tells how many workouts and courses it holds."""
        return next((record.value for record in self.store.get(LIMITS[kind], [])), None)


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


def nothing_to_send(kind: str, name: str, points: int) -> Note:
    """For a line without a position. An empty one is no loss."""
    if points:
        return Note(kind, name or NO_NAME, "omitted", "it has no points with a position")
    return Note(kind, name or NO_NAME, "altered", "it has no points, so there is nothing to send")
