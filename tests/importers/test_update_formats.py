"""An update from each format, and from files whose scenarios come, go or change their names."""

import pandapower as pp
import pandas as pd
import pytest
from pandapower import networks
from pytest import approx

import peajes
from tests.importers import test_pypsa
from tests.importers.samples import GAMS, MATPOWER, RAWX
from tests.importers.support import edited
from tests.importers.test_nodal import write_case
from tests.importers.updates import cell, changes, editing, forget_the_import, inputs, table, warnings
from tests.support.books import shared_data, write_book

pytestmark = pytest.mark.filterwarnings("ignore")


def text_file(name, text):
    def write(folder):
        (folder / name).write_text(text, encoding="utf-8")
        return folder / name

    return write


def pypsa_file(folder, change=test_pypsa.optimised):
    change(test_pypsa.network()).export_to_netcdf(folder / "red.nc")
    return folder / "red.nc"


def pandapower_files(folder, scalings=(("valle", 0.6), ("llano", 0.8), ("punta", 1.0)), change=None):
    folder.mkdir(exist_ok=True)
    for name, scaling in scalings:
        net = networks.case9()
        net.load["scaling"] = scaling
        if change:
            change(name, net)
        pp.rundcpp(net)
        pp.to_json(net, str(folder / f"{name}.json"))
    return [folder / f"{name}.json" for name, _ in scalings]


def tracing_book(folder):
    nodes = [[None, None, 2], [], [], [1, 0, 5], [2, 5, 0]]
    write_book(folder / "2008.xlsx", {"Nudos": nodes, "Flujos": [[None, None, 1], [], [], [1, 2, 5]]})
    return folder / "2008.xlsx"


SOURCES = {
    "MATPOWER": text_file("caso.m", MATPOWER),
    "RAWX": text_file("caso.rawx", RAWX),
    "GAMS": text_file("datos.inc", GAMS),
    "ANAREDE": lambda _: shared_data("brasil/300bus.pwf"),
    "PSS/E 30": lambda _: shared_data("psse/t_psse_case3.raw"),
    "InfraFair": lambda _: shared_data("infrafair/Simple_ex/Simple_Example.xlsx"),
    "Programa Nodal": write_case,
    "PyPSA, solved": pypsa_file,
    "PyPSA": lambda folder: pypsa_file(folder, lambda n: n),
    "pandapower": pandapower_files,
    "2008": tracing_book,
}


@pytest.mark.parametrize("has_record", [True, False])
@pytest.mark.parametrize("name", SOURCES)
def test_the_same_files_change_nothing(tmp_path, name, has_record):
    source, book, again = SOURCES[name](tmp_path), tmp_path / "libro.xlsx", tmp_path / "igual.xlsx"
    peajes.import_case(source, book)
    with editing(book) as loaded:
        cell(loaded["Tramos"], loaded["Tramos"]["A2"].value, "Propietario").value = "MÍA"
        cell(loaded["Parametros"], "Peso_generacion", "Valor").value = 0.125
    if not has_record:
        forget_the_import(book)
    peajes.import_case(source, again, update=book)
    assert inputs(again) == inputs(book) and changes(again) == []


def test_matpower_units_keep_their_agents_when_their_rows_move(tmp_path):
    """G1 costs 10 at node 1, and G2 30 at node 2. The new first row takes the name of one, and moves both."""
    book, new, newer = (tmp_path / f"{name}.xlsx" for name in "abc")
    peajes.import_case(text_file("a.m", MATPOWER)(tmp_path), book)
    with editing(book) as loaded:
        for name in ("G1", "G2"):
            cell(loaded["Grupos"], name, "Agente").value = f"de {name}"
        loaded["Disponibilidad"]["B1"] = "Base"
        loaded["Disponibilidad"].append(["G2", 150])
    text = edited(MATPOWER, "mpc.gen = [", "mpc.gen = [3 0 0 0 0 1 100 1 20 0;")
    text = edited(text, "mpc.gencost = [", "mpc.gencost = [2 0 0 2 99 0 0 0 0 0;")
    peajes.import_case(text_file("b.m", text)(tmp_path), new, update=book)
    assert {name: (row["Nudo"], row.get("Agente")) for name, row in table(new, "Grupos").items()} == {
        "G1": (3, None), "G2": (1, "de G1"), "G3": (2, "de G2")
    }  # fmt: skip
    assert list(table(new, "Disponibilidad")) == ["G3"]
    peajes.import_case(tmp_path / "a.m", newer, update=new)
    assert table(newer, "Grupos") == table(book, "Grupos")
    assert [heading for heading, _ in changes(newer)] == ["retirado", "renombrado", "renombrado"]


