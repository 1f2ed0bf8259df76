"""From an archive and what the unit holds now to the plan of a restore. No I/O."""

from dataclasses import dataclass, replace

from ..errors import DataError
from ..messages.words import counted
from ..model import KINDS, Collection
from ..model.collection import NOUNS
from ..protocols.assemble import faults_in
from ..protocols.download import check_kinds
from ..protocols.records import Codec, Store, grouped
from ..protocols.session import Session
from ..protocols.transfers import PARTS, TRANSFERS
from ..protocols.unit import obstacle, require
from ..upload import planner
from ..upload.plan import Options, Plan, as_stored
from . import verbatim
from .archive import HEADERS, Archive
from .history import is_blank
from .verbatim.items import own_lists

_USABLE_IN_PART = ("waypoints", "proximity", "routes", "tracks")


@dataclass(frozen=True, kw_only=True)
class RestoreOptions:
    only: tuple[str, ...] = ()
    almanac: bool = False
    maps: bool = False
    overwrite: bool = False
    dry_run: bool = False

    def __post_init__(self) -> None:
        check_kinds(tuple(kind for kind in self.only if kind != "icons"))

    def include(self, kind: str) -> bool:
        return kind in self.only or (self.almanac if kind == "almanac" else not self.only)

    def replaces(self, kind: str, unit: Archive) -> bool:
        """Every unit has a profile and icons. They are its owner's, unless it has just been reset."""
        return self.overwrite or kind in self.only or is_blank(unit)

    def check(self, session: Session) -> None:
        for kind in self.only:
            if kind != "icons":
                require(session.info, kind, upload=True)


def make_plan(session: Session, archive: Archive, unit: Archive, options: RestoreOptions) -> tuple[Plan, bool]:
    """Also tells whether the stored records go unchanged. `unit` is a backup of the unit as it is now."""
    upload_options = Options(overwrite=options.overwrite, dry_run=options.dry_run)
    plan = Plan(session.info, session.codec, session.settings.encoding, upload_options, unit._store(session.codec))
    plan.report.dry_run = options.dry_run
    data = archive._data()
    kinds = [kind for kind in archive._kinds if options.include(kind)]
    _note_gaps(plan, archive, options)
    kinds = [kind for kind in kinds if _is_usable(plan, archive, kind, data)]
    if "profile" in kinds and plan.held.profile not in (None, data.profile) and not options.replaces("profile", unit):
        plan.note("profile", "", "kept", "the unit keeps its own; --only profile or --overwrite replaces it")
        kinds.remove("profile")
    if not _takes_records(plan, archive, kinds, data):
        _convert(plan, archive, data.only(kinds), options)
        return plan, False
    for kind in [kind for kind in kinds if obstacle(plan.info, kind, upload=True)]:
        kinds.remove(kind)
        if count := sum(map(bool, data.items(kind))):
            detail = f"{counted(count, NOUNS[kind])} left out. {obstacle(plan.info, kind, upload=True)}"
            plan.note(kind, "", "altered" if kind == "categories" else "omitted", detail)
    verbatim.fill(plan, _whole_items(archive, session.codec, kinds), kinds)
    return plan, True


def _note_gaps(plan: Plan, archive: Archive, options: RestoreOptions) -> None:
    for kind in (kind for kind in KINDS if options.include(kind) and kind in archive.info.uploads):
        if archive.gaps.keys() & own_lists(kind):
            plan.note(kind, "", "omitted", "the backup is partial, and lacks some or all of them")


def _is_usable(plan: Plan, archive: Archive, kind: str, data: Collection) -> bool:
    """What a unit recorded and no unit of its sort takes back is left out, and so is half a course."""
    if kind not in archive.info.uploads and (kind != "tracks" or kind not in plan.info.uploads):
        if count := len(data.items(kind)):
            plan.note(kind, "", "altered", f"{counted(count, NOUNS[kind])} left out: the unit cannot receive them")
        return False
    return kind in _USABLE_IN_PART or not archive.gaps.keys() & own_lists(kind)


def _takes_records(plan: Plan, archive: Archive, kinds: list[str], data: Collection) -> bool:
    """Another model with the same data types takes them too, unless it would cut them short."""
    ours, theirs = archive.info.capabilities.bindings, plan.info.capabilities.bindings
    shared = [name for kind in kinds for name in own_lists(kind) if name in ours and name in theirs]
    if any(ours[name] != theirs[name] for name in shared):
        return False
    if archive.info.product_id == plan.info.product_id:
        return True
    if any(data.items(kind) and kind not in plan.info.uploads for kind in {"routes", "tracks", "courses"} & {*kinds}):
        return False  # A line can go as another kind.
    return _fits(plan, as_stored(_whole_items(archive, plan.codec, kinds)).only(kinds))


def _fits(plan: Plan, data: Collection) -> bool:
    """Whether an upload to an empty unit would have to change no name and lose nothing but track times."""
    trial = Plan(plan.info, plan.codec, plan.encoding, Options(), {name: [] for name in plan.store})
    try:
        planner.fill(trial, data.only(kind for kind in data.counts() if kind in plan.info.uploads))
    except DataError:
        return False
    return all((note.kind, note.action) == ("tracks", "altered") for note in trial.report.notes)


def _convert(plan: Plan, archive: Archive, data: Collection, options: RestoreOptions) -> None:
    if faults := faults_in(plan.store):
        raise DataError(f"Nothing was sent, because what the unit holds could not all be read. {faults[0]}")
    stored = archive._store(archive._codec)
    for kind in (kind for kind in archive.info.uploads if options.include(kind)):
        verbatim.note_damage(plan, stored, kind)
    # That the almanac and the profile are to be replaced is settled already.
    only = tuple(kind for kind in options.only if kind in KINDS)
    only += ("almanac",) * bool(only and options.almanac and "almanac" in plan.info.uploads)
    chosen, notes = planner.select(data, plan.info, only, replace(plan.options, overwrite=True))
    plan.report.notes += notes
    planner.fill(plan, chosen)


def _whole_items(archive: Archive, codec: Codec, kinds: list[str]) -> Store:
    """The records of these kinds, without the route in which a partial backup broke off."""
    names = [name for name in TRANSFERS if name in archive._packets and any(name in PARTS[kind] for kind in kinds)]
    store = {name: archive._records(name, codec) for name in names if name in codec.bindings}
    if "routes" in store and "routes" in archive.gaps:
        store["routes"] = [record for route in grouped(store["routes"], HEADERS["routes"])[:-1] for record in route]
    return store
