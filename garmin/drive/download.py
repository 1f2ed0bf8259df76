"""Collecting the data in a unit's files. Each file is a step of its own, so that a download can be stopped."""

import logging
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from datetime import datetime
from typing import Any

from ..edit.identity import identifier
from ..errors import FileError
from ..formats.common.notices import Notices
from ..formats.common.source import MAX_SIZE
from ..link.exchange import Exchange, computed
from ..messages import Message
from ..messages.words import counted
from ..model import Collection, Track
from ..protocols.download import keeping_partial, recent_part, require_kinds
from ..protocols.rollover import Choice, mend_dates
from ..protocols.session import Progress
from ..storage import cause_of
from .content import read_file
from .layout import DataFile
from .mounted import Drive

log = logging.getLogger(__name__)

DRIVE_KINDS = ("waypoints", "routes", "tracks", "activities", "workouts", "courses")
"""The kinds of data that a drive keeps."""


class Collector:
    """The data of many files, in which exact twins count once."""

    def __init__(self, name: str, *, is_download: bool = True, is_quiet: bool = False) -> None:
        """Only a download is incomplete for lack of a damaged file, and tells what the readers had to say.

        A quiet collector does not even name such a file.
        """
        self.data = Collection()
        self.twins = 0
        self._is_download, self._is_quiet = is_download, is_quiet
        self._notices = Notices(name)
        self._alike: dict[Hashable, list[Any]] = defaultdict(list)

    def add_file(self, name: str, content: bytes) -> None:
        try:
            data, notices = read_file(name, content)
        except FileError as error:
            self.leave_out(error)
            return
        if self._is_download:
            for notice in notices:
                about = "notices of losses" if notice.partial else "notices like these"
                self._notices.give_or_count(notice, about, None)
        for kind in DRIVE_KINDS:
            self.data.items(kind).extend(item for item in data.items(kind) if self._is_new(kind, item))

    def leave_out(self, error: FileError) -> None:
        hint = " Try that with `garmin convert`." if error.remedies else ""
        if self._is_download:
            log.warning(Message("A file is left out. ", error, hint, partial=True))
        elif not self._is_quiet:
            log.warning(Message("A file on the unit cannot be read, so its data may be sent again. ", error, hint))

    def finish(self) -> Collection:
        self._notices.sum_up()
        if self.twins and self._is_download:
            log.warning("Left out, as the unit has the very same in another place: %s.", counted(self.twins, "item"))
        return self.data

    def _is_new(self, kind: str, item: Any) -> bool:
        alike = self._alike[kind, identifier(item), getattr(item, "position", None)]
        if item in alike:
            self.twins += 1
            return False
        alike.append(item)
        return True


def get(
    drive: Drive,
    *kinds: str,
    since: datetime | None = None,
    rollover: Choice = "auto",
    progress: Progress | None = None,
    on_partial: Callable[[Collection], object] | None = None,
) -> Exchange[Collection]:
    require_kinds(drive.info, kinds)
    kinds = kinds or drive.info.downloads
    files = yield from computed(drive.data_files)
    collector = Collector(str(drive.volume.root))

    def result() -> Collection:
        data = collector.finish()
        if "activities" not in kinds:
            data.tracks = [*data.tracks, *_tracks_of_activities(data)]
        data = data.only(kinds)
        mend_dates(data, rollover)
        return recent_part(data, since) if since else data

    skipped = ["waiting"] if {"activities", "tracks"} & set(kinds) else ["waiting", "activities"]
    with keeping_partial(result, on_partial, lambda: "The download stopped."):
        yield from collect(drive, [file for file in files if file.role not in skipped], collector, progress)
    if waiting := sum(file.role == "waiting" for file in files):
        log.warning("Not included: %s that the unit takes in when it next starts.", counted(waiting, "new file"))
    return (yield from computed(result))


def collect(drive: Drive, files: list[DataFile], collector: Collector, progress: Progress | None) -> Exchange[int]:
    """Returns how many of the tracks are saved ones."""
    saved_tracks = 0
    for done, file in enumerate(files, 1):
        before = len(collector.data.tracks)
        yield from computed(_add, drive, file, collector)
        if file.role == "saved":
            saved_tracks += len(collector.data.tracks) - before
        if progress:
            progress("files", done, len(files))
    yield from computed(drive.check_present)
    return saved_tracks


def _add(drive: Drive, file: DataFile, collector: Collector) -> None:
    path = drive.volume.root / file.path
    try:
        with path.open("rb") as stream:
            collector.add_file(str(path), stream.read(min(path.stat().st_size, MAX_SIZE) + 1))
    except OSError as error:
        drive.check_present()
        collector.leave_out(FileError(f"Cannot read {path}: {cause_of(error)}."))


def _tracks_of_activities(data: Collection) -> Iterable[Track]:
    """As a watch that speaks the protocol offers them."""
    for activity in data.activities:
        if activity.track:
            start = activity.start_time
            name = activity.name or activity.track.name or (f"{start:%Y-%m-%d %H:%M}" if start else "")
            yield replace(activity.track, name=name)