@pytest.fixture
def year(tmp_path):
    peajes.import_case(pandapower_files(tmp_path / "1"), tmp_path / "libro.xlsx")
    with editing(tmp_path / "libro.xlsx") as loaded:
        for name, hours in (("valle", 3000), ("llano", 5000), ("punta", 760)):
            cell(loaded["Escenarios"], name, "Horas").value = hours
    return tmp_path / "libro.xlsx"


def update(book, *arguments, **options):
    files = pandapower_files(book.with_name("2"), *arguments, **options)
    peajes.import_case(files, new := book.with_name("nuevo.xlsx"), update=book)
    peajes.import_case(files, plain := book.with_name("solo.xlsx"))
    return new, plain


def hours(path):
    return {name: row.get("Horas") for name, row in table(path, "Escenarios").items()}


def operation(path):
    """What the files say, whatever the order of the rows."""
    frames = peajes.read(path)
    series = (frames.get(name, pd.DataFrame()) for name in ("Demandas", "Generaciones", "Capacidad_tramos"))
    flows = frames["Flujos"].set_index(["Escenario", "Tramo"])["Flujo"].to_dict()
    return flows, [frame.set_index(frame.columns[0]).stack().to_dict() for frame in series if len(frame)]


@pytest.mark.parametrize("names", [("valle_r2", "llano_r2", "punta_r2"), ("1", "2", "3")])
def test_files_with_other_names_keep_their_hours(year, names):
    new, plain = update(year, tuple(zip(names, (0.62, 0.82, 1.02), strict=True)))
    assert {str(name): value for name, value in hours(new).items()} == dict(
        zip(names, (3000, 5000, 760), strict=True)
    )
    assert operation(new) == operation(plain) and f"{names[2]} por punta" in warnings(new)


@pytest.mark.parametrize("has_record", [True, False])
def test_a_scenario_that_comes_has_no_hours_until_they_are_typed(year, has_record):
    if not has_record:
        forget_the_import(year)
    new, plain = update(year, (("valle", 0.6), ("llano", 0.8), ("punta", 1.0), ("extrema", 1.2)))
    assert hours(new) == {"valle": 3000, "llano": 5000, "punta": 760, "extrema": None}
    assert changes(new) == [
        ("nuevo", "Se añade el escenario extrema. Complete Horas, que usted escribió en las demás filas.")
    ]
    with editing(new) as loaded:
        cell(loaded["Escenarios"], "extrema", "Horas").value = 0
    assert operation(new) == operation(plain)


@pytest.mark.parametrize("has_record", [True, False])
def test_a_scenario_that_goes_takes_its_columns_and_its_flows(year, has_record):
    if not has_record:
        forget_the_import(year)
    new, plain = update(year, (("valle", 0.6), ("punta", 1.0)))
    assert hours(new) == {"valle": 3000, "punta": 760} and operation(new) == operation(plain)
    assert inputs(new)["Demandas"] == inputs(plain)["Demandas"]
    ((heading, text),) = changes(new)
    assert heading == "retirado" and "5\xa0000 en Horas" in text


def test_a_scenario_that_the_user_renamed_gets_the_new_flows(year):
    with editing(year) as loaded:
        for sheet in loaded:
            for each in (each for row in sheet.rows for each in row if each.value == "punta"):
                each.value = "Máxima"
    new, _ = update(year, (("valle", 0.6), ("llano", 0.8), ("punta", 1.1)))
    assert table(new, "Demandas")["load 0"]["Máxima"] == approx(99) and list(hours(new)) == [
        "valle",
        "llano",
        "Máxima",
    ]
    assert "no cuadran" not in " ".join(map(str, peajes.check(new)))


