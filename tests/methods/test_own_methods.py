"""Methods that a program registers, or that an installed package offers."""

import os
import re
import subprocess
import sys
import threading

import numpy as np
import pytest
from pytest import approx

import peajes
from peajes.engine.methods.comparable import usable_methods
from peajes.model.notices import Notices
from peajes.workbook.formulas.functions import evaluate
from tests.explain.support import assert_same, figures, items, summed
from tests.formulas.test_functions import lookups_of
from tests.support.books import ROOT, errors, python_environment, read_records, solve, write_book
from tests.support.cases import mixing, with_column
from tests.support.extensions import along_the_flow, by_square, install, two_customers
from tests.support.options import EVERY_METHOD
from tests.tolls.test_conservation import drawn

SQUARES = "def by_square(use):\n    return use.mw ** 2\n"


def choosing(method, **more):
    return two_customers() | {
        "Parametros": [["Parametro", "Valor"], ["Metodo", method], *map(list, more.items())]
    }


def two_levels(method="cuadrado", **more):
    """For half of the year A takes 10 MW, as B does. By squares it pays (0.9 + 0.5)/2 of the 9 million."""
    return choosing(method, **more) | {
        "Escenarios": [["Escenario", "Horas"], ["alta", 4380], ["baja", 4380]],
        "Demandas": [["Carga", "alta", "baja"], ["A", 30, 10]],
    }


def charged(rows):
    return summed(rows, ("Agente",), "Cargo", Metodo=rows[0]["Metodo"], Lado="demanda")


def test_the_example_in_the_docs(register, tmp_path, monkeypatch):
    """30² to 10² is nine to one."""
    monkeypatch.chdir(tmp_path)
    write_book(tmp_path / "libro.xlsx", two_customers())
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    names = {"peajes": peajes}
    exec(re.search(r"```python\n(def by_square.*?)```", page, re.DOTALL)[1], names)
    assert charged(names["report"].tables["Resp_Peajes"].records()) == approx({("A",): 8.1e6, ("B",): 0.9e6})


def test_it_gets_payments_zones_the_statement_and_the_formula(register, tmp_path):
    register("cuadrado", by_square)
    outcome = solve(choosing("Cuadrado"))
    assert outcome.column("Resp_Pagos", ("Agente", "Propietario"), "Importe") == approx(
        {("A", "T"): 5.4e6, ("A", "U"): 2.7e6, ("B", "T"): 0.6e6, ("B", "U"): 0.3e6}
    )
    assert outcome.column("Resp_Zonas", "Zona_tramos", "Importe", Zona_usuarios="Sur") == approx(
        {"Norte": 0.6e6, "Sur": 0.2e6, "Interconexiones": 0.1e6}
    )
    path = peajes.explain(choosing("cuadrado"), tmp_path / "b.xlsx", "B").path
    assert figures(path, "Por el uso") == approx([0.9e6])
    assert [item["Su cuota"] for item in items(path)] == approx([0.1] * 3)
    assert evaluate("PEAJE", ["A", None, "cuadrado"], lookups_of(two_customers())) == approx(8.1e6)


@pytest.mark.parametrize(
    ("parameters", "paid_by_a"),
    [
        ({}, 6.3e6),
        # Three quarters of the energy of A's line pass in the first half. B's lines carry the same in both.
        ({"Ponderacion": "energia"}, 6e6 * (0.75 * 0.9 + 0.25 * 0.5) + 3e6 * 0.7),
        # In the first half, 5.25 million are used and 3.75 are not. In the second, the two are alike.
        ({"Coste_asignado": "usado"}, (5.25e6 * 0.9 + 3.75e6 * 0.75) / 2 + 9e6 * 0.5 / 2),
        ({"Peso_generacion": 0.4}, 0.6 * 6.3e6),
    ],
)
def test_it_is_weighted_and_socialised(register, parameters, paid_by_a):
    register("cuadrado", by_square)
    assert solve(two_levels(**parameters)).bills()["A"] == approx(paid_by_a)


def test_a_line_whose_weights_are_all_0_is_socialised(register):
    register("vecinos", lambda use: use.end[:, None] == use.node)
    outcome = solve(choosing("vecinos"))
    assert outcome.bills() == approx({"A": 6.75e6, "B": 2.25e6})
    assert outcome.column("Resp_Anualidades", "Tramo", "Socializado") == approx(
        {"a": 0, "enlace": 1e6, "b": 0}
    )


