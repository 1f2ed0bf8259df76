"""Reading Training Center version 1, which differs from today's TCX in little but the names of its elements.

GPSBabel reads these files too, but drops the laps, the sport and every point without a position.
"""

import io
import re

from ..model import Collection
from . import tcx
from .common.source import Source

# The sport of a run or a workout is the name of the section that it stands in.
_TAG = re.compile(r"<(/?)((?:[\w.-]+:)?)(Running|Biking|Other|MultiSport|Run|Workout)(?=[\s/>])([^<>]*)>")


def read(source: Source) -> Collection:
    sport = "Other"

    def in_version_2(tag: re.Match[str]) -> str:
        nonlocal sport
        slash, prefix, name, attributes = tag.groups()
        if name not in ("Run", "Workout"):
            sport = "Other" if slash or name == "MultiSport" else name
            return tag[0]
        if not slash and "Sport=" not in attributes:
            attributes = f' Sport="{sport}"{attributes}'
        return f"<{slash}{prefix}{'Activity' if name == 'Run' else name}{attributes}>"

    with source.member(source.name, io.BytesIO(_TAG.sub(in_version_2, source.text()).encode())) as converted:
        return tcx.read(converted)
