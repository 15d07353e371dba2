"""The rules of a settlement, on cases that are worked by hand."""

from datetime import date, datetime

import pytest
from pytest import approx

import peajes
from tests.settlement.support import (
    HOUR,
    REGISTER,
    Office,
    by_agent,
    hours_of,
    issued,
    meters,
    notes,
    parameters,
    standing,
    steady,
    two_lines,
    warnings,
)
from tests.support.books import edit, read_records, read_sheet

BASES = ["punta_sistema", "punta_anual", "punta_propia", "energia", "potencia_firme"]
JANUARY = {("A", "T"): 75_000, ("A", "U"): 75_000, ("B", "T"): 25_000, ("B", "U"): 25_000}


def one_line(register, cost=1200, **values):
    return {
        "Nudos": [["Nudo"], ["G"], ["N"]],
        "Tramos": [["i", "j", "X", "FMAX", "Anualidad", "Propietario"], ["G", "N", 0.1, 500, cost, "T"]],
        "Medidores": [REGISTER, ["MG", "G", "generacion", "Gen"], *register],
    } | parameters(**values)


def changing_hands(**values):
    """X is A's up to 14 February, and B's from the 15th."""
    rows = [
        ["X", "N", "demanda", "A", None, None, None, date(2020, 2, 14)],
        ["X", "N", "demanda", "B", None, None, date(2020, 2, 15)],
        ["C", "N", "demanda", "C"],
    ]
    return one_line(rows, **values)


def page(office):
    return "\n".join(
        " ".join(str(cell) for cell in row if cell != "")
        for row in read_sheet(office.book, "Resp_Liquidacion")
    )


@pytest.mark.parametrize(
    "rule",
    [{"Metodo": name} for name in ("participaciones_medias", "shapley", "icrp")]
    + [{"Metodo": "sello_correos", "Base_sello": basis} for basis in BASES],
    ids=str,
)
def test_a_customer_who_changes_retailer_stays_one_user(tmp_path, rule):
    report = Office(tmp_path, changing_hands(**rule)).settle(steady("2020-02", X=50, C=50), month="2020-02")
    assert by_agent(issued(report)) == {"C": 50.00, "A": 24.14, "B": 25.86}


@pytest.mark.parametrize(
    ("basis", "bills"),
    [
        # X's 90 MW against C's 10, split 14 to 15 days.
        *(
            (basis, {"A": 43.45, "B": 46.55, "C": 10.00})
            for basis in ("punta_sistema", "punta_anual", "punta_propia")
        ),
        # MWh: A has 14 × 24 × 10 + 80, B has 15 × 24 × 10, and C 29 × 24 × 10.
        ("energia", {"A": 24.57, "B": 25.71, "C": 49.72}),
    ],
)
def test_a_peak_is_split_by_days_whoever_held_it_then(tmp_path, basis, bills):
    office = Office(tmp_path, changing_hands(Metodo="sello_correos", Base_sello=basis))
    rows = steady("2020-02", X=lambda when: 90 if when == datetime(2020, 2, 3, 19) else 10, C=10)
    assert by_agent(issued(office.settle(rows, month="2020-02"))) == approx(bills, abs=0.011)


def test_a_plant_that_is_sold_keeps_one_capacity(tmp_path):
    """P's 300 MW and MG's 100: P's 75 go to A for 14 days and to B for 15."""
    sheets = one_line(
        [
            ["P", "G", "generacion", "A", None, None, None, date(2020, 2, 14)],
            ["P", "G", "generacion", "B", None, None, date(2020, 2, 15)],
            ["C", "N", "demanda", "C"],
        ],
        Metodo="sello_correos",
        Base_sello="potencia_firme",
        Peso_generacion=1,
    ) | {"Grupos": [["Grupo", "Nudo", "GMAX"], ["P", "G", 300], ["MG", "G", 100]]}
    report = Office(tmp_path, sheets).settle(steady("2020-02", MG=20, P=30, C=50), month="2020-02")
    assert by_agent(issued(report)) == {"A": 36.21, "B": 38.79, "Gen": 25.00}


