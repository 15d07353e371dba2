"""A statement's formulas lead from the agent's MW to its bill, with no help from peajes."""

from datetime import datetime

import openpyxl
import pytest
from pytest import approx

import peajes
from tests.explain.support import PAGE, as_tables, figures, items, owned_triangle, random_case, rows_of
from tests.support import faults
from tests.support.books import edit, read_records, read_sheet, solve
from tests.support.cases import with_column
from tests.support.extensions import along_the_flow, by_square
from tests.support.libreoffice import convert
from tests.support.ooxml import validation_errors
from tests.support.options import METHODS
from tests.support.tariffs import hours_from
from tests.tolls.test_defensible import drawn

BY_USE = ("participaciones_medias", "areas_influencia", "factores_generalizados", "nodal_uruguay")
BY_SIZE = ("sello_correos", "sello_tension", "ramsey", "mw_km")


def statement(sheets, folder, agent, **parameters):
    return peajes.explain(as_tables(sheets), folder / f"{agent}.xlsx", agent, parameters=parameters).path


def listed(path, sheet):
    _, _, headers, *rows = read_sheet(path, sheet)
    return [dict(zip(headers, row, strict=True)) for row in rows if row[0] != "Total"]


def test_a_share_is_the_agent_s_megawatts_over_the_flow(tmp_path):
    path = statement(owned_triangle(), tmp_path, "A")
    use = {
        row["Tramo"]: (row["Horas"], row["Flujo [MW]"], row["Sus MW"]) for row in read_records(path, "Uso")
    }
    assert use == {
        "1-2": approx((8760, 10, 10)),
        "1-3": approx((8760, 80, 80)),
        "2-3": approx((8760, 70, 10)),
    }
    assert {item["Origen de la cuota"] for item in items(path)} == {"Hoja Cargos"}
    assert validation_errors(path) == []


def test_changing_one_figure_changes_that_line_and_the_bill(tmp_path):
    """A's 10 MW in the 70 of line 2-3 become 35."""
    path = statement(owned_triangle(), tmp_path, "A")
    row = [each["Tramo"] for each in read_records(path, "Uso")].index("2-3")
    edit(path, "Uso", f"G{row + 3}", 35)
    changed = convert(path, "xlsx", tmp_path / "otro")
    assert [(item["Su cuota"], item["Importe"]) for item in items(changed)] == [
        (1, 700),
        (1, 700),
        approx((0.5, 350)),
    ]
    assert figures(changed, "2-3")[-2:] == approx([0.5, 350])
    assert figures(changed, "Total del peaje") == approx([1750])


def test_a_stamp_shows_the_peak_s_hour_and_both_sizes(tmp_path):
    sheets = faults.pump_at_night()
    sheets["Escenarios"] = [
        ["Escenario", "Fecha"],
        ["día", datetime(2025, 3, 4, 12)],
        ["noche", datetime(2025, 3, 4, 23)],
    ]
    path = statement(sheets, tmp_path, "P", Moneda="GTQ")
    (row,) = listed(path, "Reparto")
    assert (row["Hora o escenario"], row["Lo suyo"], row["Todo el sistema"]) == (
        "noche (2025-03-04 23:00)",
        50,
        130,
    )
    assert rows_of(path)[2] == ["Método: Sello de correos. Periodo: marzo de 2025. Importes en GTQ."]
    edit(path, "Reparto", "H4", 65)
    assert figures(convert(path, "xlsx", tmp_path / "otro"), "Total del peaje") == approx([1e6 / 24])


def test_the_annuity_and_the_income_are_derived(tmp_path):
    """The demand pays 100 MW at 10.1, and the generation gets them at 10."""
    sheets = faults.financed_line(None, None, Tasa=0.1, Año=2026)
    sheets["Tramos"][0][7], sheets["Tramos"][1][7] = "km", 50
    sheets["Tramos"] = with_column(sheets["Tramos"], "Coste_km", [2e5])
    path = statement(sheets | {"Precios_nudo": [["Nudo", "Base"], [1, 10], [2, 10.1]]}, tmp_path, "D")
    annuity = 1e7 * (0.1 / (1 - 1.1**-30) + 0.02)
    assert figures(path, "a", "Anualidades") == approx(["VNR", 50, 2e5, 1e7, annuity / 1e7, *[annuity] * 3])
    assert figures(path, "Anual", "Ingreso")[:5] == approx(
        [annuity, 8_847_600, 8_760_000, 87_600, annuity - 87_600]
    )
    assert (figures(path, "Tasa", "Parametros")[0], rows_of(path)[2][0][-18:]) == (0.1, "Periodo: año 2026.")
    row = [each[0] for each in read_sheet(path, "Parametros")].index("OyM")
    edit(path, "Parametros", f"B{row + 1}", 0.03)
    assert figures(convert(path, "xlsx", tmp_path / "otro"), "a", "Anualidades")[-1] == approx(annuity + 1e5)


def test_it_has_the_warnings_of_its_own_bill_and_no_others(tmp_path):
    sheets = faults.tiny_load()
    assert "• «aux», en el nudo 4, paga 1\u00a0000\u00a0020" in "".join(
        str(row[0]) for row in rows_of(statement(sheets, tmp_path, "aux"))
    )
    other = openpyxl.load_workbook(statement(sheets, tmp_path, "D"))
    assert not [cell for sheet in other for row in sheet for cell in row if "aux" in str(cell.value)]


def two_months_of_hours():
    """E takes 100 MW in the even hours and 300 in the odd ones, beside D's 100."""
    starts = hours_from(datetime(2025, 1, 1), 744 + 672)
    return faults.case([("a", 1, 2, 500)], [("A", 1, 10, 500)], [("D", 2, 100), ("E", 2, 100)]) | {
        "Escenarios": [["Fecha"], *([start] for start in starts)],
        "Demandas": [["Escenario", "E"], *([start, 300] for start in starts[1::2])],
    }


def test_thousands_of_scenarios_are_summed_by_month_unless_all_are_asked_for(tmp_path):
    """D's share is the mean of 1/2 and 1/4, and its mean MW are a third of the flow."""
    path = statement(two_months_of_hours(), tmp_path, "D")
    january, _ = read_records(path, "Uso")
    assert list(january.values())[2:9] == approx(["Ene", "Media de todos", 744, 300, 100, 9 / 8, 3 / 8])
    assert "--set Detalle=escenario" in rows_of(path, "Cargos")[1][0]
    whole = statement(two_months_of_hours(), tmp_path, "D", Detalle="escenario")
    assert [row["Su cuota"] for row in read_records(whole, "Uso")] == approx([1 / 2, 1 / 4] * 708)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("method", [*BY_USE, *BY_SIZE, "propio", "cuadrado"])
def test_the_main_shares_come_from_figures_under_every_rule(method, seed, tmp_path, register, monkeypatch):
    register("propio", along_the_flow)
    register("cuadrado", by_square)
    sheets, options = random_case(seed)
    if seed % 2:
        monkeypatch.setattr("peajes.results.statement.shares._MOST_LISTED_SCENARIOS", 0)
        monkeypatch.setattr("peajes.results.statement.shares._MOST_AGENTS", 2)
    report = peajes.explain(as_tables(sheets), tmp_path, parameters=options | {"Metodo": method})
    rows = [item for each in report.tables["Resp_Estados"].records() for item in items(each["Archivo"])]
    derived = [item for item in rows if item["Origen de la cuota"].startswith("Hoja")]
    stated = {item["Concepto"] for item in rows if item not in derived}
    # A user's method can give an idle line a user, whom no MW explain.
    assert derived and stated <= {"Pagador único", *["Por uso"] * (method == "cuadrado")}


@pytest.mark.slow
def test_libreoffice_finds_every_figure_again(tmp_path, monkeypatch):
    cases = [*map(drawn, range(14)), *map(random_case, range(len(METHODS)))]
    paths = []
    for number, (sheets, options) in enumerate(cases):
        options |= {"Comparar": "sello_correos"}
        monkeypatch.setattr("peajes.results.statement.shares._MOST_LISTED_SCENARIOS", 1000 * bool(number % 3))
        agent, _ = max(
            solve(sheets, **options).bills().items(), key=lambda item: item[1], default=("Dem0", 0)
        )
        paths.append(
            peajes.explain(as_tables(sheets), tmp_path / f"{number}.xlsx", agent, parameters=options).path
        )
    stored = [
        {sheet: read_sheet(path, sheet) for sheet in openpyxl.load_workbook(path).sheetnames}
        for path in paths
    ]
    for path in paths:  # openpyxl drops the values of formulas
        edit(path, PAGE, "Z1", None)
    convert(paths[0], "xlsx", tmp_path / "igual", *paths[1:])
    for path, sheets in zip(paths, stored, strict=True):
        for name, rows in sheets.items():
            again = read_sheet(tmp_path / "igual" / path.name, name)
            for old, new in zip(rows, again, strict=True):
                numbers = [
                    (one, other) for one, other in zip(old, new, strict=False) if isinstance(one, float)
                ]
                assert [other for _, other in numbers] == approx(
                    [one for one, _ in numbers], abs=0.005, rel=0
                ), (path.name, name, old)
