"""Telling resends from true twins in a download.

Records have no sequence numbers. When our ACK is lost the unit sends the record again, which looks just like two equal
records; and if another record was lost too, the count still fits. So a list is taken at once only if it matches the
count with every repeat removed. Otherwise two readings must agree, apart from the ends of a log that is still being
recorded. The result is always the list as the unit held it at one moment.
"""

from collections.abc import Iterable, Iterator

from ...link.ids import Pid
from ..records.codec import Record
from .readings import Key, Overlap, Reading, Run


def settle(readings: list[Reading]) -> list[Record] | None:
    """The true list, if the last reading proves it, alone or with earlier ones."""
    *earlier, last = readings
    if last.named_another_list and not any(reading.named_another_list for reading in earlier):
        return None
    distinct = last.distinct()
    repeats = len(last.records) - len(distinct)
    is_confirmed = any(reading.distinct() == distinct for reading in earlier)
    if last.fits(distinct) and (is_confirmed or not _may_hide_twins(last, repeats)):
        return distinct
    overlaps = [Overlap(reading, last) for reading in earlier]
    if any(overlap.shows_loss and overlap.earlier.announced == last.announced for overlap in overlaps):
        return None
    for records in _candidates(last, overlaps):
        if records is not None and last.fits(records):
            return records
    return _grown_while_read(overlaps[-1], readings) if overlaps else None


def _candidates(last: Reading, overlaps: list[Overlap]) -> Iterator[list[Record] | None]:
    """Lists that the readings support, the best supported first. The count decides."""
    witnesses = [overlap.earlier for overlap in overlaps]
    # In a log that has moved on, a surplus copy could make up for a new point that the earlier reading lacks.
    if witnesses and not any(overlap.has_moved_on for overlap in overlaps):
        for group in [witnesses, *([witness] for witness in witnesses)]:
            yield _agreed(last, group, new=set())
    elif witnesses and not overlaps[-1].new:  # It has stood still since the reading before.
        yield _agreed(last, [overlap.earlier for overlap in overlaps if not overlap.has_moved_on], new=set())
    if new := [overlap.new for overlap in overlaps if overlap.new]:
        yield _agreed(last, witnesses, new=set.intersection(*new))
    for overlap in overlaps:
        yield _without_suspects(last, overlap.earlier)


def _may_hide_twins(reading: Reading, repeats: int) -> bool:
    """In a log that grows while it is read, new points can make up for twins that were taken for resends."""
    if not repeats or (not reading.clean and len(reading.suspects) == repeats):
        return False
    return any(record.pid == Pid.TRACK_POINT and record.value and record.value.time for record in reading.records)


def _views(key: Key, readings: Iterable[Reading]) -> list[Run]:
    """One run of equal records, as each of these readings has it."""
    return [reading.runs[key] for reading in readings if key in reading.runs]


def _agreed(last: Reading, witnesses: list[Reading], new: set[Key]) -> list[Record] | None:
    """Keep the repeats that every reading has, provided that they once arrived with no sign of trouble.

    A pause is no such sign on a line that has lost nothing, because there the count alone proves the list.
    """
    clean = last.clean and all(witness.clean for witness in witnesses)
    records: list[Record] = []
    for key, run in last.runs.items():
        views = [run, *_views(key, witnesses)]
        count = min(len(view.records) for view in views)
        if key in new:
            count = len(run.records) if clean and last.fits(last.records) else run.trusted
        elif count > 1 and (len(views) == 1 or (not clean and max(view.trusted for view in views) < count)):
            return None
        records += run.records[:count]
    return records


def _without_suspects(last: Reading, witness: Reading) -> list[Record] | None:
    """A unit that pauses at the same place each time brings the same copies each time.

    If only one run is in doubt, the count tells how many of its copies are twins.
    """
    if (trusted := last.trusted()) != witness.trusted():
        return None
    doubtful = {
        key: min(len(run.records), len(witness.runs[key].records)) - run.trusted for key, run in last.runs.items()
    }
    twins = last.announced - len(trusted)
    if not 0 < twins <= max(doubtful.values(), default=0) or sum(map(bool, doubtful.values())) > 1:
        return trusted
    records: list[Record] = []
    for key, run in last.runs.items():
        records += run.records[: run.trusted + min(twins, doubtful[key])]
    return records


def _grown_while_read(overlap: Overlap, readings: list[Reading]) -> list[Record] | None:
    """A log can outgrow its count during each reading. The next reading then vouches for all of the one before."""
    earlier, later = overlap.earlier, overlap.later
    if not overlap.has_moved_on or overlap.shows_loss or later.runs.keys() - earlier.runs.keys() - overlap.new:
        return None
    records: list[Record] = []
    for key, run in earlier.runs.items():
        witnesses = readings[-2:] if key in overlap.new else readings
        views = [run] if key in overlap.dropped else _views(key, witnesses)
        count = min(len(view.records) for view in views)
        if max(view.trusted for view in views) < count:
            return None
        records += run.records[:count]
    enough = len(records) >= earlier.announced
    return records if enough and (overlap.dropped or len(records) <= later.announced) else None