def test_the_year_s_peak_follows_a_customer_to_its_new_retailer(tmp_path):
    office = Office(tmp_path, changing_hands(Metodo="sello_correos", Base_sello="punta_anual"))
    office.settle(steady("2020-01", X=90, C=10), month="2020-01")
    report = office.settle(steady("2020-02", X=10, C=10), month="2020-02")
    assert by_agent(issued(report)) == {"A": 43.45, "B": 46.55, "C": 10.00}


@pytest.mark.parametrize(
    ("decimals", "bills"), [(2, [33.34, 33.33, 33.33]), (0, [34, 33, 33]), (3, [33.334, 33.333, 33.333])]
)
def test_three_equal_consumers(tmp_path, decimals, bills):
    sheets = one_line([[name, "N", "demanda", name] for name in "CAB"], Decimales=decimals)
    report = Office(tmp_path, sheets).settle(steady(A=5, B=5, C=5))
    assert by_agent(issued(report)) == dict(zip("ABC", bills, strict=True))


def test_invoices_and_then_notes(tmp_path):
    office = Office(tmp_path, two_lines())
    first = office.settle(steady())
    assert issued(first) == JANUARY and not first.notices
    invoices = read_records(office.book, "Resp_Facturas")
    (tmp_path / "medidas1.csv").unlink()
    second = office.settle([row for row in steady(MA=10, MB=10) if row[0] != "MB"])
    assert issued(second) == {
        ("A", "T"): -25_000,
        ("A", "U"): -25_000,
        ("B", "T"): 25_000,
        ("B", "U"): 25_000,
    }
    documents = read_records(office.book, "Resp_Facturas")
    assert documents[:4] == invoices
    assert [
        (row["Documento"], row["Mes"], row["Version"], row["Tipo"], row["Agente"]) for row in documents[::2]
    ] == [
        ("F-2025-01-v1-0001", "2025-01", 1, "factura", "A"),
        ("F-2025-01-v1-0002", "2025-01", 1, "factura", "B"),
        ("NC-2025-01-v2-0001", "2025-01", 2, "nota_credito", "A"),
        ("ND-2025-01-v2-0001", "2025-01", 2, "nota_debito", "B"),
    ]
    assert [list(row.values()) for row in read_records(office.book, "Resp_Acumulado")] == [
        [agent, owner, "2025-01", 50_000] for agent in "AB" for owner in "TU"
    ]
    assert "A 150000.0 100000.0 -50000.0 NC-2025-01-v2-0001" in page(office)
    assert "Cambian 744 lecturas del medidor «MA», y su energía baja 14\u00a0880 MWh." in page(office)


def test_if_nothing_differs_nothing_is_issued_or_stored(tmp_path):
    office = Office(tmp_path, two_lines())
    office.settle(steady())
    ledger = office.ledger.read_bytes()
    assert issued(office.settle(steady())) == issued(office.settle()) == {}
    assert office.ledger.read_bytes() == ledger


def test_a_correction_that_moves_no_cent_is_kept(tmp_path):
    office = Office(tmp_path, two_lines())
    office.settle(steady())
    assert issued(office.settle([["MG", datetime(2025, 1, 5), 41]])) == {}
    assert meters(office.settle())["MG"]["MWh"] == 744 * 40 + 1
    later = office.settle([["MB", datetime(2025, 1, 5), 11]])
    assert {row["Version"] for row in later.tables["Resp_Emitido"].records()} == {2}
    assert "«MG», y su energía sube 1 MWh" in page(office)


def test_a_trial_shows_the_documents_and_writes_nothing(tmp_path):
    office = Office(tmp_path, two_lines())
    before = office.state()
    assert issued(office.settle(steady(), dry_run=True)) == JANUARY
    assert office.state() == before and not office.ledger.exists()


def test_a_settled_month_changes_only_when_it_is_settled_again(tmp_path):
    office = Office(tmp_path, two_lines())
    office.settle(steady())
    edit(office.book, "Tramos", "D2", 2.4e6)
    assert standing(office.settle(steady("2025-02"), month="2025-02"), "2025-01") == JANUARY
    assert issued(office.settle()) == {("A", "T"): 75_000, ("B", "T"): 25_000}
    assert "En Tramos, Anualidad de «G-A» pasa de 1\u00a0200\u00a0000 a 2\u00a0400\u00a0000." in page(office)