def test_what_it_is_shown(register):
    seen = []
    register("mira", lambda use: seen.append(use) or np.full(len(use.mw), 1e308))
    assert solve(choosing("mira", Peso_generacion=0.5)).bills() == approx(
        {"G": 4.5e6, "A": 2.25e6, "B": 2.25e6}
    )
    generation, demand = seen
    assert (generation.side, generation.user_ids, list(generation.mw)) == ("generacion", ("G",), approx([40]))
    assert (demand.side, demand.user_ids, list(demand.mw)) == ("demanda", ("A", "B"), approx([30, 10]))
    assert [demand.node_ids[node] for node in (*demand.node, *demand.start, *demand.end)] == list("24113234")
    assert dict(zip(demand.line_ids, demand.flow, strict=True)) == approx({"a": 30, "enlace": 10, "b": 10})
    assert demand.shift_factors == approx(np.array([[-1, 0], [0, -1], [0, -1]]))
    arrays = ("mw", "node", "start", "end", "flow", "shift_factors")
    assert not any(getattr(demand, name).flags.writeable for name in arrays)


@pytest.mark.parametrize("seed", range(24))
def test_areas_of_influence_written_by_a_user_are_ours_under_every_rule(register, seed):
    register("propio", along_the_flow)
    sheets, options = drawn(seed)
    if seed % 2:
        capacities = [0, *[None] * (len(sheets["Escenarios"]) - 2)]
        sheets["Capacidad_tramos"] = [
            ["Tramo", *(row[0] for row in sheets["Escenarios"][1:])],
            ["L9", *capacities],
        ]
    options = EVERY_METHOD | options | {"Comparar": "ninguno"}
    ours, own = (solve(sheets, **options, Metodo=method) for method in ("areas_influencia", "propio"))
    for table, keys, value in (
        ("Resp_Peajes", ("Agente", "Lado", "Periodo"), "Cargo"),
        ("Resp_Peajes", ("Agente", "Lado", "Periodo"), "Socializado"),
        ("Resp_Peajes_Tramos", ("Agente", "Lado", "Tramo"), "Cargo"),
        ("Resp_Pagos", ("Agente", "Propietario", "Periodo"), "Importe"),
        ("Resp_Zonas", ("Zona_usuarios", "Zona_tramos"), "Importe"),
    ):
        assert_same(*(summed(outcome[table], keys, value) for outcome in (ours, own)))
    # Nothing says that a user's function depends on the reference.
    assert own.warnings.splitlines() == [
        line for line in ours.warnings.splitlines() if "necesita una referencia en cada parte" not in line
    ]


def test_it_runs_on_given_flows_unless_it_asks_for_shift_factors(register):
    register("cuadrado", by_square)
    register("propio", along_the_flow)
    assert solve(mixing(820), Metodo="cuadrado").bills() == approx({4: 40, 5: 3240})
    assert "propio necesita la columna X de Tramos" in errors(mixing(820), Metodo="propio")[0]


def test_a_zone_may_price_transactions_with_it(register):
    """In the north A's 30 MW and the tie's 10 share 6 million, nine to one. B alone pays the south."""
    register("cuadrado", by_square)
    register("roto", lambda use: 1 / 0)
    sheets = two_customers() | {"Transacciones": [["Transaccion", "Desde", "Hasta", "MW"], ["t", 1, 4, 10]]}
    layers = solve(sheets | {"Zonas": [["Zona", "Metodo"], ["Norte", "cuadrado"]]})["Resp_Pancaking"]
    assert [layer["Cargo"] for layer in layers] == approx([0.6e6, 0.25e6, 2e6])
    warnings = solve(sheets | {"Zonas": [["Zona", "Metodo"], ["Norte", "roto"]]}).warnings
    assert re.search("Zonas!B2: queda en blanco el precio «pancaking».*«roto» falla", warnings)


def writing(use):
    use.mw[0] = 0


