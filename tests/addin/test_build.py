"""The .xlam file, checked by tools that share no code with its builder."""

import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from oletools.olevba import VBA_Parser

from peajes.addin import actions
from peajes.addin.bridge import hardened, xlwings_file
from peajes.addin.build import addin_bytes, source_folder, vba_modules
from peajes.examples import example_names
from peajes.model.notices import InputError
from peajes.results import names
from peajes.workbook.schema.catalogue import ALL_SHEETS
from tests.support.books import ROOT, command
from tests.support.desk import ribbon_buttons
from tests.support.vba import for_platform

# Built into Mac's VBA, and unknown to the linters.
MAC_ONLY = """Attribute VB_Name = "MacOnly"
Option Explicit

Public Function AppleScriptTask(ByVal script As String, ByVal handler As String, ByVal given As String)
    AppleScriptTask = script & handler & given
End Function
"""


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("build") / "peajes.xlam"
    assert command("addin", "build", "-o", path).returncode == 0
    return path


def tool(name, *arguments):
    line = [Path(sys.executable).with_name(name), *arguments]
    return subprocess.run(line, capture_output=True, encoding="utf-8", check=False)


def code_of(source):
    return [line for line in source.splitlines() if not line.startswith("Attribute VB_")]


def test_every_build_gives_the_same_bytes(addin):
    assert addin.read_bytes() == addin_bytes()


def test_olevba_reads_back_every_module(addin):
    stored = {name: code_of(source) for _, _, name, source in VBA_Parser(str(addin)).extract_macros()}
    assert stored == {name: code_of(source) for name, source in vba_modules().items()} | {
        "ThisWorkbook.cls": [],
        "Sheet2.cls": [],
    }
    assert {path.name for path in source_folder().glob("Peajes*")} < set(stored)
    assert "'Copyright (C) 2014-present, Zoomer Analytics LLC." in stored["xlwings.cls"]
    assert all(line.isascii() for source in stored.values() for line in source)


@pytest.mark.slow
def test_the_package_and_its_ribbon_validate(addin, tmp_path):
    assert tool("openxml-audit", addin).returncode == 0
    # The same audit must refuse a ribbon with a fault, or it has not looked at ours.
    with zipfile.ZipFile(addin) as sound, zipfile.ZipFile(tmp_path / "bad.xlam", "w") as faulty:
        for name in sound.namelist():
            faulty.writestr(
                name, sound.read(name).replace(b"<group ", b"<grupo ").replace(b"</group>", b"</grupo>")
            )
    assert tool("openxml-audit", tmp_path / "bad.xlam").returncode == 1


@pytest.mark.parametrize("mac", [False, True], ids=["windows", "mac"])
@pytest.mark.slow
def test_the_linters_pass(tmp_path, mac):
    folder = tmp_path / "vba"
    folder.mkdir()
    for name, source in vba_modules().items():
        (folder / name).write_text(for_platform(source, mac), encoding="ascii")
    (folder / "MacOnly.bas").write_text(MAC_ONLY, encoding="ascii")
    analysis = tool("pyvbaanalysis", folder, "--fail-level", "error").stdout
    # xlwings' own code draws warnings of style.
    findings = dict(re.findall(r"^  (\w+)\n((?:    .*\n)+)", analysis, flags=re.M))
    assert " error " not in findings.pop("xlwings")
    assert not re.search(" (error|warning) ", "".join(findings.values())), findings
    tool("vbalidator", folder, "--host", "excel", "--output", tmp_path / "report.json")
    report = json.loads((tmp_path / "report.json").read_text(encoding="utf-8"))
    assert report["summary"]["files_scanned"] == len(vba_modules()) + 1
    assert [issue for issue in report["issues"] if "xlwings" not in issue["file"]] == []


def test_no_condition_negates_a_compiler_constant():
    """Mac is 1 there, and Not 1 is −2, which is true."""
    assert not re.findall(r"#(?:Else)?If .*\bNot\b", "".join(vba_modules().values()))
    with pytest.raises(ValueError, match="Not leaves them true"):
        for_platform("#If Not Mac Then\n#End If", mac=True)


def test_every_button_has_its_sub_its_action_its_icon_and_its_tip():
    subs = re.findall(r"Public Sub (\w+)\(control As IRibbonControl\)", vba_modules()["PeajesRibbon.bas"])
    buttons = ribbon_buttons()
    assert {button.get("onAction") for button in buttons} == set(subs)
    assert all(button.get("imageMso") and button.get("supertip") for button in buttons)
    sheets = {button.get("tag") for button in buttons if button.get("onAction") == "PeajesOnGoTo"}
    assert {spec.name for spec in ALL_SHEETS} | set(names.ALL) <= sheets
    assert sheets <= {*names.EVERY_SHEET, names.LOOKUP, *(spec.name for spec in ALL_SHEETS)}
    tags = {button.get("tag") for button in buttons} - sheets - {None}
    assert tags - {f"ejemplo_{name}" for name in example_names()} == set(actions.ACTIONS)


def test_no_cell_or_shape_can_call_what_starts_a_program(addin):
    """Excel lets a workbook call any procedure of an ordinary module by name, but none of a class."""
    ordinary = [
        source for _, _, name, source in VBA_Parser(str(addin)).extract_macros() if name.endswith(".bas")
    ]
    starts = re.findall(
        r"^.*\b(?:RunPython|Shell|Declare|MacScript|AppleScriptTask|Run)\b.*$", "".join(ordinary), re.M
    )
    assert [line.strip() for line in starts] == ["Bridge().RunPython START_PYTHON"]


def test_an_unfamiliar_xlwings_is_refused():
    source = xlwings_file("xlwings_custom_addin.bas").read_text(encoding="cp1252")
    with pytest.raises(InputError, match="no es el que peajes conoce"):
        hardened(source.replace(" -B -c ", " -c "))


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["-o", "a.xlsx"], "debe terminar en .xlam"),
        (["-o", "a.xlam", "--python", "python"], "debe ser absoluta"),
    ],
)
def test_bad_arguments_write_nothing(tmp_path, arguments, complaint):
    outcome = command("addin", "build", *arguments, cwd=tmp_path)
    assert (outcome.returncode, list(tmp_path.iterdir())) == (2, [])
    assert complaint in outcome.stderr


def test_the_wheel_alone_builds_the_same_add_in(addin, tmp_path):
    from hatchling.builders.wheel import WheelBuilder

    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    script = (
        "from peajes.addin.build import *; print(source_folder()); Path('a.xlam').write_bytes(addin_bytes())"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    used = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True)
    assert Path(used.strip()).is_relative_to(tmp_path / "site")
    assert (tmp_path / "a.xlam").read_bytes() == addin.read_bytes()