def test_an_agent_that_owes_more_to_one_owner_and_less_to_another_gets_two_notes(tmp_path):
    office = Office(tmp_path, two_lines())
    office.settle(steady())
    report = office.settle(parameters={"Metodo": "participaciones_medias"})
    assert [
        (row["Tipo"], row["Agente"], row["Importe"]) for row in report.tables["Resp_Emitido"].records()
    ] == [
        ("nota_credito", "A", -75_000),
        ("nota_debito", "A", 25_000),
        ("nota_credito", "B", -25_000),
        ("nota_debito", "B", 75_000),
    ]


def line_from_july(**values):
    sheets = two_lines(Remuneracion_anual=1.2e6, **values)
    sheets["Tramos"] = [
        ["Tramo", "i", "j", "X", "Anualidad", "Propietario", "En_servicio_desde"],
        ["t", "G", "A", 0.1, 6e5, "T"],
        ["u", "G", "A", 0.1, 1.2e6, "U", date(2025, 7, 1)],
    ]
    return sheets | {"Nudos": sheets["Nudos"][:3], "Medidores": sheets["Medidores"][:3]}


def test_a_line_from_july(tmp_path):
    months = [f"2025-{month:02}" for month in range(1, 13)]
    office = Office(tmp_path, line_from_july())
    assert issued(office.settle(steady("2025-08", MA=30), month="2025-08")) == {
        ("A", "T"): 50_000,
        ("A", "U"): 100_000,
    }
    report = office.settle([row for month in months for row in steady(month, MA=30)], month=months)
    assert standing(report, "2025-01") == {("A", "T"): 50_000}
    assert standing(report) == {("A", "T"): 600_000, ("A", "U"): 600_000}


@pytest.mark.parametrize(("first_month", "january", "august"), [(1, 50_000, 150_000), (4, 120_000, 120_000)])
def test_a_workbook_of_one_month_is_scaled_over_its_tariff_year(first_month, january, august):
    """From April 2025, U's line has nine months: 1,200,000 / (600,000 + 900,000) of 150,000 a month."""
    sheets = line_from_july(Mes_inicial=first_month)
    sheets |= {
        "Grupos": [["Grupo", "Nudo", "CVa", "GMAX"], ["G", "G", 1, 99]],
        "Nudos": [["Nudo", "Demanda"], ["G", 0], ["A", 30]],
    }
    for start, total in ((datetime(2025 + (first_month > 1), 1, 1), january), (datetime(2025, 8, 1), august)):
        report = peajes.calculate(sheets | {"Escenarios": [["Fecha", "Horas"], [start, 744]]})
        assert sum(row["Importe"] for row in report.tables["Resp_Pagos"].records()) == approx(total)


def test_the_documents_shown_are_those_of_the_tariff_year(tmp_path):
    office = Office(tmp_path, two_lines(Mes_inicial=5))
    for month, shown in (("2025-04", 1), ("2025-05", 1), ("2026-01", 2), ("2025-04", 1)):
        report = office.settle(steady(month), month=month)
        assert len({row["Mes"] for row in report.tables["Resp_Facturas"].records()}) == shown


def test_the_peak_so_far_and_the_months_that_it_outdates(tmp_path):
    office = Office(tmp_path, two_lines(Base_sello="punta_anual"))
    office.settle(steady())
    lower = office.settle(steady("2025-02", MA=10, MB=10), month="2025-02")
    assert by_agent(issued(lower)) == {"A": 150_000, "B": 50_000} and not warnings(lower)
    same_shares = office.settle(steady("2025-03", MA=33, MB=11), month="2025-03")
    assert not warnings(same_shares)
    higher = office.settle(steady("2025-04", MA=20, MB=80), month="2025-04")
    assert by_agent(issued(higher)) == {"A": 40_000, "B": 160_000}
    assert "la punta del año, y 2025-01, 2025-02 y 2025-03 ya no darían" in warnings(higher)
    assert "y 2025-02 y 2025-03 ya no" in warnings(office.settle())
    assert "La punta del año pasa de 40 MW (2025-01-01 00:00) a 100 MW (2025-04-01 00:00)." in page(office)
    again = office.settle(month=["2025-02", "2025-03"])
    assert by_agent(standing(again)) == {"A": 160_000, "B": 640_000} and not warnings(again)


