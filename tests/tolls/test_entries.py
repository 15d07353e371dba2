"""A rule adds an entry to the bills, every view shows it, and the balance is checked last."""

import numpy as np
import pytest
from pytest import approx

import peajes
from peajes.engine.bills import rules
from peajes.engine.bills.transfers import Transfer
from peajes.workbook.formulas.functions import evaluate
from tests.explain.support import assert_same, figures, items, random_case, rows_of, summed
from tests.formulas.test_functions import lookups_of
from tests.support.books import errors, solve, write_book
from tests.support.cases import with_column
from tests.support.extensions import AGREED, add_rule, moving, two_customers
from tests.support.random_grids import MONTHS


@pytest.fixture
def a_million(monkeypatch):
    """Without it, A pays 6 million and B 3; under the stamp, 6.75 and 2.25."""
    add_rule(monkeypatch, moving(1e6, 1e6))


def test_every_table_shows_what_a_rule_moves(a_million):
    outcome = solve(two_customers())
    assert outcome.bills() == approx({"A": 5e6, "B": 4e6})
    assert outcome.bills("sello_correos") == approx({"A": 5.75e6, "B": 3.25e6})
    assert outcome.column("Resp_Pagos", ("Agente", "Propietario"), "Importe") == approx(
        {("A", "T"): 5e6, ("B", "T"): 1e6, ("B", "U"): 3e6}
    )
    assert_same(
        outcome.column("Resp_Zonas", ("Zona_usuarios", "Zona_tramos"), "Importe"),
        {
            ("Norte", "Norte"): 5e6,
            ("Sur", "Norte"): 1e6,
            ("Sur", "Sur"): 2e6,
            ("Sur", "Interconexiones"): 1e6,
        },
    )
    chosen = {"Metodo": "participaciones_medias", "Lado": "demanda"}
    assert outcome.column("Resp_Tarifas", "Nudo", "Cargo_kW_mes", **chosen) == approx(
        {2: 5e6 / 360_000, 4: 4e6 / 120_000}
    )
    assert outcome.column("Resp_Comparacion", "Agente", "Cargo", **chosen) == approx({"A": 5e6, "B": 4e6})
    assert outcome.column("Resp_Peajes_Tramos", ("Agente", "Tramo"), "Cargo") == approx(
        {
            **{("A", "a"): 6e6, ("A", "(traspaso pactado)"): -1e6},
            **{("B", "b"): 2e6, ("B", "enlace"): 1e6, ("B", "(traspaso pactado)"): 1e6},
        }
    )
    terms = outcome.column("Resp_Conciliacion", "Concepto", "Importe")
    assert (terms["del total, por traspaso pactado"], terms["Diferencia"]) == (1e6, 0)
    assert ["A", approx(5e6), approx(5 / 9)] in outcome.page("Resp_Resumen")


@pytest.mark.parametrize("method", ["participaciones_medias", "sello_correos"])
def test_the_statement_shows_it(a_million, tmp_path, method):
    path = peajes.explain(two_customers(), tmp_path / "b.xlsx", "B", parameters={"Metodo": method}).path
    # Under the stamp, A paid two thirds of its bill to T, and B takes over its million in those parts.
    total, to_t = (4e6, 1e6) if method == "participaciones_medias" else (3.25e6, 3.25e6 * 2 / 3)
    assert figures(path, "Por el traspaso pactado") == approx([1e6])
    assert figures(path, "Total del peaje") == approx([total])
    assert figures(path, "Total", "Instalaciones")[0] == approx(total)
    assert (figures(path, "T", "Pagos"), figures(path, "U", "Pagos")) == (
        approx([to_t]),
        approx([total - to_t]),
    )
    assert [item["Importe"] for item in items(path) if item["Concepto"] == "Traspaso"] == approx([1e6])
    assert sum(item["Importe"] for item in items(path)) == approx(total)


def test_the_formula_and_the_comparison_show_it(a_million):
    lookups = lookups_of(two_customers())
    assert evaluate("PEAJE", ["A"], lookups) == approx(5e6)
    assert evaluate("PEAJE", ["B", None, "sello_correos"], lookups) == approx(3.25e6)
    report = peajes.compare(two_customers(), two_customers(), parameters_b={"Metodo": "sello_correos"})
    row = next(row for row in report.tables["Resp_Diferencias"].records() if row["Agente"] == "A")
    assert (row["Cargo_A"], row["Cargo_B"]) == approx((5e6, 5.75e6))


