"""What release 0.2.0 stored, and a program written against its API. Neither may ever be edited to pass.

Only a correction may change a stored figure, and `verify` must then name it.

0.2.0/*.xlsx are synthetic. Six are the examples as that release calculated them. reglas.xlsx is a random grid
from July 2025 to June 2026, with service dates, a payer, a planned line, owners and most options changed.
The program uses nothing but that release's public names, and passes on it too.
"""

import shutil
from pathlib import Path

import pytest
from pytest import approx

import peajes
from tests.support.books import edit, read_records

STORED = Path(__file__).with_name("0.2.0")
BOOKS = ["triangulo", "tres_paises", "idea", "macsted", "hrv", "isla"]
# The two compared methods that price capacity, which reglas.xlsx has beside Reparto_ingreso = tramo.
CORRECTED = ("mw_km", "shapley")
MATPOWER = """mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 138 1 1.1 0.9; 2 1 40 0 0 0 1 1 0 138 1 1.1 0.9];
mpc.gen = [1 40 0 0 0 1 100 1 100 0];
mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1];
mpc.gencost = [2 0 0 2 10 0];
"""


@pytest.mark.parametrize("name", BOOKS)
def test_they_verify(name):
    assert peajes.verify(STORED / f"{name}.xlsx") == ()


def test_the_one_with_every_rule_differs_only_where_a_correction_says_so():
    differences = peajes.verify(STORED / "reglas.xlsx")
    assert {notice.sheet for notice in differences} == {
        "Resp_Comparacion",
        "Resp_Peajes",
        "Resp_Tarifas",
        "Resp_Juegos",
    }
    assert all(
        "con Reparto_ingreso = tramo, la capacidad se valora" in notice.message for notice in differences
    )


@pytest.mark.parametrize(
    ("name", "correction"),
    [
        ("capped_losses", "un ingreso tarifario calculado que es negativo no se cobra"),
        ("payer_against_the_price", "un Pagador no paga más"),
        ("line_paid_by_its_income", "la anualidad menos el ingreso del tramo"),
        ("open_line", "un tramo que no entrega nada está ocioso"),
        ("pump_at_night", "la punta del sistema cuenta el bombeo"),
        ("substation_before_its_line", "las fechas de servicio de Cargas y de Subestaciones"),
        ("load_from_july", "las fechas de servicio de Cargas y de Subestaciones"),
        ("line_from_july", "la penalización se resta entera"),
        ("august_alone", "Remuneracion_anual se ajusta sobre todo el año"),
        ("scenario_of_no_hours", "un escenario sin horas no cambia ningún peaje"),
        ("zone_named_as_a_load", "una zona externa y un agente que se llaman igual"),
        ("zone_in_two_pieces", "la referencia de las otras islas"),
        ("two_islands", "la referencia de las otras islas"),
        ("financed_line", "Financiado = si"),
        ("month_that_looks_like_a_total", "no se toma por un total"),
        ("quarter_hours", "una medida sin Horas dura hasta la siguiente"),
        ("hour_ending", "no llegan al mes siguiente"),
        ("august_of_a_year_from_april", "empieza en Mes_inicial"),
        ("line_that_was_full", "un límite que no se alcanza no mueve los precios"),
        ("link_beside_a_line", "las reglas de desempate valen también con enlaces"),
        ("lossy_link_at_given_flows", "el de lo que entrega menos el de lo que toma"),
        ("two_local_optima", "un óptimo local no depende del orden de las filas"),
    ],
)
def test_every_figure_that_a_correction_changes_names_it(name, correction):
    """corregidos/ holds the cases of tests/support/faults.py, with the wrong bills that the release gave."""
    differences = peajes.verify(STORED / "corregidos" / f"{name}.xlsx")
    assert differences and [str(notice) for notice in differences if correction not in notice.message] == []


@pytest.mark.parametrize(
    ("sheet", "cell", "named"),
    [
        ("Resp_Peajes", "E3", "Resp_Peajes!E3: el libro guarda 1 y"),
        ("Resp_Pagos", "D3", "Resp_Pagos!D3: el libro guarda 1 y"),
        ("Cargas", "C2", "la huella no coincide"),
    ],
)
@pytest.mark.slow
def test_an_edit_is_still_caught(tmp_path, sheet, cell, named):
    book = shutil.copy(STORED / "reglas.xlsx", tmp_path)
    edit(book, sheet, cell, 1)
    assert named in "\n".join(map(str, peajes.verify(book)))


def test_they_run_again_to_the_same_bills(tmp_path):
    book = shutil.copy(STORED / "reglas.xlsx", tmp_path)
    peajes.run(book)
    for sheet in ("Resp_Peajes", "Resp_Peajes_Tramos", "Resp_Pagos", "Resp_Tarifas"):
        before, now = (
            [row for row in read_records(path, sheet) if row.get("Metodo") not in CORRECTED]
            for path in (STORED / "reglas.xlsx", book)
        )
        assert [{name: row[name] for name in before[0]} for row in now] == [
            approx(row, abs=1e-3) for row in before
        ]


