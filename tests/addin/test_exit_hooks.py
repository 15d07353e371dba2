"""xlwings' hooks for the exit, in a process of their own, with a stand-in for each system's engine."""

import re
import subprocess
import sys
from types import SimpleNamespace

import pytest

from peajes.addin import buttons
from tests.support.books import ROOT, python_environment

ENGINE = "import atexit\n@atexit.register\ndef cleanup():\n    print('hook ran')\n"
PROGRAM = """
import sys
from peajes.addin import excel
excel.wait_while_busy = excel.lift_timeouts = lambda engine: None
excel.sys = type("sys", (), {{"platform": {platform!r}, "modules": sys.modules}})
{statement}
"""


@pytest.mark.parametrize(("platform", "engine"), [("win32", "_xlwindows"), ("darwin", "_xlmac")])
@pytest.mark.parametrize("afterwards", ["", "raise ImportError"], ids=["whole", "half imported"])
def test_the_hook_never_runs(tmp_path, platform, engine, afterwards):
    (tmp_path / "xlwings").mkdir()
    (tmp_path / "xlwings/__init__.py").write_text(f"from . import {engine}\n{afterwards}")
    (tmp_path / f"xlwings/{engine}.py").write_text(ENGINE)

    def printed(statement):
        line = [sys.executable, "-c", PROGRAM.format(platform=platform, statement=statement)]
        return subprocess.run(
            line, cwd=tmp_path, env=python_environment(), capture_output=True, text=True
        ).stdout

    assert printed("import xlwings") == "hook ran\n"
    assert printed("print('loading'); excel.load_xlwings()") == "loading\n"


def test_nothing_else_imports_xlwings():
    sources = (ROOT / "python").rglob("*.py")
    bare = re.compile(r"^\s*(import|from) xlwings|[\"']import [^\"']*\bxlwings\b", re.MULTILINE)
    # The one in bridge.py is the pattern that removes it from the command line.
    assert [path.name for path in sources if bare.search(path.read_text(encoding="utf-8"))] == ["bridge.py"]


def test_on_mac_a_button_ends_by_running_the_add_ins_own_macro(monkeypatch):
    ran, at_exit = [], []
    apps = SimpleNamespace(active=SimpleNamespace(macro=lambda name: lambda *_: ran.append(name)))
    monkeypatch.setattr(buttons, "sys", SimpleNamespace(platform="darwin", argv=["--wb=peajes.xlam"]))
    monkeypatch.setattr(buttons, "atexit", SimpleNamespace(register=lambda *call: at_exit.append(call)))
    monkeypatch.setattr(buttons, "process", SimpleNamespace(claim=lambda: None))
    monkeypatch.setattr(buttons, "load_xlwings", lambda: SimpleNamespace(apps=apps))
    monkeypatch.setattr(buttons, "press", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        buttons.main()
    [(finish, *arguments)] = at_exit
    finish(*arguments)
    assert ran[-1] == "'peajes.xlam'!CleanUp"
