"""Drives for tests, and readers that share no code with ours."""

import shutil
from pathlib import Path

from lxml import etree

import garmin
from garmin.simulator import DriveSimulator


def handheld(folder, **options):
    return DriveSimulator("etrex32x", folder, **{"points": 12} | options)


def watch(folder, **options):
    return DriveSimulator("forerunner935", folder, **options)


def real_copy(shared, name, folder):
    """A copy that may be written to."""
    source = shared / "samples/drives" / name
    for path in filter(Path.is_file, source.rglob("*")):
        (folder / path.relative_to(source)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, folder / path.relative_to(source))
    return folder


def files_in(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()
    }


def added(before, folder):
    """The new files. None of the earlier ones may have changed or gone."""
    after = files_in(folder)
    assert before.items() <= after.items()
    return {name: content for name, content in after.items() if name not in before}


def get(folder, *kinds):
    with garmin.connect(folder) as gps:
        return gps.get(*kinds)


def put(folder, **data_and_options):
    data = garmin.Collection(**{kind: data_and_options.pop(kind) for kind in garmin.KINDS if kind in data_and_options})
    with garmin.connect(folder) as gps:
        return gps.put(data, **data_and_options)


def count_in(content, tag):
    return len(etree.fromstring(content).findall(f".//{{*}}{tag}"))


def edit(path, old, new):
    content = path.read_bytes()
    assert old in content
    path.write_bytes(content.replace(old, new))


def lay(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder
