"""The years of a path, against cases worked by hand and against each year's own run."""

from datetime import datetime, timedelta

import pytest
from pytest import approx

import peajes
from tests.review.support import (
    bills,
    by,
    count_dispatches,
    dc_flows,
    operated_as,
    paying,
    told,
    two_consumers,
)
from tests.support import cases
from tests.support.cases import with_column
from tests.support.operations import operated

PATH, OPERATIONS = "Resp_Senda", ("dispatch", "meters", "given")


def path(sheets, **parameters):
    return peajes.study("senda", sheets, parameters=parameters)


def charges(report, year, **where):
    return paying(by(report, PATH, "Agente", "Cargo", Año=year, **where))


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize(
    ("cap", "second", "third", "deferred"),
    [
        (None, (1_600_000, 1_000_000), (1_600_000, 1_000_000), (0, 0, 0)),
        ("40 %", (1_400_000, 1_200_000), (1_600_000, 1_000_000), (0, 0, 0)),
        ("10 %", (1_100_000, 1_100_000), (1_210_000, 1_210_000), (0, 400_000, 628_000)),
    ],
)
def test_a_parallel_line_under_each_cap(operation, cap, second, third, deferred):
    report = path(operated_as(operation, two_consumers()), Tope_subida=cap)
    assert report.tables[PATH].headers[:6] == [
        "Año",
        "Agente",
        "Lado",
        "Cargo_sin_tope",
        "Cargo",
        "Cargo_MWh",
    ]
    for year, paid in ((2027, (1e6, 1e6)), (2028, second), (2029, third)):
        assert charges(report, year) == approx(dict(zip("AB", paid, strict=True)))
    assert by(report, PATH, "Año", "Cargo_sin_tope", Agente="A") == approx(
        {2027: 1e6, 2028: 1.6e6, 2029: 1.6e6}
    )
    assert list(by(report, "Resp_Senda_Conciliacion", "Año", "Diferido").values()) == approx(deferred)
    assert ("quedan 628\u00a0000 diferidos" in told(report)) == (cap == "10 %")
    assert "sin fila" not in told(report)


def year_by_hand(sheets, operation, factor, index):
    sheets = {name: [list(row) for row in rows] for name, rows in sheets.items() if name != "Años"}
    for line in sheets["Tramos"][1:]:
        line[6] *= index
    for load in sheets["Cargas"][1:]:
        load[2] *= factor
    # These meters have no losses, so the units grow as the demand does, and the flows too.
    for row in sheets.get("Generaciones", ())[1:]:
        row[1:] = [factor * output for output in row[1:]]
    for row in sheets.get("Flujos", ())[1:]:
        row[4] *= factor
    return sheets


@pytest.mark.parametrize("operation", ["prices", "link", "losses", "meters", "given"])
@pytest.mark.parametrize("seed", range(4))
def test_with_no_cap_it_is_its_years_run_one_by_one(seed, operation):
    sheets, parameters = operated(operation, seed, nodes=7, scenarios=3)
    methods = parameters.pop("Comparar").split(", ")
    parameters["Metodo"] = methods[3 * seed % len(methods)]
    dated = [("Tramos", "En_servicio_desde", datetime(2028, 4, 15))] * (operation != "given")
    if operation not in ("meters", "given"):
        dated += [
            ("Cargas", "En_servicio_hasta", datetime(2028, 2, 29)),
            ("Grupos", "En_servicio_desde", datetime(2029, 1, 1)),
        ]
    for sheet, column, day in dated:
        sheets[sheet] = with_column(sheets[sheet], column, [*[None] * (len(sheets[sheet]) - 2), day])
    years = [(2027, 1, 1, None), (2028, 1.04, 1.1, None), (2029, 0.9, 1, 7e9)]
    sheets["Años"] = [["Año", "Factor_demanda", "Indice", "Remuneracion_anual"], *years[::-1]]
    report = path(sheets, **parameters)
    for year, factor, index, total in years:
        own = bills(
            year_by_hand(sheets, operation, factor, index), Año=year, Remuneracion_anual=total, **parameters
        )
        assert paying(by(report, PATH, ("Agente", "Lado"), "Cargo", Año=year)) == approx(
            paying(own), rel=1e-7, abs=0.5
        )


