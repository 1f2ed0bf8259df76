"""From any archive to the plan of a restore onto a drive.

A file goes back as it is if the unit has nothing of it and can take all of it. Any other data goes through the planner.
"""

from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath

from ...drive.download import STORED
from ...drive.fitting import fill
from ...drive.layout import GARMIN
from ...drive.mounted import Drive
from ...drive.plan import NEVER_CHANGED, DrivePlan
from ...drive.upload import Copy, read_holdings
from ...edit.identity import Namesakes
from ...errors import UnsupportedError
from ...link.exchange import Exchange, computed
from ...messages.words import counted
from ...model import KINDS, Collection
from ...protocols.session import Progress
from ...upload.choosing import left_out, select
from ...upload.plan import Options
from ..archive.files import DriveArchive, Reader
from ..archive.records import Archive
from .copying import Copying
from .planning import RestoreOptions, note_damaged_records, note_gaps, usable_data

_ANY_LENGTH = 255


def make_plan(
    archive: Archive,
    read: Reader | None,
    drive: Drive,
    unit: DriveArchive,
    options: RestoreOptions,
    progress: Progress | None,
) -> Exchange[tuple[DrivePlan, list[Copy]]]:
    """`unit` is a backup of the drive as it is now, and `read` reads the files of an archive that has some."""
    chosen = Options(overwrite=options.overwrite, dry_run=options.dry_run, call="restore")
    plan = DrivePlan(drive.info, drive.layout, (yield from read_holdings(drive, progress)), chosen)
    return plan, (yield from computed(partial(_fill, plan, archive, read, drive, unit, options)))


def _fill(
    plan: DrivePlan, archive: Archive, read: Reader | None, drive: Drive, unit: DriveArchive, options: RestoreOptions
) -> list[Copy]:
    note_gaps(plan, archive, options)
    if isinstance(archive, DriveArchive) and read:
        if is_same_model(archive, unit):  # A name that it has written is one that it can hold.
            plan.limits = replace(plan.limits, name_length=_ANY_LENGTH, title_length=_ANY_LENGTH)
        copying = Copying(plan, archive, read, unit, options, is_same_model(archive, unit))
        copies, data = copying.copies, copying.rest
    else:
        note_damaged_records(plan, archive, options)
        copies, data = _extras_of_records(plan, archive, drive, options), archive.contents.data()
    data = usable_data(plan, archive, drive.info, data, options)
    _convert(plan, _without_held(plan, data), tuple(kind for kind in options.only if kind in KINDS))
    return copies


def is_same_model(archive: Archive, unit: Archive) -> bool:
    def model(one: Archive) -> object:
        return one.info.transport, one.info.product_id or one.info.model

    return model(archive) == model(unit)


def _without_held(plan: DrivePlan, data: Collection) -> Collection:
    """What the unit has is no loss, even if it could not be sent."""
    lacking = replace(data)
    for kind in (kind for kind in STORED if kind != "activities"):
        held = Namesakes(plan.held.items(kind))
        setattr(lacking, kind, [item for item in data.items(kind) if item not in held.of(item)])
        plan.report.unchanged += Counter({kind: len(data.items(kind)) - len(lacking.items(kind))})
    return lacking


def _convert(plan: DrivePlan, data: Collection, only: tuple[str, ...]) -> None:
    try:
        chosen, notes = select(data, plan.info, only, plan.options)
    except UnsupportedError:  # A restore gives back all else that it can.
        reasons = {kind: str(plan.info.obstacle(kind, upload=True)) for kind in data.counts()}
        chosen, notes = Collection(), [left_out(kind, count, reasons[kind]) for kind, count in data.counts().items()]
    plan.report.notes += notes
    fill(plan, chosen)


def _extras_of_records(plan: DrivePlan, archive: Archive, drive: Drive, options: RestoreOptions) -> list[Copy]:
    """The icons and the map of a unit that speaks the protocol."""
    if archive.icons and options.include("icons"):
        plan.note(
            "icons", "", "altered", f"{counted(len(archive.icons), 'icon')} left out: a drive has no slots for them"
        )
    if not (options.maps and archive.map):
        return []
    if drive.volume.find(path := GARMIN / PurePosixPath("gmapsupp.img")):
        plan.note("map", "", "kept", f"the unit has a {path.name} already; {NEVER_CHANGED} first")
        return []
    return [Copy(path, len(archive.map), partial(list, [archive.map]))]
