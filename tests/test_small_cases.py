"""Small inputs whose answers are worked by hand; most are faults that other power-system tools have had."""

import csv
from itertools import permutations

import openpyxl
import pytest
from pytest import approx

import peajes
from tests.support.books import command, errors, solve, write_book
from tests.support.cases import given, grid, mixing, triangle, with_column

MIXED = {("1-3", 1): 30, ("2-3", 2): 70, ("3-4", 1): 3, ("3-4", 2): 7, ("3-5", 1): 27, ("3-5", 2): 63}
WITH_MINIMUM = ("Grupo", "Nudo", "CVa", "GMAX", "GMIN")


def flows(outcome):
    return [row["Flujo"] for row in outcome["Resp_Flujos"]]


def test_1_mixing():
    outcome = solve(mixing())
    assert outcome.traced("Resp_Generadores") == approx(MIXED)
    assert outcome.traced("Resp_Cargas") == approx(
        {("1-3", 4): 3, ("1-3", 5): 27, ("2-3", 4): 7, ("2-3", 5): 63, ("3-4", 4): 10, ("3-5", 5): 90}
    )
    assert outcome.column("Resp_Nudos", "Nudo", "Gross") == approx({1: 30, 2: 70, 3: 100, 4: 10, 5: 90})
    assert outcome.warnings == ""


def test_2_congestion():
    outcome = solve(triangle())
    assert outcome.column("Resp_Despacho", "Grupo", "Generacion") == approx({"A": 90, "B": 60})
    assert flows(outcome) == approx([10, 80, 70])
    assert outcome.column("Resp_Nudos", "Nudo", "Precio") == approx({1: 10, 2: 30, 3: 50})
    (scenario,) = outcome["Resp_Escenarios"]
    assert (scenario["Escenario"], scenario["Horas"]) == ("Base", 8760)
    assert (scenario["Coste"], scenario["Ingreso_tarifario"]) == approx((2700, 4800))
    assert [row["Ingreso_tarifario"] for row in outcome["Resp_Flujos"]] == approx([200, 3200, 1400])
    assert [row["Uso"] for row in outcome["Resp_Flujos"]] == [None, approx(1), None]
    shares = outcome.column("Resp_Generadores", "NUDO", "PARTICIPACIÓN MEDIA [%]", Tramo="2-3")
    assert shares == approx({1: 1 / 7, 2: 6 / 7})


def test_3_tolls():
    outcome = solve(triangle(30e6), Peso_generacion="50 %")
    assert outcome.bills() == approx({"A": 17_125_714.29, "B": 6_850_285.71, 3: 23_976_000}, abs=0.005)
    assert sum(outcome.bills().values()) == approx(47_952_000, abs=0.005)


def test_4_parallel_lines_named_both_ways():
    outcome = solve(grid([(1, 2, 0.1), (2, 1, 0.3), (2, 3, 0.1)], [("A", 1, 10, 200)], {3: 100}))
    assert flows(outcome) == approx([75, -25, 100])
    listed = outcome.column("Resp_Generadores", ("Tramo", "i", "j", "NUDO"), "PARTICIPACIÓN MEDIA [%]")
    assert listed == approx({("1-2", 1, 2, 1): 1, ("2-1", 1, 2, 1): 1, ("2-3", 2, 3, 1): 1})


def test_5_opposing_parallel_flows():
    outcome = solve(given([(1, 2, 100), (2, 1, 30)], {1: 70}, {2: 70}))
    assert outcome.traced("Resp_Generadores") == approx({("1-2", 1): 100, ("2-1", 1): 30})
    assert outcome.traced("Resp_Cargas") == approx({("1-2", 2): 100, ("2-1", 2): 30})
    assert "flujos circulares por los nudos 1 y 2" in outcome.warnings


