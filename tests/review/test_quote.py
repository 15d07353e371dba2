"""Quotes, against cases worked by hand and against the same workbook with the user typed in."""

import pytest
from pytest import approx

import peajes
from tests.review.support import bills, by, chain, count_dispatches, dc_flows, paying, told
from tests.support import cases
from tests.support.cases import with_column
from tests.support.operations import operated

QUOTE = "Resp_Cotizacion"


def charges(report):
    return by(report, QUOTE, "Nudo", "Cargo")


def test_a_plant_on_the_chain():
    report = peajes.quote(chain(), mw=40)
    assert report.tables[QUOTE].headers[:6] == [
        *("Nudo", "Nombre", "Cargo", "Cargo_MWh", "Cargo_kW_mes", "Tramos_sobrecargados")
    ]
    assert list(charges(report).items()) == [(3, 0), (2, approx(400_000)), (1, approx(800_000))]
    assert by(report, QUOTE, "Nudo", "Cargo_MWh")[1] == approx(800_000 / (40 * 8760))
    assert by(report, QUOTE, "Nudo", "Cargo_kW_mes")[1] == approx(800_000 / (40_000 * 12))
    assert by(report, "Resp_Cotizacion_Agentes", ("Nudo", "Agente"), "Cargo") == approx(
        {(2, 1): 1_600_000, (1, 1): 1_200_000}
    )
    assert by(report, QUOTE, "Nudo", "Quien_mas_gana") == {3: None, 2: 1, 1: 1}


def test_a_consumer_on_the_chain():
    """At node 2 it takes 50 of the 150 MW on the first line, and at node 3, of those on both."""
    report = peajes.quote(chain(), mw=100, factor="50 %", side="Demanda", parameters={"Peso_generacion": 0})
    assert charges(report) == approx({1: 0, 2: 1e6 / 3, 3: 2e6 / 3})


@pytest.mark.parametrize(("basis", "share"), [("potencia_firme", 100 / 500), ("energia", 25 / 150)])
def test_capacity_counts_whole_and_energy_by_the_factor(basis, share):
    parameters = {
        "Metodo": "sello_correos",
        "Base_sello": basis,
        "Peso_generacion": "100%",
        "Descontar_ingreso": "no",
    }
    report = peajes.quote(cases.triangle(1e6), mw=100, factor=0.25, nodes=2, parameters=parameters)
    assert charges(report) == approx({2: 3e6 * share})


def test_a_node_where_it_does_not_fit_does_not_stop_the_rest():
    """Of 130 MW that must leave node 1, two thirds take the line of 80 MW."""
    report = peajes.quote(cases.triangle(1e8), mw=130, parameters={"Peso_generacion": 0.5})
    *fitting, refused = report.tables[QUOTE].records()
    assert {row["Nudo"] for row in fitting} == {2, 3} and all(row["Cargo"] is not None for row in fitting)
    assert (refused["Nudo"], refused["Cargo"], refused["Tramos_sobrecargados"]) == (1, None, "1-3")
    assert "No es viable" in refused["Observacion"] and "6.667 MW más que su límite" in refused["Observacion"]
    assert "GMIN" not in refused["Observacion"] and "no es viable en el nudo 1" in told(report)


def test_a_plant_larger_than_its_island_s_output_and_a_lone_node():
    sheets = chain()
    sheets["Nudos"].append([4, None, None])
    assert "sobran 50 MW, aun parando" in by(peajes.quote(sheets, mw=150), QUOTE, "Nudo", "Observacion")[1]
    assert charges(peajes.quote(sheets, mw=100, nodes=[1, 4])) == approx({1: 2e6, 4: None})
    lone = peajes.quote(sheets, mw=5, side="demanda", nodes=[4])
    assert "faltan 5 MW, y no hay otro grupo" in by(lone, QUOTE, "Nudo", "Observacion")[4]


def test_a_consumer_that_is_rationed_is_not_ranked_cheapest():
    """The spur serves it 10 of its 50 MW, for which it would pay least."""
    lines = [(1, 2, 0.1, None, 1e6), (1, 3, 0.1, 10, 1e3)]
    sheets = cases.grid(lines, [("G", 1, 10, 500)], {2: 100, 4: None}, ("i", "j", "X", "FMAX", "Anualidad"))
    report = peajes.quote(
        sheets, mw=50, side="demanda", nodes=[2, 3, 4], parameters={"Descontar_ingreso": "no"}
    )
    served, rationed, cut_off = report.tables[QUOTE].records()
    assert (served["Nudo"], rationed["Nudo"], rationed["Cargo"]) == (2, 3, approx(1e3))
    assert rationed["Observacion"] == "Obliga a racionar 350\u00a0400 MWh."
    assert rationed["Tramos_congestionados"] == "1-3"
    assert cut_off["Cargo"] is None and "No se le puede servir" in cut_off["Observacion"]