@pytest.mark.parametrize(
    ("function", "said"),
    [
        (lambda use: use.flow, r"devuelve pesos de forma \(3,\), .* \(2,\), .* \(3, 2\)"),
        (lambda use: np.ones((2, 3)), r"devuelve pesos de forma \(2, 3\)"),
        (lambda use: 1, r"devuelve pesos de forma \(\)"),
        (lambda use: None, "no devuelve números reales, sino NoneType"),
        (lambda use: ["1", "2"], "no devuelve números reales, sino list"),
        (lambda use: use.mw + 1j, "no devuelve números reales"),
        (lambda use: np.ma.masked_less(use.mw, 20), "da un peso NaN al usuario «B»"),
        (lambda use: [1, np.nan], "da un peso NaN al usuario «B»"),
        (lambda use: [np.inf, 1], "da un peso infinito al usuario «A»"),
        (lambda use: use.mw - 20, "da un peso negativo al usuario «B»"),
        (lambda use: use.shift_factors, "da un peso negativo al usuario «A» en el tramo «a»"),
        (lambda use: {}["x"], r"falla con KeyError: 'x' \(test_own_methods.py, línea \d+\)"),
        (lambda use: sys.exit(0), "falla con SystemExit"),
        (lambda: 1, "falla con TypeError"),
        (writing, "falla con ValueError: assignment destination is read-only"),
    ],
)
def test_a_bad_method_is_named_and_nothing_is_written(register, tmp_path, function, said):
    register("malo", function)
    book = write_book(tmp_path / "libro.xlsx", choosing("sello_correos", Comparar="malo"))
    before = book.read_bytes()
    with pytest.raises(peajes.InputError, match=f"^Parametros!B3: .*la demanda, el método «malo» {said}"):
        peajes.run(book)
    assert book.read_bytes() == before


def test_a_method_that_does_not_repeat_itself_explains_nothing(register, tmp_path):
    random = np.random.default_rng(1)
    register("azar", lambda use: random.random(len(use.mw)))
    with pytest.raises(peajes.InputError, match="el método «azar» da otro reparto al repetirlo"):
        peajes.map_network(choosing("azar"), tmp_path / "mapa.html")


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("icrp", "taken by peajes' own 'icrp'"),
        ("Sello_Correos", "taken by peajes' own 'sello_correos'"),
        ("CUADRADO", "taken by 'cuadrado': pass replace=True"),
        *((name, "cannot name a method") for name in ("", "a, b", "a y b", "ninguno", "=A1", "7", "x" * 41)),
    ],
)
def test_a_name_that_is_taken_or_cannot_be_typed(register, name, said):
    register("cuadrado", by_square)
    with pytest.raises(ValueError, match=f"{re.escape(repr(name))}.*{said}"):
        register(name, along_the_flow)
    assert solve(choosing("cuadrado")).bills()["A"] == approx(8.1e6)


def test_only_a_registered_method_can_be_replaced(register):
    register("cuadrado", by_square)
    register("cuadrado", by_square)
    register("cuadrado", lambda use: use.mw, replace=True)
    assert solve(choosing("cuadrado")).bills()["A"] == approx(6.75e6)
    with pytest.raises(ValueError, match="taken by peajes' own"):
        register("icrp", by_square, replace=True)
    with pytest.raises(ValueError, match="the method 'otro' must be a function, not str"):
        register("otro", "by_square")


@pytest.mark.parametrize("name", ["cuadrado", "os:system", "tests.support.extensions.by_square"])
def test_a_method_that_is_not_installed_is_refused_by_cell(name):
    sheets = choosing(name, Comparar=f"icrp, {name}") | {"Zonas": [["Zona", "Metodo"], ["Sur", name]]}
    refused = errors(sheets)
    assert [line.split(":")[0] for line in refused] == ["Parametros!B2", "Parametros!B3", "Zonas!B2"]
    assert all(f"«{name}» no es una opción" in line and "falta instalarlo" in line for line in refused)


def test_workers_take_a_closure_and_do_without_what_cannot_be_sent(register):
    here, lock = os.getpid(), threading.Lock()
    register("lejos", lambda use: use.mw ** (2 * (os.getpid() != here)))
    register("cerca", lambda use: lock and use.mw**2)
    report = peajes.calculate(two_levels("lejos", Comparar="cerca"), jobs=2)
    rows = report.tables["Resp_Peajes"].records()
    assert summed(rows, ("Metodo",), "Cargo", Agente="A") == approx({("lejos",): 6.3e6, ("cerca",): 6.3e6})
    (said,) = (str(notice) for notice in report.notices if "otros procesos" in notice.message)
    assert "«cerca»" in said


def python(*arguments, packages=None):
    environment = python_environment()
    environment["PYTHONPATH"] += f"{os.pathsep}{packages}" * bool(packages)
    line = [sys.executable, *map(str, arguments)]
    return subprocess.run(line, env=environment, capture_output=True, encoding="utf-8", timeout=300)


@pytest.mark.slow
def test_workers_see_a_script_s_globals_as_it_left_them(tmp_path):
    book, script = write_book(tmp_path / "libro.xlsx", two_levels()), tmp_path / "script.py"
    script.write_text(
        "import sys, peajes\nPOWER = 1\ndef weigh(use):\n    return use.mw ** POWER\n"
        "if __name__ == '__main__':\n    POWER = 2\n    peajes.register_method('cuadrado', weigh)\n"
        "    peajes.run(sys.argv[1], jobs=2)\n"
    )
    assert python(script, book).stderr == ""
    assert charged(read_records(book, "Resp_Peajes")) == approx({("A",): 6.3e6, ("B",): 2.7e6})


