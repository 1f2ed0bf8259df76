"""Adding to a collection only what it lacks. Nothing that it holds is removed or made poorer."""

import logging
from collections.abc import Iterable
from dataclasses import replace
from itertools import zip_longest

from ...model import Collection
from ...model.collection import DAYS_KEY
from .items import KINDS_WITH_VERSIONS, merge_items
from .tracks import TrackMerger

log = logging.getLogger(__name__)


def merge(collection: Collection, *additions: Collection) -> Collection:
    """Return the collection with what it lacks of the additions. If that is nothing, the result equals it.

    Track points are added once and in order, however the downloads of a log overlap. A copy of a track that lost its
    times adds nothing. An item that moved or changed is kept in both versions, and a notice is logged.
    """
    return merge_all(collection, additions)


def merge_all(collection: Collection, additions: Iterable[Collection]) -> Collection:
    """The same for additions that are read one at a time."""
    merged, tracks = replace(collection), TrackMerger(collection.tracks)
    for addition in additions:
        if addition and not merged and not tracks.lines:  # A new file takes the extras of its first data.
            merged.extras = (addition.extras or {}) | (merged.extras or {}) or None
        tracks.add(addition.tracks)
        for kind in KINDS_WITH_VERSIONS:
            setattr(merged, kind, merge_items(kind, merged.items(kind), addition.items(kind)))
        _add_settings(merged, addition)
        if days := [day for day in addition.days if day not in merged.days]:
            merged.extras = (merged + Collection(extras={DAYS_KEY: days})).extras
    merged.tracks = tracks.result()
    return merged


def _add_settings(merged: Collection, addition: Collection) -> None:
    """Of these there can be only one, so the earlier stays. An almanac changes daily, which is worth no notice."""
    satellites = {entry.prn for entry in merged.almanac}
    merged.almanac = merged.almanac + [entry for entry in addition.almanac if entry.prn not in satellites]
    if any(addition.categories):
        slots = list(zip_longest(merged.categories, addition.categories, fillvalue=""))
        merged.categories = [old or new for old, new in slots]
        for old, new in slots:
            if old and new and old != new:
                log.warning('The category "%s" is now called "%s". Its earlier name stays.', old, new)
    if merged.profile and addition.profile and merged.profile != addition.profile:
        log.warning("The profile has changed. There is room for only one, so the earlier stays.")
    merged.profile = merged.profile or addition.profile