def test_a_surplus_is_carried_through_the_ledger(tmp_path):
    """Each month owes 200,000. January earns 450,000, which pays February and a quarter of March."""
    incomes = [["Periodo", "Ingreso"], ["Ene", 450_000], ["Feb", 0], ["Mar", 0]]
    office = Office(tmp_path, two_lines(Excedente="arrastrar") | {"Ingresos_tarifarios": incomes})
    march = office.settle(steady("2025-03"), month="2025-03")
    assert sum(issued(march).values()) == 200_000 and "el excedente de 2025-01 y 2025-02" in notes(march)
    january = office.settle(steady())
    assert issued(january) == {} and "2025-03 ya no daría" in warnings(january)
    assert issued(office.settle(steady("2025-02"), month="2025-02")) == {}
    assert sum(standing(office.settle(month="2025-03")).values()) == 150_000
    edit(office.book, "Ingresos_tarifarios", "B2", 0)
    again = office.settle()
    assert {row["Tipo"] for row in again.tables["Resp_Emitido"].records()} == {"nota_debito"}
    assert "2025-02 y 2025-03 ya no darían" in warnings(again)


def test_the_meters_of_a_user_add_up_with_their_factors(tmp_path):
    """The plant takes 1.02 × 50 − 11 = 40 MW, and the tenant inside it 11. Another meter is left out."""
    register = [
        ["alta", "N", "demanda", "P", "planta", 1.02],
        ["local", "N", "demanda", "P", "planta", -1],
        ["local", "N", "demanda", "L"],
        ["otro", "N", "demanda", "O"],
        ["respaldo", "N", "demanda", "O", "otro", 0],
    ]
    office = Office(tmp_path, one_line(register, Metodo="sello_correos", Base_sello="punta_propia"))
    report = office.settle(steady(MG=100, alta=50, local=11, otro=49, respaldo=48))
    assert by_agent(issued(report)) == {"P": 40, "L": 11, "O": 49}


def without(rows, meter, first, hours):
    return [row for row in rows if row[0] != meter or not first <= row[1] < first + hours * HOUR]


@pytest.mark.parametrize(
    ("policy", "first", "hours", "estimated"),
    [
        ("cero", datetime(2025, 1, 10, 5), 2, 0),
        ("estimar", datetime(2025, 1, 10, 5), 2, 10.5 + 10.6),  # between 10.4 and 10.7
        ("estimar", datetime(2025, 1, 10, 5), 3, 3.5 + 3.6 + 3.7),  # the 3rd
        ("estimar", datetime(2025, 1, 2, 5), 3, 9.5 + 9.6 + 9.7),  # the 9th
        ("estimar", datetime(2025, 1, 1), 1, 8.0),  # nothing comes before it
    ],
)
def test_gaps(tmp_path, policy, first, hours, estimated):
    rows = steady(MA=300, MB=lambda when: when.day + when.hour / 10)
    real = sum(value for meter, _, value in without(rows, "MB", first, hours) if meter == "MB")
    report = Office(tmp_path, two_lines(Huecos=policy)).settle(without(rows, "MB", first, hours))
    assert list(meters(report)["MB"].values())[2:] == approx(
        [744 - hours, hours, 0, real + estimated, estimated]
    )
    assert by_agent(issued(report))["B"] == approx(
        2e5 * (real + estimated) / (real + estimated + 300 * 744), abs=0.01
    )
    assert f"«MB» en {hours} h (de {first:%Y-%m-%d %H:%M}" in warnings(report)


def test_a_late_reading_replaces_its_estimate(tmp_path):
    office = Office(tmp_path, two_lines(Huecos="estimar"))
    office.settle(without(steady(), "MB", datetime(2025, 1, 10), 1))
    report = office.settle([["MB", datetime(2025, 1, 10), 12]])
    assert list(meters(report)["MB"].values())[2:] == [744, 0, 0, 7442, 0]


