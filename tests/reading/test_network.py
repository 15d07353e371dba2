"""Names, consumers, zones, lines, and given flows matched to lines."""

import pytest

from peajes.examples import example_content, example_names
from peajes.model.notices import Level, Notices
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.schema.catalogue import ALL_SHEETS
from peajes.workbook.storage.workbook_file import WorkbookFile
from peajes.workbook.template.writer import write_workbook
from tests.reading.support import demands, places, read, refused
from tests.support.cases import triangle, with_column


@pytest.mark.parametrize("name", example_names())
@pytest.mark.slow
def test_the_examples_read_without_warnings(name, tmp_path):
    write_workbook(tmp_path / "libro.xlsx", example_content(name))
    notices = Notices()
    assert read_case(Inputs(WorkbookFile(tmp_path / "libro.xlsx", notices), notices)).nodes.ids
    assert [str(notice) for notice in notices if notice.level is Level.WARNING] == []


def test_no_spelling_names_two_things():
    for declared in (ALL_SHEETS, *(spec.columns for spec in ALL_SHEETS)):
        spellings = [spelling for item in declared for spelling in item.spellings]
        assert len(spellings) == len(set(spellings))


def test_one_node_typed_three_ways():
    sheets = triangle()
    sheets["Grupos"][1][1], sheets["Tramos"][1][0], sheets["Tramos"][2][0] = "1", 1.0, " 1.0 "
    case, _ = read(sheets)
    assert (case.units.node.tolist(), case.lines.start.tolist()) == ([0, 1], [0, 0, 1])


def test_two_sheets_for_one_table_are_refused():
    sheets = triangle()
    assert list(refused(sheets | {"nudos ": sheets["Nudos"]})) == ["nudos "]


def test_an_empty_workbook_says_what_it_lacks():
    assert list(refused({"Hoja1": []})) == ["Nudos", "Grupos", "Tramos"]


def test_consumers_add_to_their_node_and_pay_for_themselves():
    loads = [["Carga", "Nudo", "Demanda", "Agente"], ["Mina", 3, 20], ["Puerto", 2, 5, "Estado"]]
    case, _ = read(triangle() | {"Cargas": loads, "Demandas": [["Carga", "Base"], ["Mina", 25]]})
    assert demands(case) == {"3": [150], "Mina": [25], "Puerto": [5]}
    assert (case.loads.node.tolist(), case.loads.agents) == ([2, 2, 1], ("3", "Mina", "Estado"))


def test_a_name_shared_by_a_node_and_a_consumer_is_refused_where_it_is_ambiguous():
    sheets = triangle() | {"Cargas": [["Carga", "Nudo", "Demanda"], [3, 2, 5]]}
    assert list(refused(sheets | {"Demandas": [["Escenario", 3], ["Base", 1]]})) == ["Demandas!B1"]


def test_a_consumer_called_total_is_read_with_a_warning():
    case, warnings = read(triangle() | {"Cargas": [["Carga", "Nudo", "Demanda"], ["Total", 2, 5]]})
    assert (demands(case)["Total"], places(warnings)) == ([5], ["Cargas!A2"])


def test_agents_that_differ_only_in_spelling_get_a_warning():
    sheets = triangle()
    sheets["Grupos"] = with_column(sheets["Grupos"], "Agente", ["Eléctrica SA", "ELECTRICA, S.A."])
    case, warnings = read(sheets)
    assert (case.units.agents, places(warnings)) == (("Eléctrica SA", "ELECTRICA, S.A."), ["Grupos!E3"])


def test_zones():
    sheets = triangle()
    sheets["Nudos"] = with_column(sheets["Nudos"], "Zona", ["Sur", "Norte", None])
    case, warnings = read(
        sheets | {"Zonas": [["Zona", "Reconocido", "Nudo_referencia"], ["Norte", "80 %", 2]]}
    )
    assert [(zone.name, zone.recognised, zone.reference) for zone in case.zones] == [
        ("Sur", 1, None),
        ("Norte", 0.8, 1),
        ("Sin zona", 1, None),
    ]
    assert places(warnings) == ["Nudos!C4"]
    assert list(refused(sheets | {"Zonas": [["Zona", "Nudo_referencia"], ["Norte", 1]]})) == ["Zonas!B2"]


def test_parallel_lines_get_their_own_names():
    lines = [["Tramo", "i", "j", "X"], [None, 1, 3, 1], [None, 1, 3, 1], ["1-3#2", 1, 3, 1], [None, 3, 1, 1]]
    assert read(triangle() | {"Tramos": lines})[0].lines.ids == ("1-3", "1-3#3", "1-3#2", "3-1")


def with_flows(*flows):
    return {
        "Nudos": [["Nudo", "Demanda", "Generacion"], [1, 0, 30], [2, 30], [3]],
        "Tramos": [["Tramo", "i", "j"], ["a", 1, 2], ["b", 1, 2]],
        "Flujos": [["Tramo", "i", "j", "Flujo"], *flows],
    }


def test_flows_take_their_named_line_first_and_its_direction():
    case, _ = read(with_flows([None, 2, 1, -10], ["a", 1, 2, 20]))
    assert case.given.flows.tolist() == [[20, 10]]


def test_a_line_without_a_flow_gets_a_warning():
    case, warnings = read(with_flows(["b", 1, 2, 30]))
    assert (case.given.flows.tolist(), places(warnings)) == ([[0, 30]], ["Flujos!D1"])


def test_flows_that_match_no_line():
    found = refused(
        with_flows(["a", 1, 2, 1], ["a", 1, 2, 1], ["b", 1, 3, 1], ["c", 1, 2, 1], [None, 2, 3, 1])
    )
    assert sorted(found) == ["Flujos!A3", "Flujos!A4", "Flujos!A5", "Flujos!B6"]