def test_it_is_blamed_only_for_the_overloads_that_it_causes_or_worsens():
    sheets = chain()
    sheets["Tramos"] = with_column(sheets["Tramos"], "FMAX", [90, 120])
    sheets["Cortes_red"] = [["Corte", "Tramos", "FMAX"], ["K", "1-2", 110]]
    report = peajes.quote(sheets, mw=30, side="demanda")
    assert by(report, QUOTE, "Nudo", "Tramos_sobrecargados") == {1: None, 2: "corte K", 3: "corte K; 2-3"}
    assert by(report, QUOTE, "Nudo", "Sobrecargas_agravadas") == {1: None, 2: "1-2", 3: "1-2"}
    assert by(report, "Resp_Cotizacion_Tramos", "Tramo", "Uso", Nudo=3) == approx(
        {"1-2": 130 / 90, "corte K": 130 / 110, "2-3": 130 / 120}
    )


def test_only_its_own_island_gives_way_and_no_external_zone_or_pump():
    """G gives up all 30 MW, so the line to the load carries 20 of G's, 30 of the plant's and 60 imported."""
    sheets = {
        "Nudos": [["Nudo", "Zona"], [1, "P"], [2, "P"], [9, "X"], [5, "P"], [6, "P"]],
        "Zonas": [["Zona", "Externa"], ["P", "no"], ["X", "si"]],
        "Grupos": [["Grupo", "Nudo"], ["G", 1], ["Bomba", 2], ["Vecino", 9], ["Isla", 5]],
        "Generaciones": [["Grupo", "Base"], ["G", 50], ["Bomba", -10], ["Vecino", 60], ["Isla", 20]],
        "Cargas": [["Carga", "Nudo", "Demanda"], ["C", 2, 100], ["D", 6, 20]],
        "Tramos": [["i", "j", "X", "Anualidad"], [1, 2, 0.1, 1100], [9, 1, 0.1, 0], [5, 6, 0.1, 7]],
    }
    report = peajes.quote(
        sheets, mw=30, nodes=1, parameters={"Despacho": "medido", "Peso_generacion": "100%"}
    )
    assert charges(report) == approx({1: 300})
    assert by(report, "Resp_Cotizacion_Agentes", "Agente", "Diferencia") == approx({"G": -300})
    with pytest.raises(peajes.InputError, match="--node: el nudo «9» es de una zona externa"):
        peajes.quote(sheets, mw=30, nodes=9, parameters={"Despacho": "medido"})


def typed_in(sheets, operation, side, node, capacity, factor):
    """The workbook that an analyst would make by hand."""
    sheets, megawatts = (
        {name: [list(row) for row in rows] for name, rows in sheets.items()},
        capacity * factor,
    )
    scenarios = [row[0] for row in sheets["Escenarios"][1:]]
    if side == "demanda":
        sheets["Cargas"].append(["Nuevo", node, 0, "Nuevo"])
        sheets["Demandas"] = [["Carga", *scenarios], ["Nuevo", *[megawatts] * len(scenarios)]]
    else:
        sheets["Grupos"].append(["Nuevo", node, 0, capacity, megawatts, "Nuevo"])
        sheets["Disponibilidad"] = [["Grupo", *scenarios], ["Nuevo", *[megawatts] * len(scenarios)]]
    if operation not in ("meters", "given"):
        return sheets
    injected, outputs = megawatts * (-1 if side == "demanda" else 1), sheets["Generaciones"][1:]
    node_of, lines = {row[0]: row[1] for row in sheets["Grupos"][1:]}, sheets["Tramos"][1:]
    for column, scenario in enumerate(scenarios, 1):
        total, change = sum(row[column] for row in outputs), {node: injected}
        for row in outputs:
            relief = injected * row[column] / total
            row[column] -= relief
            change[node_of[row[0]]] = change.get(node_of[row[0]], 0) - relief
        added = dict(
            zip((line[0] for line in lines), dc_flows([line[1:4] for line in lines], change), strict=True)
        )
        for row in sheets.get("Flujos", ())[1:]:
            row[4] += added[row[1]] * (row[0] == scenario)
    if side == "generacion":
        sheets["Generaciones"].append(["Nuevo", *[megawatts] * len(scenarios)])
    return sheets


@pytest.mark.parametrize("side", ["generacion", "demanda"])
@pytest.mark.parametrize("operation", ["prices", "outages", "link", "losses", "meters", "given"])
@pytest.mark.parametrize("seed", range(2))
def test_it_is_the_bill_of_the_user_typed_in_under_each_method(seed, operation, side):
    sheets, parameters = operated(operation, seed, nodes=6, scenarios=3)
    parameters |= {
        "Base_sello": ("potencia_firme", "punta_anual")[seed],
        "Descontar_ingreso": ("si", "no")[seed],
    }
    if operation == "meters":
        sheets["Tramos"] = with_column(sheets["Tramos"], "R", [0.002] * (len(sheets["Tramos"]) - 1))
    methods = parameters.pop("Comparar").split(", ")
    for number, method in enumerate(
        methods if operation in ("prices", "meters", "given") else methods[seed::3]
    ):
        node, chosen = 1 + (seed + number) % 6, parameters | {"Metodo": method}
        report = peajes.quote(sheets, mw=12, factor=0.5, side=side, nodes=[node], parameters=chosen)
        before, after = (
            bills(sheets, **chosen),
            bills(typed_in(sheets, operation, side, node, 12, 0.5), **chosen),
        )
        own = sum(after.pop(("Nuevo", each), 0) for each in ("generacion", "demanda"))
        assert charges(report) == approx({node: own}, rel=1e-7, abs=0.5), method
        found = by(report, "Resp_Cotizacion_Agentes", ("Agente", "Lado"), "Cargo")
        assert paying(before | found) == approx(paying(after), rel=1e-7, abs=0.5), method


