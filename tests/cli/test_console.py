"""What the command line says."""

import argparse
import re
from importlib import import_module

import pytest

from peajes.cli import main, parser
from peajes.results import names
from tests.explain.support import owned_triangle
from tests.support.books import read_records, write_book

ENGLISH = re.compile(r"\b(usage|options|arguments?|error|show|required|invalid|expected|choose|the)\b")


def every_parser(root):
    yield root
    for action in root._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from every_parser(command)


def test_a_run_ends_with_who_pays_what_and_leaves_its_notes_in_the_sheet(tmp_path, capsys):
    book = write_book(tmp_path / "libro.xlsx", owned_triangle())
    assert main(["run", str(book)]) == 0
    said = capsys.readouterr()
    assert [" ".join(line.split()) for line in said.out.splitlines()[:3]] == [
        *("Participaciones medias: los agentes pagan 2 100.00.", "A 1 500.00 71.4 %", "B 600.00 28.6 %")
    ]
    assert "nota" not in said.err
    assert "nota" in {row["Nivel"] for row in read_records(book, "Resp_Avisos")}


def test_all_the_help_is_in_spanish():
    for command in every_parser(parser()):
        assert command.format_help().startswith("uso: ")
        assert not ENGLISH.search(command.format_help()), command.prog


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "falta ORDEN"),
        ("runn a", "¿Quiso decir «run»?"),
        ("compare", "faltan A, B, -o"),
        ("run a b", "no se entiende «b»"),
        ("run a --jobs", "falta el valor de --jobs"),
        ("run a --jobs 0", "--jobs: «0» debe ser un entero"),
        ("run a --s", "es ambigua"),
        ("study otro a", "Elija entre idea"),
        ("addin", "falta ORDEN"),
        ("--version=1", "no lleva ningún valor"),
    ],
)
def test_usage_errors_are_in_spanish(line, message, capsys):
    with pytest.raises(SystemExit) as stop:
        main(line.split())
    said = capsys.readouterr().err
    assert (stop.value.code, message in said, ENGLISH.search(said)) == (2, True, None)


def test_the_help_knows_every_sheet_of_each_study():
    for study, sheets in names.STUDY_SHEETS.items():
        assert set(sheets) == set(import_module(f"peajes.studies.{study.lower()}").RESULTS)
