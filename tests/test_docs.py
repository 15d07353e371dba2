"""The docs' links lead somewhere, and their tables and formulas hold."""

import re
import tomllib

import openpyxl
import pytest

import peajes
from peajes.engine.methods.registry import OUR_METHODS, method_named
from peajes.importers.parsing.libraries import REQUIREMENTS
from tests.support.books import ROOT, write_book
from tests.support.cases import grid
from tests.support.libreoffice import convert

CHOOSING = (ROOT / "docs/manual/metodos.md").read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))], ids=lambda page: page.name
)
def test_links(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_the_manual_lists_every_method_and_marks_those_that_set_the_generators_share():
    listed = re.findall(r"^\| `([a-z_]+)`[^|†]*(†?) ?\|", CHOOSING, re.MULTILINE)
    assert {name: not mark for name, mark in listed} == {
        name: method_named(name).takes_generation_share for name in OUR_METHODS
    }


def test_the_manual_s_cost_of_capital_works_as_a_formula(tmp_path):
    """At 11.3 %, the capital recovery factor for 30 years is 0.11774331."""
    rows = re.findall(r"^\| \d \| (.+) \| ([\d,]+)( %)? \|$", CHOOSING, re.MULTILINE)
    sheets = grid([(1, 2, 0.1, 1e6)], [("A", 1, 10, 200)], {2: 100}, ("i", "j", "X", "VNR")) | {
        "Parametros": [["Parametro", "Valor"], ["Tasa", None], ["Vida_util", 30], ["OyM", 0.02]],
        "Capital": [
            [name, float(value.replace(",", ".")) / (100 if sign else 1)] for name, value, sign in rows
        ],
    }
    book = openpyxl.load_workbook(write_book(tmp_path / "tasa.xlsx", sheets))
    book["Parametros"]["B2"] = re.search(r"^ {4}(=Capital.*)", CHOOSING, re.MULTILINE)[1]
    book.save(tmp_path / "tasa.xlsx")
    report = peajes.calculate(convert(tmp_path / "tasa.xlsx", "xlsx", tmp_path / "saved"))
    [line] = report.tables["Resp_Anualidades"].records()
    assert line["Anualidad"] == pytest.approx(137_743.31, abs=0.005)
    assert "137 743,31" in CHOOSING


def test_nothing_installs_the_project_by_its_name():
    """It is in no index, where that name may be a stranger's."""
    for file in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md"), *(ROOT / "python").rglob("*.py")):
        assert not re.search(r"pip install [\"']?peajes", file.read_text(encoding="utf-8")), file
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]
    assert set(REQUIREMENTS.values()) == {*extras["pypsa"], *extras["pandapower"]}