def first(report, table, column):
    return report.tables[table].records()[0][column]


def test_a_program_of_its_day(tmp_path):
    """Generators pay half of the triangle's 47,952,000, and A five sevenths of that."""
    book, steps = tmp_path / "libro.xlsx", []
    shared = {
        "parameters": {"CENS": 500},
        "jobs": 1,
        "scheduler": None,
        "progress": lambda *step: steps.append(step),
    }
    paid_by_a = approx(17_125_714.29, abs=0.005)
    assert peajes.__version__ >= "0.2.0"
    assert peajes.new_workbook(path=book, example="triangulo") is None

    tables = peajes.read(workbook=book)
    report = peajes.calculate(workbook=tables, **shared)
    assert isinstance(report, peajes.Report) and report.path is None and steps
    tolls = report.tables["Resp_Peajes"]
    assert (tolls.headers[4], next(tolls.rows())[4], tolls.to_pandas()["Cargo"][0]) == (
        "Cargo",
        paid_by_a,
        paid_by_a,
    )
    assert len(tolls) == len(tolls.records())
    assert all(isinstance(notice, peajes.Notice) for notice in peajes.check(workbook=book, **shared))

    peajes.write(tables=tables, path=tmp_path / "copia.xlsx")
    done = peajes.run(
        workbook=str(tmp_path / "copia.xlsx"),
        output=tmp_path / "hecho.xlsx",
        stage="all",
        export=tmp_path / "csv",
        **shared,
    )
    assert (done.path, first(done, "Resp_Peajes", "Cargo")) == (tmp_path / "hecho.xlsx", paid_by_a)
    assert (tmp_path / "csv" / "Resp_Peajes.csv").exists()
    assert peajes.verify(workbook=done.path, **shared) == ()

    statement = peajes.explain(workbook=book, output=tmp_path / "a.xlsx", agent="A", **shared)
    assert first(statement, "Resp_Estados", "Cargo") == paid_by_a
    changed = peajes.compare(
        a=book, b=tables, output=tmp_path / "c.xlsx", parameters_b={"Peso_generacion": 1}, **shared
    )
    assert first(changed, "Resp_Diferencias", "Diferencia") == approx(-23_976_000)
    assert peajes.map_network(workbook=book, output=tmp_path / "mapa.html", **shared).path.exists()
    study = peajes.study(
        name="idea",
        workbook=STORED / "idea.xlsx",
        output=tmp_path / "i.xlsx",
        export=tmp_path / "idea",
        **shared,
    )
    assert len(study.tables["Resp_IDEA"]) == 12

    (tmp_path / "caso.m").write_text(MATPOWER)
    peajes.import_case(
        source=tmp_path / "caso.m",
        output=tmp_path / "caso.xlsx",
        dc="matpower",
        solved=False,
        external=(),
        length=None,
    )
    assert first(peajes.calculate(tmp_path / "caso.xlsx"), "Resp_Flujos", "Flujo") == approx(40)

    tables["Tramos"].loc[1, "FMAX"] = -1
    with pytest.raises(peajes.InputError) as refusal:
        peajes.calculate(tables)
    notice = refusal.value.notices[0]
    assert (notice.level, notice.sheet, notice.row, notice.column) == ("error", "Tramos", 1, "FMAX")
    assert notice.cell.endswith("3") and "menor que 0" in notice.message
    for wrong in (
        lambda: peajes.run(tables),
        lambda: peajes.run(book, job=2),
        lambda: peajes.calculate({"Nudos": 5}),
    ):
        with pytest.raises(TypeError):
            wrong()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.slow
def test_a_program_that_hands_over_networks():
    pypsa, pandapower = pytest.importorskip("pypsa"), pytest.importorskip("pandapower")
    network = pypsa.Network()
    network.add("Bus", ["a", "b"], v_nom=138)
    network.add("Line", "l", bus0="a", bus1="b", x=10, s_nom=100)
    network.add("Generator", "g", bus="a", p_nom=100, marginal_cost=10)
    network.add("Load", "d", bus="b", p_set=40)
    net = pandapower.create_empty_network()
    a, b = (pandapower.create_bus(net, 138) for _ in range(2))
    pandapower.create_line_from_parameters(net, a, b, 10, 0, 0.4, 0, 1)
    pandapower.create_ext_grid(net, a)
    pandapower.create_load(net, b, 40)
    for tables in (
        peajes.from_pypsa(network=network, external=()),
        peajes.from_pandapower(net=net, external=()),
    ):
        assert first(peajes.calculate(tables), "Resp_Flujos", "Flujo") == approx(40)
    with pytest.raises(TypeError):
        peajes.from_pypsa(net)


@pytest.mark.parametrize("name", ["fechas_con_desfase", "fecha_y_hora"])
def test_dates_that_it_read_rightly_keep_their_fingerprint(name):
    assert peajes.verify(STORED / f"{name}.xlsx") == ()
