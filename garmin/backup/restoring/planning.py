"""From an archive and what the unit holds now to the plan of a restore. No I/O."""

from dataclasses import dataclass, replace

from ...errors import DataError
from ...messages.words import counted
from ...model import Collection
from ...model.collection import NOUNS
from ...protocols.download import check_kinds
from ...protocols.records.codec import Codec, Store, grouped
from ...protocols.unit.info import UnitInfo
from ...protocols.unit.transfers import transfers_for
from ...upload.fitting import fit_and_plan
from ...upload.plan import Options, Plan, RecordPlan, as_stored
from ...upload.planner import plan_stored
from ...upload.sendable import left_out, own_is_kept, sendable_part
from ...upload.stored import note_damage, own_lists, require_readable
from ..archive.files import DriveArchive
from ..archive.records import HEADERS, Archive
from ..history import is_blank

_USABLE_IN_PART = ("waypoints", "proximity", "routes", "tracks")


@dataclass(frozen=True, kw_only=True)
class RestoreOptions:
    only: tuple[str, ...] = ()
    almanac: bool = False
    maps: bool = False
    overwrite: bool = False
    dry_run: bool = False

    def __post_init__(self) -> None:
        check_kinds(self.only_data)

    @property
    def only_data(self) -> tuple[str, ...]:
        """`only` without the icons."""
        return tuple(kind for kind in self.only if kind != "icons")

    def for_upload(self) -> Options:
        return Options(overwrite=self.overwrite, dry_run=self.dry_run, call="restore")

    def include(self, kind: str) -> bool:
        return kind in self.only or (self.almanac if kind == "almanac" else not self.only)

    def replaces(self, kind: str, unit: Archive) -> bool:
        """Every unit has a profile and icons. They are its owner's, unless it has just been reset."""
        return self.overwrite or kind in self.only or is_blank(unit)


def make_plan(archive: Archive, unit: Archive, options: RestoreOptions, store: Store | None = None) -> RecordPlan:
    """`unit` is a backup of the unit as it is now. `store` stands in for its records."""
    codec, encoding = unit.contents.codec, unit.contents.manifest.encoding
    plan = RecordPlan(unit.info, codec, encoding, options.for_upload(), store or unit.contents.store())
    data = archive.contents.data()
    note_gaps(plan, archive, options)
    if isinstance(archive, DriveArchive):
        for path in archive.files.inventory.damaged:
            plan.note("files", "", "omitted", f"{path} is damaged. The archive keeps it")
        _convert(plan, archive, usable_data(plan, archive, plan.info, data, options), options)
        return plan
    included = [kind for kind in archive.contents.kinds if options.include(kind)]
    kinds = [kind for kind in included if _is_usable(plan, archive, plan.info, kind, data)]
    if "profile" in kinds and plan.held.profile not in (None, data.profile) and not options.replaces("profile", unit):
        plan.report.notes.append(own_is_kept("profile", plan.options))
        kinds.remove("profile")
    if not _takes_records(plan, archive, kinds, data):
        _convert(plan, archive, data.only(kinds), options)
        return plan
    plan.options = replace(plan.options, exact=True)
    for kind, count in data.counts().items():
        if kind in kinds and (reason := plan.info.obstacle(kind, upload=True)):
            plan.report.notes.append(left_out(kind, count, reason))
    kinds = [kind for kind in kinds if kind in plan.info.uploads]
    plan_stored(plan, _whole_items(archive, codec, kinds), kinds)
    return plan


def is_same_model(one: Archive, other: Archive) -> bool:
    def model(info: UnitInfo) -> object:
        return info.transport, info.product_id or info.model

    return model(one.info) == model(other.info)


def note_gaps(plan: Plan, archive: Archive, options: RestoreOptions) -> None:
    if "files" in archive.gaps:
        plan.note("files", "", "omitted", "the backup is partial, and lacks some of them")
    for kind in archive.info.uploads:
        if options.include(kind) and archive.gaps.keys() & own_lists(kind):
            plan.note(kind, "", "omitted", "the backup is partial, and lacks some or all of them")


def note_damaged_records(plan: Plan, archive: Archive, options: RestoreOptions) -> None:
    stored = archive.contents.store()
    for kind in filter(options.include, archive.info.uploads):
        note_damage(plan, stored, kind)


def usable_data(plan: Plan, archive: Archive, unit: UnitInfo, data: Collection, options: RestoreOptions) -> Collection:
    """What is to be converted, where the archive or the unit is a drive."""
    data = data.only(kind for kind in data.counts() if options.include(kind))
    if "routes" in archive.gaps:  # The backup broke off in the last one.
        data.routes = data.routes[:-1]
    return data.only(kind for kind in data.counts() if _is_usable(plan, archive, unit, kind, data))


def _is_usable(plan: Plan, archive: Archive, unit: UnitInfo, kind: str, data: Collection) -> bool:
    """What a unit recorded and no unit of its sort takes back is left out, and so is half a course."""
    takes_back = kind != "activities" if isinstance(archive, DriveArchive) else kind in archive.info.uploads
    if not takes_back and (kind != "tracks" or kind not in unit.uploads):
        if count := len(data.items(kind)):
            plan.note(kind, "", "altered", f"{counted(count, NOUNS[kind])} left out: the unit cannot receive them")
        return False
    return kind in _USABLE_IN_PART or not archive.gaps.keys() & own_lists(kind)


def _takes_records(plan: RecordPlan, archive: Archive, kinds: list[str], data: Collection) -> bool:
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


def _fits(plan: RecordPlan, data: Collection) -> bool:
    """Whether an upload to an empty unit would have to change no name and lose nothing but track times."""
    trial = RecordPlan(plan.info, plan.codec, plan.encoding, Options(), {name: [] for name in plan.store})
    try:
        fit_and_plan(trial, data.only(kind for kind in data.counts() if kind in plan.info.uploads))
    except DataError:
        return False
    harmless = (("tracks", "altered"), ("routes", "converted"))
    return all((note.kind, note.action) in harmless for note in trial.report.notes)


def _convert(plan: RecordPlan, archive: Archive, data: Collection, options: RestoreOptions) -> None:
    require_readable(plan.store)
    note_damaged_records(plan, archive, options)
    # That the almanac and the profile are to be replaced is settled already.
    only = options.only_data
    if only and options.almanac and "almanac" in plan.info.uploads:
        only += ("almanac",)
    chosen, notes = sendable_part(data, plan.info, only, replace(plan.options, overwrite=True))
    plan.report.notes += notes
    fit_and_plan(plan, chosen)


def _whole_items(archive: Archive, codec: Codec, kinds: list[str]) -> Store:
    """The records of these kinds, without the route in which a partial backup broke off."""
    names = [name for name in transfers_for(tuple(kinds)) if name in archive.contents.packets]
    store = {name: archive.contents.records(name, codec) for name in names if name in codec.bindings}
    if "routes" in store and "routes" in archive.gaps:
        store["routes"] = [record for route in grouped(store["routes"], HEADERS["routes"])[:-1] for record in route]
    return store