@pytest.mark.slow
def test_the_command_line_has_a_package_s_method_with_two_jobs(tmp_path):
    source = (
        "import multiprocessing\n"
        + SQUARES
        + "def broken(use):\n    raise OSError(str(multiprocessing.current_process()))\n"
    )
    packages = install(tmp_path / "site", {"cuadrado": "by_square", "roto": "broken"}, source)
    book = write_book(tmp_path / "libro.xlsx", two_levels())
    done = python("-m", "peajes", "run", book, "--jobs", 2, packages=packages)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("cuadrado: los agentes pagan 9\u00a0000\u00a0000.00")
    assert charged(read_records(book, "Resp_Peajes")) == approx({("A",): 6.3e6, ("B",): 2.7e6})
    assert python("-m", "peajes", "verify", book, packages=packages).returncode == 0

    failed = python("-m", "peajes", "run", book, "--jobs", 2, "--set", "Metodo=roto", packages=packages)
    assert failed.returncode == 2
    assert re.search("«roto» falla con OSError: <SpawnProcess", failed.stderr)
    assert "Traceback" not in failed.stderr
    absent = python("-m", "peajes", "verify", book)
    assert absent.returncode == 2
    assert "Parametros!B2: «cuadrado» no es una opción de Metodo" in absent.stderr


@pytest.fixture
def offer(tmp_path, monkeypatch, register):
    """Installs a package for this test alone."""
    installed = []

    def install_package(methods, source=SQUARES):
        installed.append(name := f"paquete_{len(installed)}")
        monkeypatch.syspath_prepend(install(tmp_path / name, methods, source, name))

    yield install_package
    for name in installed:
        sys.modules.pop(name, None)


@pytest.mark.parametrize(
    ("methods", "source", "said"),
    [
        (
            {"propio": "by_square"},
            "import no_such_library",
            "«propio», del paquete paquete_0, no se puede cargar",
        ),
        ({"propio": "missing"}, SQUARES, "no se puede cargar: AttributeError"),
        ({"propio": "by_square"}, "by_square = 2", "«propio», del paquete paquete_0, no es una función"),
        ({"pro.pio": "by_square"}, SQUARES, "«pro.pio», del paquete paquete_0, necesita un nombre"),
        ({"ICRP": "by_square"}, SQUARES, "varios métodos se llaman «icrp»: los ofrecen peajes y paquete_0"),
    ],
)
def test_a_bad_package_stops_only_the_workbooks_that_name_its_method(offer, methods, source, said):
    offer(methods, source)
    (refused,) = errors(choosing(*methods))
    assert refused.startswith("Parametros!B2: ") and said in refused
    assert solve(choosing("sello_correos")).bills()["A"] == approx(6.75e6)


def test_a_package_s_name_is_taken(offer, register):
    offer({"cuadrado": "by_square"})
    with pytest.raises(ValueError, match="'cuadrado' is taken by the installed package paquete_0"):
        register("cuadrado", by_square, replace=True)
    offer({"cuadrado": "by_square"})
    assert "los ofrecen paquete_0 y paquete_1" in errors(choosing("cuadrado"))[0]


def test_a_package_may_both_offer_and_register_its_method(offer):
    offer({"cuadrado": "by_square"}, SQUARES + "import peajes\npeajes.register_method('cuadrado', by_square)")
    assert solve(choosing("cuadrado")).bills()["A"] == approx(8.1e6)


def test_comparing_every_method_includes_a_package_s_and_says_which_are_broken(offer):
    offer({"cuadrado": "by_square", "roto": "missing"})
    sheets, notices = two_customers(), Notices()
    sheets["Nudos"] = with_column(sheets["Nudos"], "kV", [138] * 4)
    assert usable_methods(solve(sheets).results.case, notices)[-1] == "cuadrado"
    assert any(notice.message.startswith("no se compara roto: el método «roto»") for notice in notices)


def test_a_new_workbook_is_the_same_whatever_is_installed(offer, tmp_path):
    peajes.new_workbook(tmp_path / "a.xlsx")
    offer({"cuadrado": "by_square"})
    peajes.new_workbook(tmp_path / "b.xlsx")
    assert (tmp_path / "a.xlsx").read_bytes() == (tmp_path / "b.xlsx").read_bytes()