def test_it_takes_a_name_that_nobody_has_and_follows_service_dates():
    sheets = cases.triangle(3e7)
    sheets["Grupos"][1][0] = "Nueva central"
    sheets["Tramos"] = with_column(sheets["Tramos"], "En_servicio_desde", ["Jul", None, None])
    parameters = {"Peso_generacion": 0.5}
    report = peajes.quote(sheets, mw=20, nodes=2, parameters=parameters)
    sheets["Grupos"] = [*with_column(sheets["Grupos"], "GMIN", [0, 0]), ["N", 2, 0, 20, 20]]
    assert charges(report) == approx({2: bills(sheets, **parameters)["N", "generacion"]})


def test_candidates_by_voltage_and_by_name():
    sheets = chain()
    sheets["Nudos"] = with_column(
        with_column(sheets["Nudos"], "kV", [230, 69, None]), "Nombre", ["Río", "Sur", "Sur"]
    )
    report = peajes.quote(sheets, mw=40, min_kv=69)
    assert set(charges(report)) == {1, 2} and "Nudos!D4: falta la tensión del nudo 3" in told(report)
    assert by(peajes.quote(sheets, mw=40, nodes=["RIO", 1]), QUOTE, "Nudo", "Nombre") == {1: "Río"}
    with pytest.raises(peajes.InputError, match="«Sur» es el nombre de los nudos 2 y 3"):
        peajes.quote(sheets, mw=40, nodes="Sur")


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"nodes": [2, 77]}, "--node: el nudo «77» no está en la hoja Nudos"),
        ({"mw": 0}, "--mw: la potencia debe ser mayor que 0"),
        ({"mw": "mucho"}, "--mw: «mucho» no es un número"),
        ({"mw": float("nan")}, "--mw: "),
        ({"factor": 1.5}, "--factor: el factor, que se escribe como 0.35 o 35 %, no puede ser mayor que 1"),
        ({"side": "ambos"}, "--side: «ambos» no es una opción"),
        ({"min_kv": 69}, "falta la tensión de los nudos 1, 2 y 3"),
    ],
)
def test_refusals_come_before_any_dispatch(asked, message, monkeypatch):
    calls = count_dispatches(monkeypatch)
    with pytest.raises(peajes.InputError, match=message):
        peajes.quote(cases.triangle(1e6), **{"mw": 10} | asked)
    assert not calls


def test_given_flows_need_the_x_of_a_loop_and_of_nothing_else():
    flows = [(1, 2, 30), (2, 3, 30), (1, 3, 70), (3, 4, 100)]
    with pytest.raises(peajes.InputError, match=r"columna X de Tramos, y falta para 1-2, 2-3 y 1-3\. "):
        peajes.quote(cases.given(flows, {1: 100}, {4: 100}, 1e6), mw=10)


def test_a_side_that_pays_nothing_and_a_grid_with_no_costs():
    assert "con Peso_generacion = 0 %, la central no paga nada" in told(
        peajes.quote(cases.triangle(1e8), mw=10)
    )
    with pytest.raises(peajes.InputError, match="no hay costes"):
        peajes.quote(cases.triangle(), mw=10)


def test_a_registered_method_is_quoted_with_two_jobs(monkeypatch):
    monkeypatch.setattr("peajes.engine.methods.registry._registered", {})
    peajes.register_method("cuadrado", lambda use: use.mw**2)
    report = peajes.quote(chain(), mw=20, parameters={"Metodo": "cuadrado"}, jobs=2)
    assert charges(report) == approx(dict.fromkeys((1, 2, 3), 2e6 * 400 / (400 + 6400)))


def test_a_method_that_needs_the_ac_solution_is_refused():
    with pytest.raises(peajes.InputError, match="esa solución deja de valer"):
        peajes.quote(chain(), mw=10, parameters={"Metodo": "seguimiento_electrico"})


def test_a_node_that_lacks_the_method_s_data_says_so():
    sheets = chain()
    sheets["Nudos"] = with_column(sheets["Nudos"], "Elasticidad", [-0.1, None, -0.3])
    report = peajes.quote(
        sheets, mw=100, side="demanda", parameters={"Metodo": "ramsey", "Peso_generacion": 0}
    )
    assert charges(report) == approx({1: 1.5e6, 2: None, 3: 1e6})
    assert "no se puede cotizar en el nudo 2. Ramsey necesita la columna Elasticidad" in told(report)