def test_a_new_line_and_a_retired_one_move_given_flows_as_the_dc_law_says():
    """The given flows have 5 MW around the triangle that the law does not explain, and those stay."""
    lines = {"a": (1, 2, 0.1), "b": (2, 3, 0.2), "c": (1, 3, 0.3), "d": (1, 4, 0.1), "n": (4, 3, 0.15)}
    sheets = {
        "Nudos": [
            ["Nudo", "Generacion", "Demanda"],
            [1, 100, None],
            [2, None, 20],
            [3, None, 70],
            [4, None, 10],
        ],
        "Tramos": [
            ["Tramo", "i", "j", "X", "Anualidad"],
            *([name, *line, 1e6] for name, line in lines.items()),
        ],
    }
    sheets["Tramos"] = with_column(sheets["Tramos"], "En_servicio_desde", [*[None] * 4, "2028-01-01"])
    sheets["Tramos"] = with_column(sheets["Tramos"], "En_servicio_hasta", [None, "2028-12-31", *[None] * 3])

    def flows(names, injections, more):
        found = zip(names, dc_flows([lines[name] for name in names], injections), strict=True)
        return {name: flow + more.get(name, 0) for name, flow in found}

    def given(state):
        return sheets | {
            "Flujos": [
                ["Tramo", "i", "j", "Flujo"],
                *([name, *lines[name][:2], flow] for name, flow in state.items()),
            ]
        }

    first, second = (
        flows(names, {1: 100, 2: -20, 3: -70, 4: -10}, {"a": 5, "b": 5, "c": -5})
        for names in ("abcd", "abcdn")
    )
    states = {2027: first, 2028: second, 2029: flows("acdn", {2: second["b"], 3: -second["b"]}, second)}
    report = path(given(first) | {"Años": [["Año"], *([year] for year in states)]})
    for year, state in states.items():
        own = {agent: charge for (agent, _), charge in paying(bills(given(state), Año=year)).items()}
        assert charges(report, year) == approx(own)


@pytest.mark.parametrize("operation", ["meters", "given"])
def test_users_come_and_go_with_their_spurs_and_the_other_units_follow(operation):
    sheets = operated_as(operation, two_consumers(4))
    sheets["Nudos"].append([4])
    sheets["Tramos"] = with_column(
        [*sheets["Tramos"], ["S", 4, 1, 0.1, 3e5, "2029-01-01"]],
        "En_servicio_hasta",
        [None, "2029-12-31", None, None],
    )
    sheets["Grupos"] = with_column(
        [*sheets["Grupos"], ["Sol", 4, 0, 50]], "En_servicio_desde", [None, "2029-01-01"]
    )
    sheets["Generaciones"].append(["Sol", 50])
    sheets["Cargas"] = with_column(
        [*sheets["Cargas"], ["C", 2, 60]], "En_servicio_desde", [None, None, "2028-01-01"]
    )
    sheets["Cargas"] = with_column(sheets["Cargas"], "En_servicio_hasta", [None, "2029-12-31", None])
    report = path(sheets, Peso_generacion=0.5, Desbalance_maximo=0.001)
    assert by(report, PATH, "Año", "MWh", Agente="G") == approx(
        {2027: 200 * 8760, 2028: 260 * 8760, 2029: 210 * 8760, 2030: 110 * 8760}
    )
    # Sol pays half of its spur, and of 50 in every 160 MW on the two lines to A and C.
    assert charges(report, 2030, Lado="generacion") == approx({"Sol": 150_000 + 250_000, "G": 550_000})
    assert "no cuadran" not in told(report)


@pytest.mark.parametrize("operation", ["meters", "given"])
def test_the_figures_show_whether_they_already_hold_a_user(operation):
    """They hold B, which has yet to enter, and lack C, which enters as the path starts."""
    sheets = operated_as(operation, two_consumers(2))
    sheets["Cargas"] = with_column(sheets["Cargas"], "En_servicio_desde", [None, "2028-01-01"])
    assert by(path(sheets), PATH, "Año", "MWh", Agente="G") == approx({2027: 100 * 8760, 2028: 200 * 8760})
    sheets["Cargas"][2:] = [["B", 3, 100, None], ["C", 3, 30, "2027-01-01"]]
    assert by(path(sheets), PATH, "Año", "MWh", Agente="G") == approx({2027: 230 * 8760, 2028: 230 * 8760})


def test_growth_spares_external_zones_and_keeps_the_meters_losses():
    sheets = operated_as("meters", two_consumers(2))
    sheets["Nudos"] = with_column(sheets["Nudos"], "Zona", ["P", "P", "X"])
    sheets["Zonas"] = [["Zona", "Externa"], ["P", "no"], ["X", "si"]]
    sheets["Generaciones"][1][1] = 204
    sheets["Años"] = [["Año", "Factor_demanda"], [2027, 1], [2028, 1.5]]
    energy = by(path(sheets), PATH, "Agente", "MWh", Año=2028)
    assert energy == approx({"G": 254 * 8760, "A": 150 * 8760, "X": 100 * 8760})