def test_a_line_out_in_one_file_brings_a_sheet(year):
    def change(name, net):
        net.line.loc[4, "in_service"] = name != "valle"

    new, plain = update(year, change=change)
    assert operation(new) == operation(plain)
    assert changes(new) == [("cambiado", "Cambia el tramo line 4: gana una fila en Capacidad_tramos.")]


def test_one_file_becomes_several(tmp_path):
    peajes.import_case(pandapower_files(tmp_path / "1", [("valle", 0.6)]), tmp_path / "libro.xlsx")
    new, plain = update(tmp_path / "libro.xlsx")
    assert operation(new) == operation(plain) and hours(new) == hours(plain)


def test_a_turned_table_is_refused_only_if_the_files_change_it(year):
    with editing(year) as loaded:
        rows = list(zip(*loaded["Demandas"].iter_rows(values_only=True), strict=True))
        loaded["Demandas"].delete_rows(1, 9)
        for number, row in enumerate([("Escenario", *rows[0][1:]), *rows[1:]], 1):
            for column, value in enumerate(row, 1):
                loaded["Demandas"].cell(number, column, value)
    new, _ = update(year)
    assert inputs(new) == inputs(year)
    with pytest.raises(peajes.InputError, match=r"Demandas!A1: .*debe empezar por la columna Carga"):
        peajes.import_case(
            pandapower_files(year.with_name("3"), [("valle", 0.5), ("llano", 0.8), ("punta", 1)]),
            year.with_name("x.xlsx"),
            update=year,
        )


def test_dated_snapshots_of_another_year(tmp_path):
    def year_of(number):
        n = test_pypsa.network()
        n.set_snapshots(pd.date_range(f"{number}-01-01", periods=12, freq="MS"))
        n.snapshot_weightings.loc[:, :] = 24.0 * n.snapshots.days_in_month.to_numpy()[:, None]
        n.loads_t.p_set.loc[:, :] = [[number - 2000 + month, 20] for month in range(12)]
        n.export_to_netcdf(path := tmp_path / f"{number}.nc")
        return path

    peajes.import_case(year_of(2025), tmp_path / "a.xlsx")
    peajes.import_case(year_of(2026), tmp_path / "b.xlsx", update=tmp_path / "a.xlsx")
    peajes.import_case(tmp_path / "2026.nc", tmp_path / "c.xlsx", update=tmp_path / "b.xlsx")
    peajes.import_case(tmp_path / "2026.nc", tmp_path / "solo.xlsx")
    ours, plain = (
        peajes.calculate(tmp_path / name).tables["Resp_Peajes"].records() for name in ("b.xlsx", "solo.xlsx")
    )
    assert ours == [approx(row) for row in plain] and changes(tmp_path / "c.xlsx") == []


def test_a_typed_workbook_that_says_the_same_in_other_words(tmp_path):
    """Its parallel lines have no names, and it has blanks where an import has 0 or «sí», and the reverse."""
    doubled = MATPOWER.replace("  2 3 0 0.1", "  1 2 0 0.1 0 0  0 0 0 0 1 -360 360;\n  2 3 0 0.1")
    source, book = text_file("red.m", doubled)(tmp_path), tmp_path / "libro.xlsx"
    peajes.import_case(source, book)
    forget_the_import(book)
    with editing(book) as typed:
        cell(typed["Nudos"], 1, "Demanda").value = 0
        for name in ("1-2", "1-3", "1-2#2", "2-3"):
            cell(typed["Tramos"], name, "En_servicio").value = None
            cell(typed["Tramos"], name, "Tramo").value = None
    peajes.import_case(source, tmp_path / "nuevo.xlsx", update=book)
    assert changes(tmp_path / "nuevo.xlsx") == [] and inputs(tmp_path / "nuevo.xlsx") == inputs(book)
