"""The upload that users call. It reads the unit's files, fits the whole input, and adds what is new as files."""

from collections import Counter
from pathlib import PurePosixPath
from typing import Any

from ..errors import FileError, PortError, UploadError
from ..link.exchange import Exchange, computed
from ..messages import Message
from ..model import Collection
from ..protocols.session import Progress
from ..upload.plan import Options
from ..upload.report import Report
from ..upload.sendable import sendable_part
from .adding import add_file, check_room, remove_drafts
from .download import Collector, collect
from .mounted import Drive
from .new_files import plan_files
from .plain_gpx import is_geocache
from .plan import DrivePlan


def put(
    drive: Drive, data: Collection, *only: str, progress: Progress | None = None, **options: Any
) -> Exchange[Report]:
    chosen = Options(**options)
    selected, notes = yield from computed(sendable_part, data, drive.info, only, chosen)
    plan = yield from empty_plan(drive, chosen, progress)
    plan.report.notes += notes
    yield from computed(plan_files, plan, selected)
    plan.note_if_nothing_goes(data, only)
    yield from carry_out(drive, plan, progress)
    return plan.report


def empty_plan(drive: Drive, options: Options, progress: Progress | None) -> Exchange[DrivePlan]:
    """With all that an upload could collide with. A unit renames what it imports, so only the content tells."""
    files = [file for file in (yield from computed(drive.data_files)) if file.role != "activities"]
    collector = Collector(str(drive.volume.root), is_download=False)
    saved_tracks = yield from collect(drive, files, collector, progress)
    data = collector.finish()
    counts = Counter(
        files=sum(file.role == "saved" and file.path.suffix.lower() == ".gpx" for file in files),
        waypoints=sum(not is_geocache(point) for point in data.waypoints),
        routes=len(data.routes),
        courses=len(data.courses),
        tracks=saved_tracks,
    )
    return DrivePlan(drive.info, drive.layout, data, counts, options)


def carry_out(drive: Drive, plan: DrivePlan, progress: Progress | None) -> Exchange[list[PurePosixPath]]:
    """Returns the paths of the new files, from the drive's root."""
    files = [*plan.copies, *plan.files]
    paths = [file.path for file in files]
    if not files or plan.options.dry_run:
        return paths
    folders = {*drive.layout.folders, *(path.parent for path in paths)}
    yield from computed(remove_drafts, drive, folders)  # First, since they may be what fills the drive.
    yield from computed(check_room, drive, paths, sum(file.size for file in files))
    for done, file in enumerate(files):
        try:
            written = yield from computed(add_file, drive, file.path, file.chunks())
        except (FileError, PortError) as error:
            if not done:
                raise
            told = f"The upload stopped after {done} of {len(files)} files, each of which is whole. "
            raise UploadError(Message(told, error, " Sending again adds the rest.")) from error
        paths[done] = file.path.with_name(written.name)
        if progress:
            progress("new files", done + 1, len(files))
    plan.report.verified = plan.report.to_eject = True
    return paths