def test_repeats_count_once_and_a_later_file_corrects(tmp_path):
    rows = steady()
    report = Office(tmp_path, two_lines()).settle([*rows, *rows[:6]], [["MA", datetime(2025, 1, 9), 31]])
    assert list(meters(report)["MA"].values())[2:] == [744, 0, 2, 744 * 30 + 1, 0]
    assert "medidas2.csv: corrige una lectura" in notes(report)


def test_the_sheet_medidas_does_not_undo_a_correction(tmp_path):
    office = Office(tmp_path, two_lines() | {"Medidas": [["Medidor", "Fecha", "MW"], *steady()]})
    assert issued(office.settle()) == JANUARY
    office.settle([["MA", datetime(2025, 1, 9), 31]])
    assert issued(office.settle()) == {}
    edit(office.book, "Medidas", "C3", 32)
    assert meters(office.settle())["MA"]["MWh"] == 744 * 30 + 3


@pytest.mark.parametrize("where", ["file", "long sheet", "wide sheet"])
def test_settled_prices(tmp_path, where):
    """A pays 2 more for its 30 MW than G earns: 44,640 in the month, which leaves 155,360."""
    prices = {"G": 50, "A": 52, "B": 50}
    hours = [*hours_of("2025-01"), *hours_of("2025-02")]
    long = [
        ["Nudo", "Fecha", "Precio"],
        *([node, when, price] for when in hours for node, price in prices.items()),
    ]
    wide = [["Fecha", *prices], *([when, *prices.values()] for when in hours)]
    office = Office(
        tmp_path,
        two_lines() | ({} if where == "file" else {"Precios_nudo": long if where == "long sheet" else wide}),
    )
    report = office.settle(steady(), *([office.file(long, header=None)] if where == "file" else []))
    assert by_agent(issued(report)) == {"A": 116_520, "B": 38_840}
    assert issued(office.settle()) == {} and peajes.verify(office.book) == ()


@pytest.mark.parametrize(
    ("minutes", "bills"), [(60, {"A": 100_000, "B": 100_000}), (15, {"A": 160_000, "B": 40_000})]
)
def test_the_interval_of_the_calculation(tmp_path, minutes, bills):
    """A takes 40 MW for a quarter of each hour."""
    office = Office(tmp_path, two_lines(Base_sello="punta_propia", Intervalo_calculo=minutes))
    report = office.settle(steady(step=HOUR / 4, MA=lambda when: 40 * (when.minute == 0), MB=10))
    assert by_agent(issued(report)) == bills


def test_a_dated_outage_applies_to_the_readings(tmp_path):
    """While U's parallel line is out, for a quarter of February, it has no users and is shared by MW."""
    sheets = two_lines(Metodo="participaciones_medias")
    sheets["Tramos"] = [
        ["Tramo", *sheets["Tramos"][0]],
        ["a", *sheets["Tramos"][1]],
        ["b", "G", "B", 0.1, 0, "T"],
        ["c", *sheets["Tramos"][2]],
    ]
    sheets["Capacidad_tramos"] = [["Fecha", "c"], *([when, 0] for when in hours_of("2025-02")[:168])]
    report = Office(tmp_path, sheets).settle(steady("2025-02"), month="2025-02")
    assert issued(report) == {("A", "T"): 100_000, ("A", "U"): 18_750, ("B", "U"): 81_250}


def test_with_no_meter_of_generation_the_units_are_dispatched(tmp_path):
    sheets = two_lines(Peso_generacion=0.5) | {
        "Grupos": [["Grupo", "Nudo", "CVa", "GMAX"], ["barato", "G", 1, 30], ["caro", "G", 9, 99]]
    }
    del sheets["Medidores"][1]
    report = Office(tmp_path, sheets).settle([row for row in steady() if row[0] != "MG"])
    assert by_agent(issued(report)) == {"A": 75_000, "B": 25_000, "barato": 75_000, "caro": 25_000}
    assert "los grupos se despachan" in notes(report)


