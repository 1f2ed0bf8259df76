"""Which files of a drive's backup go onto a drive byte for byte, and where."""

from collections import Counter, defaultdict
from datetime import datetime
from functools import partial
from pathlib import PurePosixPath

from ...drive.content import read_file
from ...drive.download import DRIVE_KINDS
from ...drive.layout import Role
from ...drive.plain_gpx import is_geocache
from ...drive.plan import NEVER_CHANGED, DrivePlan, NewFile
from ...drive.volume import inner_path, is_within
from ...edit.grid import Spot
from ...errors import FileError
from ...messages import Message
from ...messages.words import counted
from ...model import Collection, Track
from ...model.position import in_semicircles
from ...upload.report import Action, examples
from .. import history
from ..archive.files import DriveArchive, Reader, read_whole
from ..archive.manifest import DEVICE, MAP, StoredFile
from ..capture.files import role_of
from .planning import RestoreOptions, is_same_model

_FOR_ANY_HANDHELD = {"poi", "customsymbols", "jpeg", "geocachephotos"}
_FITNESS_ROLES: tuple[Role, ...] = ("courses", "workouts")
_IDENTITY = "device.fit"


class FileCopier:
    """The files that go as they are join the plan. `rest` is the data of those that cannot."""

    def __init__(
        self, plan: DrivePlan, archive: DriveArchive, read: Reader, unit: DriveArchive, options: RestoreOptions
    ) -> None:
        self.rest = Collection()
        self._plan, self._read, self._unit, self._options = plan, read, unit, options
        self._is_same_model = is_same_model(archive, unit)
        self._checksums = {file.sha256 for file in unit.files.manifest.files}
        self._paths = {file.path.lower() for file in unit.files.manifest.files}
        self._left: dict[tuple[Action, str], list[str]] = defaultdict(list)
        # The current track comes last, since the unit may have archived it in one of the others.
        for file in sorted(archive.files.manifest.files, key=lambda file: file.role == "current"):
            self._take(file)
        for (action, reason), names in self._left.items():
            plan.note("files", "", action, f"{counted(len(names), 'file')}{examples(names)}: ", reason)

    def _take(self, file: StoredFile) -> None:
        """An archive may have been edited, so what is firmware or the unit's identity is decided anew."""
        path = inner_path(file.path)
        if not path or role_of(path, self._plan.layout) in (None, DEVICE) or path.name.lower() == _IDENTITY:
            return
        if file.role == "activities":
            self._take_activity(file, path)
        elif file.is_data:
            self._take_data(file, path)
        elif file.role == MAP:
            if self._options.maps:
                self._take_other(file, path)
        elif not self._options.only:
            self._take_other(file, path)

    def _take_activity(self, file: StoredFile, path: PurePosixPath) -> None:
        """Few units name a folder for new activities, and nobody knows how one takes a file among its own."""
        if not self._options.include("activities"):
            return
        plan = self._plan
        declared = plan.layout.input_for("activities")
        own = plan.layout.outputs.get("fit_type_4") if path.suffix.lower() == ".fit" else None
        if self._is_same_model:
            own = path.parent
        if file.sha256 in self._checksums:
            plan.report.unchanged["activities"] += 1
        elif declared and path.suffix.lower() == f".{declared.format}":
            self._copy(file, declared.folder / path.name, Counter(activities=1))
        elif not own:
            self._leave(path, "altered", f"left out, as the {plan.info.model} takes no such activities")
        elif "activities" in self._options.only:
            self._copy(file, own / path.name, Counter(activities=1))
        else:
            reason = "left out, as the unit names no folder in which it takes activities; "
            only = plan.options.remedy("only", ("activities",))
            self._leave(path, "altered", Message(reason, only, " copies them to where it keeps its own"))

    def _take_data(self, file: StoredFile, path: PurePosixPath) -> None:
        is_there = file.sha256 in self._checksums
        try:
            data, notices = read_file(file.path, read_whole(self._read, file))
        except FileError:
            if not is_there:
                self._leave(path, "omitted", "damaged, which can hang a unit as it starts. The archive keeps it")
            return
        wanted = data.only(kind for kind in DRIVE_KINDS if self._options.include(kind))
        if is_there:
            self._plan.report.unchanged.update(wanted.counts())
        elif not data:
            if not self._options.only and path.suffix.lower() != ".gpx":
                self._take_other(file, path)
        elif wanted.counts() == data.counts() and (folder := self._folder_for(file, path, data)):
            self._copy(file, folder / path.name, Counter(data.counts()))
            for kind in DRIVE_KINDS:
                self._plan.held.items(kind).extend(data.items(kind))
        else:
            if any(notice.partial for notice in notices):
                self._leave(path, "omitted", "not all of it can be read. The archive keeps it")
            if file.role == "current":
                wanted.tracks = self._with_new_points(wanted.tracks)
            for kind in DRIVE_KINDS:
                self.rest.items(kind).extend(wanted.items(kind))

    def _folder_for(self, file: StoredFile, path: PurePosixPath, data: Collection) -> PurePosixPath | None:
        """Where a file can go as it is, if anywhere. It then has its share of the unit's room."""
        plan, kinds = self._plan, data.counts().keys()
        place = plan.layout.input_for(next((role for role in _FITNESS_ROLES if role in kinds), "saved"))
        if not place or file.role == "current" or path.suffix.lower() != f".{place.format}":
            return None
        collides = any((kind, item.name.upper()) in plan.held_names for kind in kinds for item in data.items(kind))
        if collides or not kinds <= set(plan.info.uploads) or not (self._is_same_model or self._is_short(data)):
            return None
        if file.role == "archived" and kinds == {"tracks"} and not place.is_inbox:
            return place.folder / "Archive"
        needs = Counter(data.counts())
        needs["files"] = 1 if place.format == "gpx" else 0
        needs["waypoints"] -= sum(map(is_geocache, data.waypoints))
        return place.folder if plan.claim_all(needs) else None

    def _is_short(self, data: Collection) -> bool:
        limits = self._plan.limits
        routes_fit = all(len(route.points) <= limits.route_points for route in data.routes)
        return routes_fit and all(len(track.points) <= limits.saved_track_points for track in data.tracks)

    def _with_new_points(self, tracks: list[Track]) -> list[Track]:
        """Since the backup, the unit may have gone on with the current track, or saved it under another name."""
        held = {fix for track in self._plan.held.tracks for fix in _fixes(track)}
        lacking = [track for track in tracks if not _fixes(track) <= held]
        self._plan.report.unchanged += Counter(tracks=len(tracks) - len(lacking))
        return lacking

    def _take_other(self, file: StoredFile, path: PurePosixPath) -> None:
        if file.sha256 in self._checksums:
            return
        is_portable = file.role == MAP or _FOR_ANY_HANDHELD.intersection(part.lower() for part in path.parts)
        if not self._is_same_model and not (is_portable and "routes" in self._plan.info.uploads):
            self._leave(path, "altered", "left out, as made for another model")
        elif path.suffix.lower() == ".fit":
            self._take_setting(file, path)
        elif str(path).lower() in self._paths:
            self._leave(path, "kept", f"the unit's differs; {NEVER_CHANGED} and restore again")
        else:
            self._copy(file, path)

    def _take_setting(self, file: StoredFile, path: PurePosixPath) -> None:
        """A watch replaces its own settings with those that it finds among the new files."""
        layout = self._plan.layout
        types = [name for name, folder in layout.outputs.items() if is_within(path, folder) and name != "fitbinary"]
        place = next((layout.inputs[name] for name in types if name in layout.inputs), None)
        if not place:
            self._leave(path, "altered", "left out, as the unit takes none of this sort back")
        elif self._options.overwrite or history.is_blank(self._unit):
            self._copy(file, place.folder / path.name)
        else:
            self._leave(path, "kept", Message("the unit keeps its own; ", self._plan.overwriting, " replaces them"))

    def _copy(self, file: StoredFile, path: PurePosixPath, counts: Counter[str] | None = None) -> None:
        self._plan.copies.append(NewFile(path, file.size, partial(self._read, file)))
        self._checksums.add(file.sha256)
        self._plan.report.sent.update(counts)

    def _leave(self, path: PurePosixPath, action: Action, reason: str) -> None:
        self._left[action, reason].append(path.name)


def _fixes(track: Track) -> set[tuple[datetime | None, Spot]]:
    return {(point.time, in_semicircles(point.position)) for point in track.points if point.position}