def test_6_fed_loop():
    outcome = solve(given([(1, 2, 90), (2, 3, 130), (3, 1, 30)], {1: 60, 2: 40}, {3: 100}))
    assert outcome.traced("Resp_Generadores") == approx(
        {("1-2", 1): 78, ("1-2", 2): 12, ("2-3", 1): 78, ("2-3", 2): 52, ("3-1", 1): 18, ("3-1", 2): 12}
    )


def test_7_unfed_loop():
    outcome = solve(mixing(annuity=1000, more_flows=[(6, 7, 5), (7, 8, 5), (8, 6, 5)]))
    assert outcome.traced("Resp_Generadores") == approx(MIXED)
    assert "los nudos 6, 7 y 8" in outcome.warnings
    assert "los tramos 6-7, 7-8 y 8-6" in outcome.warnings
    # Node 4 pays a tenth of 1-3, 2-3 and the ring, and all of 3-4.
    assert outcome.bills() == approx({4: 1500, 5: 5500})
    socialised = outcome.column(
        "Resp_Peajes", "Agente", "Socializado", Metodo="participaciones_medias", Lado="demanda"
    )
    assert socialised == approx({4: 300, 5: 2700})


def test_8_phase_shifter():
    lines = [(1, 2, 0.1, None), (1, 3, 0.1, 15), (2, 3, 0.1, None)]
    outcome = solve(grid(lines, [("A", 1, 10, 200)], {3: 100}, ("i", "j", "X", "Desfase")))
    assert flows(outcome) == approx([120.6, -20.6, 120.6], abs=5e-4)
    assert "flujos circulares" in outcome.warnings


def test_a_shifter_s_loop_is_reported_in_each_scenario_that_has_it():
    """Line 1-3 carries two thirds of the demand less 87.3 MW, so it runs backwards below 131 MW."""
    lines = [(1, 2, 0.1, None), (1, 3, 0.1, 15), (2, 3, 0.1, None)]
    sheets = grid(lines, [("A", 1, 10, 200)], {3: 100}, ("i", "j", "X", "Desfase"))
    factors = {"a": 1.5, "b": 1, "c": 1.4, "d": 0.5, "e": 1.3}
    sheets["Escenarios"] = [
        ["Escenario", "Factor_demanda", "Horas"],
        *([*row, 1752] for row in factors.items()),
    ]
    assert "los nudos 1, 2 y 3 en los escenarios b, d y e." in solve(sheets).warnings


def test_9_island():
    sheets = triangle()
    sheets["Nudos"] += [[4, None], [5, 20]]
    sheets["Tramos"].append([4, 5, 0.1])
    outcome = solve(sheets)
    assert flows(outcome) == approx([10, 80, 70, 0])
    assert outcome.column("Resp_Nudos", "Nudo", "ENS") == approx({1: 0, 2: 0, 3: 0, 4: 0, 5: 20})
    assert "Nudos!A5: la isla de los nudos 4 y 5" in outcome.warnings


def test_10_bus_coupler():
    outcome = solve(grid([(1, 2, 0), (2, 3, 0.1)], [("A", 1, 10, 200)], {3: 50}))
    assert flows(outcome) == approx([50, 50])
    assert outcome.traced("Resp_Cargas") == approx({("1-2", 3): 50, ("2-3", 3): 50})


@pytest.mark.parametrize("units", list(permutations([("A", 1, 0, 100), ("B", 2, 0, 300)])))
def test_11_equal_costs(units):
    outcome = solve(grid([(1, 2, 0.1), (1, 3, 0.1), (2, 3, 0.1)], units, {3: 200}))
    assert outcome.column("Resp_Despacho", "Grupo", "Generacion") == approx({"A": 50, "B": 150})


def test_12_shortage():
    outcome = solve(grid([(1, 2, 0.1), (2, 3, 0.1)], [("A", 1, 10, 120)], {2: 100, 3: 50}))
    assert outcome.column("Resp_Nudos", "Nudo", "ENS") == approx({1: 0, 2: 20, 3: 10})
    assert [row["Precio"] for row in outcome["Resp_Nudos"]] == approx([20000] * 3)
    assert outcome.traced("Resp_Cargas") == approx({("1-2", 2): 80, ("1-2", 3): 40, ("2-3", 3): 40})
    assert "demanda sin servir" in outcome.warnings