def test_a_forecast_is_not_billed_beside_the_meters(tmp_path):
    sheets = two_lines() | {"Nudos": [["Nudo", "Demanda"], ["G", 7], ["A", 99], ["B", 0]]}
    report = Office(tmp_path, sheets).settle(steady())
    assert issued(report) == JANUARY
    assert (
        warnings(report)
        == "Medidores: el libro tiene demanda sin medidor, que no entra en la liquidación: G."
    )


def own_scenarios(**values):
    sheets = two_lines(**values) | {
        "Nudos": [["Nudo", "Demanda"], ["G", 0], ["A", 30], ["B", 10]],
        "Grupos": [["Grupo", "Nudo", "CVa", "GMAX"], ["Gen", "G", 1, 99]],
    }
    return {name: rows for name, rows in sheets.items() if name != "Medidores"}


@pytest.mark.parametrize(
    "scenarios",
    [
        [],
        [["Escenario", "Ene", "Feb"], ["uno", 744, 0], ["otro", 0, 672]],
        [["Fecha"], *([when] for month in ("2025-01", "2025-02") for when in hours_of(month))],
    ],
    ids=["a year", "months", "hours"],
)
def test_with_no_readings_a_month_is_its_scenarios(tmp_path, scenarios):
    office = Office(
        tmp_path, own_scenarios() | {"Escenarios": scenarios, "Medidas": [["mis notas"], ["de campo"]]}
    )
    report = office.settle()
    assert issued(report) == JANUARY and not report.notices
    assert peajes.verify(office.book) == ()
    assert not scenarios or "ningún escenario tiene horas" in office.refusal(month="2025-03")


def test_a_month_of_another_year_is_refused(tmp_path):
    assert (
        "son del año tarifario 2024, y 2025-01 es del 2025"
        in Office(tmp_path, own_scenarios(Año=2024)).refusal()
    )


def test_what_an_invoice_leaves_out_is_said(tmp_path):
    report = Office(tmp_path, changing_hands(Metodo="icrp", Coste_operador=100)).settle(steady(X=5, C=5))
    assert "icrp dimensiona la red" in warnings(report) and "no incluyen este coste" in warnings(report)


def test_the_workbook_may_give_the_generation_or_a_dated_demand(tmp_path):
    sheets = two_lines(Despacho="medido") | {
        "Nudos": [["Nudo", "Generacion", "Agente"], ["G", 40], ["A"], ["B", None, "B"]]
    }
    sheets |= {
        "Medidores": [REGISTER, ["MA", "A", "demanda", "A"]],
        "Demandas": [["Fecha", "B"], *([when, 10] for when in hours_of("2025-01"))],
    }
    report = Office(tmp_path, sheets).settle([row for row in steady() if row[0] == "MA"])
    assert issued(report) == JANUARY and not warnings(report)
    assert "se toma la generación del libro" in notes(report) and "la demanda sin medidor: B." in notes(
        report
    )


def test_amounts_too_large_for_their_cents(tmp_path):
    assert "no se puede facturar al céntimo" in Office(tmp_path, two_lines(Remuneracion_anual=1e17)).refusal(
        steady()
    )


@pytest.mark.parametrize(("user", "bills"), [("MB", {"A": 150_000, "B": 50_000}), (None, {"A": 200_000})])
def test_a_meter_that_is_replaced_keeps_its_peak_only_under_the_same_user(tmp_path, user, bills):
    sheets = two_lines(Base_sello="punta_anual")
    sheets["Medidores"][3:] = [
        ["MB", "B", "demanda", "B", None, None, None, date(2025, 1, 31)],
        ["nuevo", "B", "demanda", "B", user, None, date(2025, 2, 1)],
    ]
    office = Office(tmp_path, sheets)
    report = office.settle([*steady(), *steady("2025-02", MA=9, nuevo=9)], month=["2025-01", "2025-02"])
    assert by_agent(standing(report, "2025-02")) == bills
    assert ("no hay MW en la punta del año de «nuevo», y sí de «MB»" in warnings(report)) == (user is None)