def test_a_credit_to_an_agent_with_no_bill_comes_from_every_owner(a_million):
    sheets = two_customers()
    sheets["Tramos"] = with_column(sheets["Tramos"], "Pagador", ["B", None, None])
    assert solve(sheets).column("Resp_Pagos", ("Agente", "Propietario"), "Importe") == approx(
        {("A", "T"): -2e6 / 3, ("A", "U"): -1e6 / 3, ("B", "T"): 6e6 + 2e6 / 3, ("B", "U"): 3e6 + 1e6 / 3}
    )


@pytest.mark.parametrize("given", [1e6 - 0.01, 1e6 + 0.01, float("nan")])
@pytest.mark.parametrize("monthly", [False, True])
def test_a_rule_that_loses_a_cent_stops_the_run(monkeypatch, tmp_path, given, monthly):
    """The lines cost so much that a cent is within a method's own tolerance."""
    add_rule(monkeypatch, moving(1e6, given))
    sheets = two_customers()
    sheets["Tramos"][1][5] = 6e11
    if monthly:
        sheets["Escenarios"] = [["Escenario", *MONTHS], ["Base", *[730] * 12]]
    book = write_book(tmp_path / "libro.xlsx", sheets)
    before = book.read_bytes()
    with pytest.raises(peajes.InputError, match=r"«Traspaso pactado» descuadra los peajes en (0\.01|nan)"):
        peajes.run(book)
    assert book.read_bytes() == before


def test_a_line_that_no_rule_charges_stops_the_run(monkeypatch):
    monkeypatch.setattr(rules, "RULES", (rules.planned_lines,))
    sheets = two_customers()
    sheets["Tramos"] = with_column(sheets["Tramos"], "Pagador", [None, None, "B"])
    assert "las reglas descuadran los peajes en 2\u00a0000\u00a0000" in errors(sheets)[0]


def test_money_cannot_be_moved_but_by_an_entry():
    bills = solve(two_customers()).results.tolls.bills
    for amounts in (bills.charges, *(entry.amounts for entry in bills.entries)):
        with pytest.raises(ValueError, match="read-only"):
            amounts[1, 0, 1] += 1e6


def halving_the_dearest(bills):
    """In each period, half of the two largest bills goes to the other consumers, by their energy."""
    charges, energy = bills.charges[1], bills.dues.energy[1]
    is_dear = charges >= np.sort(charges, axis=1)[:, -2:-1]
    others, amounts = energy * ~is_dear + 1e-9, np.zeros_like(bills.charges)
    relief = charges * is_dear / 2
    amounts[1] = relief.sum(axis=1, keepdims=True) * others / others.sum(axis=1, keepdims=True) - relief
    return Transfer.of(bills, AGREED, amounts)


@pytest.mark.parametrize("seed", range(14))
def test_two_transfers_beside_every_other_rule(seed, monkeypatch, tmp_path):
    """The views agree on each bill, and no owner and no zone's lines get more or less than they did."""
    sheets, options = random_case(seed)
    plain = solve(sheets, **options)
    add_rule(monkeypatch, halving_the_dearest)
    add_rule(monkeypatch, halving_the_dearest)
    moved = solve(sheets, **options)
    bills = {(agent,): charge for agent, charge in moved.bills().items()}
    assert_same(summed(moved["Resp_Pagos"], ("Agente",), "Importe"), bills)
    for table, keys in (("Resp_Pagos", ("Propietario", "Periodo")), ("Resp_Zonas", ("Zona_tramos",))):
        assert_same(*(summed(outcome[table], keys, "Importe") for outcome in (plain, moved)))
    if "Resp_Peajes_Tramos" in moved.output.tables:
        assert_same(summed(moved["Resp_Peajes_Tramos"], ("Agente",), "Cargo"), bills)
    if seed % 2:  # as for a case too large to keep the payments of all its agents
        monkeypatch.setattr("peajes.engine.bills.tolls._MOST_PAYMENTS", 0)
        monkeypatch.setattr("peajes.engine.bills.bills._MOST_VALUES", 100)
    paid = {}
    for row in peajes.explain(sheets, tmp_path, parameters=options).tables["Resp_Estados"].records():
        agent, path = row["Agente"], row["Archivo"]
        assert sum(item["Importe"] for item in items(path)) == approx(bills.get((agent,), 0), abs=0.01)
        paid |= {(agent, owner[0]): owner[-1] for owner in rows_of(path, "Pagos")[3:-1]}
    assert_same(paid, summed(moved["Resp_Pagos"], ("Agente", "Propietario"), "Importe"))