def test_13_too_much_must_run(tmp_path):
    sheets = grid([(1, 2, 0.1)], [("A", 1, 10, 200, 100)], {2: 60}, unit_headers=WITH_MINIMUM)
    book = write_book(tmp_path / "caso.xlsx", sheets)
    before = book.read_bytes()
    finished = command("run", book)
    assert finished.returncode == 2
    assert finished.stderr.startswith(
        "Grupos!E2: en el escenario «Base», en la isla de los nudos 1 y 2 sobran 40 MW"
    )
    assert book.read_bytes() == before


def test_13_must_run_behind_a_line_limit():
    sheets = grid(
        [(1, 2, 0.1, 70)], [("A", 1, 10, 200, 100)], {2: 150}, ("i", "j", "X", "FMAX"), WITH_MINIMUM
    )
    (message,) = errors(sheets)
    assert message.startswith(
        "Tramos!D2: en el escenario «Base», el tramo «1-2» tendría que llevar 30 MW más"
    )


def test_14_idle_line():
    sheets = triangle(30e6)
    sheets["Nudos"].append([4, None])
    sheets["Tramos"].append([3, 4, 0.1, None, 10e6])
    outcome = solve(sheets, Peso_generacion=0.5)
    assert sum(outcome.bills().values()) == approx(57_952_000, abs=0.005)
    # The spur has a tenth of the annuities, so a tenth of the charge.
    socialised = outcome.column("Resp_Anualidades", "Tramo", "Socializado")
    assert socialised == approx({"1-2": 0, "1-3": 0, "2-3": 0, "3-4": 5_795_200})
    by_agent = outcome.column("Resp_Peajes", "Agente", "Socializado", Metodo="participaciones_medias")
    assert by_agent == approx({"A": 2_897_600 * 0.6, "B": 2_897_600 * 0.4, 3: 2_897_600})


def test_15_negative_demand():
    outcome = solve(grid([(1, 2, 0.1), (2, 3, 0.1)], [("A", 1, 10, 200)], {2: -20, 3: 100}))
    assert outcome.traced("Resp_Generadores") == approx({("1-2", 1): 80, ("2-3", 1): 80, ("2-3", 2): 20})


def test_16_text_nodes(tmp_path):
    book = write_book(tmp_path / "caso.xlsx", triangle(30e6, nodes=("Haina-138", "Bonao II", "=Sur")))
    report = peajes.run(book, export=tmp_path / "csv")
    prices = {row["Nudo"]: row["Precio"] for row in report.tables["Resp_Nudos"].records()}
    assert prices == approx({"Haina-138": 10, "Bonao II": 30, "=Sur": 50})
    cells = [cell for sheet in openpyxl.load_workbook(book) for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=Sur"} == {"s"}
    assert not [cell for cell in cells if cell.data_type == "f" and "Sur" in cell.value]
    exported = []
    for path in (tmp_path / "csv").iterdir():
        with path.open(encoding="utf-8-sig", newline="") as file:
            exported += [cell for row in csv.reader(file) for cell in row]
    assert "'=Sur" in exported
    assert not [cell for cell in exported if cell.startswith("=")]


def test_names_that_differ_by_an_apostrophe_stay_two_in_a_csv_file(tmp_path):
    sheets = triangle(1000)
    sheets["Grupos"] = with_column(sheets["Grupos"], "Agente", ["=1+1", "'=1+1"])
    peajes.run(write_book(tmp_path / "caso.xlsx", sheets), export=tmp_path / "csv")
    with (tmp_path / "csv" / "Resp_Peajes.csv").open(encoding="utf-8-sig", newline="") as file:
        assert {row["Agente"] for row in csv.DictReader(file)} == {"'=1+1", "''=1+1", "3"}
