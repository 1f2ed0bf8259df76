"""Nothing but garmin/storage writes, moves or removes a file."""

import ast
import re

import pytest

from tests.support import ROOT

MODULES = {
    "os": "open fdopen write truncate ftruncate remove unlink rename renames replace link symlink mkdir makedirs rmdir",
    "shutil": "copy copy2 copyfile copytree move rmtree make_archive unpack_archive",
    "tempfile": "mkstemp mkdtemp NamedTemporaryFile TemporaryDirectory",
    "logging": "FileHandler",
    "shelve": "open",
}
FORBIDDEN = {f"{module}.{name}" for module, names in MODULES.items() for name in names.split()}
METHODS = {"write_bytes", "touch", "unlink", "mkdir", "rmdir", "symlink_to", "hardlink_to", "extractall", "tofile"}
OPENERS = {"open", "FileIO", "ZipFile", "GzipFile", "File"}
SAVERS = {"save", "savefig"}
SUSPECTS = {*METHODS, *OPENERS, *SAVERS, "rename", "replace", "write_text"}
# What these are given is open already, or in memory.
STREAMS = re.compile(r"stream|packed|buffer|BytesIO|^file$")
# They write to something that is no file of the user's.
EXEMPT = {
    "garmin/simulator/server.py": {"os.write"},  # To a pseudo-terminal.
    "garmin/ports/serial.py": {"os.write"},  # To a serial port.
    "garmin/backup/archive/version_2.py": {"zipped.open"},  # A member of the zip file that is being written.
    "garmin/formats/kml/writer.py": {"archive.open"},  # A member of the zip file that is being written.
}


def writes_in(code):
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom):
            names = {f"{node.module}.{alias.name}" for alias in node.names}
            yield from (name for name in names if name in FORBIDDEN or "storage.atomic" in name)
        elif isinstance(node, ast.Attribute) and f"{getattr(node.value, 'id', '')}.{node.attr}" in FORBIDDEN:
            yield ast.unparse(node)
        elif isinstance(node, ast.Call) and _name_of(node.func) in SUSPECTS and _writes(node):
            yield ast.unparse(node.func)


def _name_of(function):
    return getattr(function, "attr", None) or getattr(function, "id", None)


def _writes(call):
    owner, _, name = ast.unparse(call.func).rpartition(".")
    if owner == "storage":
        return False
    if name in OPENERS:
        return _has_writing_mode(call, owner) and not any(STREAMS.search(ast.unparse(one)) for one in call.args)
    if name in SAVERS and owner:
        return not STREAMS.search(ast.unparse(call.args[0]) if call.args else "")
    if name in ("rename", "replace") and owner not in ("", "dataclasses"):  # Those of text and dates take more.
        return len(call.args) == 1 and not call.keywords
    if name == "write_text":
        return not re.search("target|self", owner)  # A format's Target has a method of that name.
    return bool(owner) and name in METHODS


def _has_writing_mode(call, owner):
    named = [keyword.value for keyword in call.keywords if keyword.arg == "mode"]
    computed = named if owner else [*named, *call.args[1:2]]
    if any(not isinstance(mode, ast.Constant) for mode in computed):
        return True
    texts = [one.value for one in (*call.args, *named) if isinstance(one, ast.Constant) and isinstance(one.value, str)]
    return any(re.fullmatch("[rbt]*[wax+][bt+]*", text) for text in texts)


def test_only_storage_writes():
    files = [path for folder in ("garmin", "tools") for path in (ROOT / folder).rglob("*.py")]
    found = {path.relative_to(ROOT).as_posix(): set(writes_in(path.read_bytes())) for path in files}
    assert found["garmin/storage/atomic.py"]
    outside = {name: calls - EXEMPT.get(name, set()) for name, calls in found.items() if "garmin/storage/" not in name}
    assert {name: calls for name, calls in outside.items() if calls} == {}


@pytest.mark.parametrize(
    "code",
    [
        "open(name, 'w')",
        "open(name, mode)",
        "path.open('r+b')",
        "path.open(mode='a')",
        "gzip.open(name, 'wt')",
        "zipfile.ZipFile(path, 'w')",
        "click.File('wb')",
        "path.write_text(text)",
        "Path(name).write_bytes(data)",
        "draft.replace(path)",
        "path.unlink()",
        "os.open(path, flags)",
        "shutil.copy(one, other)",
        "from os import rename",
        "from ..storage.atomic import Draft",
        "figure.savefig(path)",
        "book.save(name)",
    ],
)
def test_the_check_finds(code):
    assert list(writes_in(code))


def test_the_check_lets_reading_pass():
    assert not list(writes_in("open(name); path.open('rb'); text.replace('a', 'w'); storage.write_bytes(a, b, c)"))
