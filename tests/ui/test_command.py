"""The command, and the bounds of the code behind it."""

import ast
import os
import re
import signal
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module
from types import ModuleType
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest

from tests.support import ROOT

PUBLIC_MODULES = {"garmin"} | {
    f"garmin.{name}" for name in ("aio", "backup", "backup.aio", "doctor", "edit", "formats", "overview", "simulator")
}


def heed_hangups():
    """Even if the tests run under nohup."""
    signal.signal(signal.SIGHUP, signal.SIG_DFL)


@pytest.mark.skipif(os.name != "posix", reason="this needs signals and a shell script")
def test_the_address_comes_first_and_the_browser_gets_it(tmp_path):
    (browser := tmp_path / "browser").write_text('#!/bin/sh\necho "$1"\n')
    browser.chmod(0o755)
    command = [sys.executable, "-m", "garmin_tools", "ui", "-p", "sim://gps12?empty", "--tiles", "none"]
    settings = os.environ | {"BROWSER": str(browser), "GARMIN_BACKUPS": str(tmp_path)}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=settings, preexec_fn=heed_hangups
    ) as process:
        try:
            address, opened = process.stdout.readline().strip(), process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            assert opened == address
            with build_opener(ProxyHandler({}), HTTPCookieProcessor()).open(address, timeout=60) as response:
                assert b"leaflet.js" in response.read()
        finally:
            process.send_signal(signal.SIGHUP)
        assert process.wait() == 0
        assert "Traceback" not in process.stderr.read()


def test_without_the_extra(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "garmin_tools.ui.server", None)
    result = cli("ui", "--no-browser", "--tiles", "none")
    assert (result.exit_code, result.stdout) == (1, "")
    assert 'needs the extra "ui"' in result.stderr


def private_names(code):
    """What the code takes from the library, apart from the names in `__all__` of its public modules."""
    tree, modules, used = ast.parse(code), {"garmin": "garmin"}, set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            used |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            modules |= {alias.asname or alias.name: f"{node.module}.{alias.name}" for alias in node.names}
    used |= set(modules.values())
    for node in (node for node in ast.walk(tree) if isinstance(node, ast.Attribute)):
        first, _, rest = ast.unparse(node).partition("(")[0].partition(".")
        used.add(f"{modules.get(first)}.{rest}")
    return {name for name in used if name.partition(".")[0] == "garmin" and not is_public(name)}


def is_public(name):
    owner, _, member = name.rpartition(".")
    if name in PUBLIC_MODULES:
        return True
    if owner not in PUBLIC_MODULES:  # A member of something, which must be public itself.
        return is_public(owner) and not member.startswith("_")
    module = import_module(owner)
    return member in module.__all__ and not isinstance(getattr(module, member), ModuleType)


def test_the_page_uses_only_public_names():
    files = [ROOT / "tools/commands/ui.py", *(ROOT / "tools/ui").glob("*.py")]
    assert {path.name: names for path in files if (names := private_names(path.read_bytes()))} == {}


@pytest.mark.parametrize(
    "code",
    [
        "import garmin.storage",
        "from garmin.model import measures",
        "from garmin.formats import read_opened",
        "import garmin\ngarmin.formats.table.named('gpx')",
        "from garmin import backup\nbackup.history.loss",
    ],
)
def test_the_check_finds(code):
    assert private_names(code)


def test_the_scripts_import_in_no_circle():
    imports = {
        path: [(path.parent / name).resolve() for name in re.findall(r'from "(.*)";', path.read_text("utf-8"))]
        for path in (ROOT / "tools/ui/static").rglob("*.js")
    }
    assert set(TopologicalSorter(imports).static_order()) == imports.keys()