@pytest.mark.parametrize("entry", ["2027-03-01", "Mar"])
def test_dated_hours_stand_for_every_year_and_a_month_is_of_their_own(entry):
    sheets = two_consumers()
    sheets["Escenarios"] = [
        ["Fecha", "Horas"],
        *([datetime(2026, 1, 1) + timedelta(day), 24] for day in range(365)),
    ]
    sheets["Tramos"][3][5] = entry
    paid = by(path(sheets), PATH, "Año", "Cargo", Agente="A")
    assert paid == approx({2027: 1.5e6 if entry != "Mar" else 1.6e6, 2028: 1.6e6, 2029: 1.6e6})


def test_a_month_alone_is_of_the_first_year_if_the_workbook_has_none():
    sheets = two_consumers()
    sheets["Tramos"][3][5] = "Jul"
    assert by(path(sheets), PATH, "Año", "Cargo", Agente="A") == approx(
        {2027: 1.3e6, 2028: 1.6e6, 2029: 1.6e6}
    )


def test_the_index_meets_substations_and_the_regulator_s_totals():
    sheets = cases.triangle(3e7) | {"Subestaciones": [["Subestacion", "VNR"], ["S", 1e8]]}
    sheets["Años"] = [
        ["Año", "Indice", "Remuneracion_anual"],
        [2027, 1, None],
        [2028, 1.1, None],
        [2029, 1.2, 5e8],
    ]
    owed = by(path(sheets, Tasa=0, Vida_util=10), "Resp_Senda_Conciliacion", "Año", "Anualidades")
    assert owed == approx({2027: 1e8, 2028: 1.1e8, 2029: 5e8})
    report = path(sheets, Remuneracion_anual=2e8)
    assert by(report, "Resp_Senda_Conciliacion", "Año", "Anualidades") == approx(
        {2027: 2e8, 2028: 2.2e8, 2029: 5e8}
    )
    assert "Años!B4: Indice no tiene efecto en 2029" in told(report)


def test_years_that_differ_only_in_money_are_dispatched_once(monkeypatch):
    calls = count_dispatches(monkeypatch)
    path(cases.triangle(3e7) | {"Años": [["Año", "Indice"], [2027, 1], [2028, 1.1], [2029, 1.2]]})
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[2027, 1], [2028, 0.03]], "Años!B3: Factor_demanda: se multiplica por 0.03"),
        (
            [[2027, 1.1], [2028, None]],
            "Años!B3: Factor_demanda: en blanco vale 1, y el año anterior tiene 1.1",
        ),
    ],
)
def test_a_doubtful_factor_is_warned_of(rows, message):
    assert message in told(path(two_consumers() | {"Años": [["Año", "Factor_demanda"], *rows]}))


def test_an_age_that_would_pass_the_useful_life_is_warned_of():
    sheets = two_consumers()
    sheets["Tramos"][0][4] = "VNR"
    sheets["Tramos"] = with_column(sheets["Tramos"], "Antiguedad", [29, 28, 0])
    assert "se sigue pagando el capital de A1, cuya" in told(path(sheets))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[2027, 1], [2030, 1]], "Años!A3 .*: faltan los años 2028 y 2029, entre 2027 y 2030"),
        ([[2027, 1], [2027, 1]], "Años!A3 .*: «2027» ya aparece en A2"),
        ([[2027, 1], [None, 1]], "Años!A3 .*: falta el valor de Año"),
        ([[2027.5, 1]], "Años!A2 .*: Año debe ser un número entero"),
        ([[2027, 1], [2028, 0]], "Años!B3 .*: Indice debe ser mayor que 0"),
        ([], "el estudio necesita la hoja Años"),
    ],
)
def test_refusals_come_before_any_dispatch(rows, message, monkeypatch):
    calls = count_dispatches(monkeypatch)
    with pytest.raises(peajes.InputError, match=message):
        path(two_consumers() | {"Años": [["Año", "Indice"], *rows]})
    assert not calls


def test_an_error_names_its_year():
    sheets = operated_as("given", two_consumers())
    sheets["Tramos"] = with_column(sheets["Tramos"], "En_servicio_hasta", [None, "2028-12-31", None])
    with pytest.raises(
        peajes.InputError, match="en 2029, en el escenario «Base», en la isla del nudo 3 faltan 100 MW"
    ):
        path(sheets)


def test_a_sheet_of_that_name_disturbs_nothing_else(tmp_path):
    sheets = cases.triangle(3e7)
    assert bills(sheets | {"Años": [["Mis años", "Notas"], ["viejos", 3]]}) == bills(sheets)
    peajes.write(two_consumers(), tmp_path / "libro.xlsx")
    assert list(peajes.read(tmp_path / "libro.xlsx")["Años"]["Año"]) == [2027, 2028, 2029]
