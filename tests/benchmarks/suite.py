"""The benchmarks. Each yields its figures, with the target where there is one."""

import shutil
import sys
from functools import partial

import numpy as np

import build
import peajes
from tests.benchmarks import dispatch, meters, workbooks
from tests.benchmarks.figures import Figure, bare_loop, faster, memory, times
from tests.benchmarks.maps import maps
from tests.benchmarks.measure import baseline, best, in_turns, output_of, peajes_run
from tests.importers.support import type_unit_costs
from tests.support import nodal
from tests.support.books import shared_data, write_book
from tests.support.europe import european_sheets

FACTOR_METHODS = (
    "sello_correos,areas_influencia,factores_generalizados,mw_km,"
    "icrp,nodal_brasil,nodal_uruguay,sello_tension"
)


def example(folder):
    book = folder / "isla.xlsx"
    best(sys.executable, "-m", "peajes", "new", book, "--example", "isla", repeats=1)
    plain, more = in_turns(5, partial(peajes_run, book), partial(peajes_run, book, Comparar=FACTOR_METHODS))
    yield memory("494-node example, 27 scenarios, full detail", plain, 500)
    yield times("The same with eight more methods / plain run", more.seconds, plain.seconds, 3)
    run, bare = in_turns(
        3,
        partial(peajes_run, book, Comparar="beneficiarios"),
        bare_loop(folder, workbooks.island(), "outages"),
    )
    yield times("The whole run with `beneficiarios` / its bare re-solves", run.seconds, bare.seconds, 2)


def europe(folder):
    ours = peajes_run(write_book(folder / "europa.xlsx", european_sheets()), Detalle="escenario")
    python = build.environment(".venv-infrafair", "InfraFair==1.3.2", "pandas==2.2.3")
    case = shutil.copytree(shared_data("infrafair/EU_ex"), folder / "EU_ex", copy_function=shutil.copyfile)
    case.chmod(0o755)
    theirs = best(
        python, build.ROOT / "tests/benchmarks/baselines/infrafair_run.py", case, repeats=1, cwd=folder
    )
    yield faster("European snapshot, full detail: InfraFair / peajes", ours.seconds, theirs.seconds, 30)
    yield faster("The same, peak memory", ours.megabytes, theirs.megabytes, 10, "MB")


def detail(folder):
    book = write_book(
        folder / "588.xlsx", workbooks.pglib_grid("case588_sdet", workbooks.typical_scenarios(0.6))
    )
    first, second = in_turns(
        5, *(partial(peajes_run, each, Detalle="escenario") for each in (book, output_of(book)))
    )
    yield times(
        "case588, 27 scenarios, full detail / openpyxl writing two sheets",
        first.seconds,
        baseline("openpyxl_write", output_of(book), repeats=1).seconds,
        0.2,
    )
    # Within the noise between two runs of one command.
    yield times("A second run, on its own output / the first", second.seconds, first.seconds, 1.05)


def large(folder):
    sheets = workbooks.pglib_grid("case9241_pegase", workbooks.typical_scenarios(0.7))
    book = write_book(folder / "9241.xlsx", sheets)
    run, bare = in_turns(3, partial(peajes_run, book, Detalle="anual"), bare_loop(folder, sheets))
    yield times("case9241, 27 scenarios, annual detail / bare HiGHS loop", run.seconds, bare.seconds, 3)
    yield memory("The same", run, 1500)


def large_factors(folder):
    sheets = workbooks.pglib_grid("case9241_pegase", workbooks.typical_scenarios(0.7))
    book = write_book(folder / "9241f.xlsx", sheets)
    run = partial(peajes_run, book, Detalle="ninguno")
    one, nine = in_turns(3, partial(run, Comparar="ninguno"), partial(run, Comparar=FACTOR_METHODS))
    yield times("case9241, 27 scenarios, nine methods / one", nine.seconds, one.seconds, 4)
    yield memory("The same", nine, 2000)


def explanations(folder):
    programs, grid = ("peajes", "tests.benchmarks.baselines.without_explanations"), workbooks.pglib_grid
    for work, sheets, level in (
        ("494-node example", workbooks.island(), "escenario"),
        ("494-node example, 8,760 hours", workbooks.hourly_island(), "ninguno"),
        ("case588", grid("case588_sdet", workbooks.typical_scenarios(0.6)), "escenario"),
        ("case588, 8,760 hours", grid("case588_sdet", workbooks.hourly_scenarios(8760)), "ninguno"),
        ("case9241", grid("case9241_pegase", workbooks.typical_scenarios(0.7)), "anual"),
    ):
        book = write_book(folder / "libro.xlsx", sheets)
        whole, without = in_turns(
            5, *(partial(peajes_run, book, program=each, Detalle=level) for each in programs)
        )
        yield times(
            f"{work}: with tariffs, payments and supply / without", whole.seconds, without.seconds, 1.15
        )


def methods(folder):
    book = folder / "isla.xlsx"
    best(sys.executable, "-m", "peajes", "new", book, "--example", "isla", repeats=1)
    for method in ("ingresos_extendidos", "ramsey", "shapley", "nucleolo"):
        yield Figure(
            f"494-node example, `{method}`", "", peajes_run(book, Metodo=method).seconds, " s", most=30
        )


def operators(folder):
    by_rating = dict.fromkeys(("linea", "transformador", "dc"), ("Coste_MVA", 40e3))
    for work, source, options, rates, most in (
        (
            "Guatemala's six cases",
            shared_data("guatemala") / "PAE*.raw",
            ("--external", 8, "--length", "km"),
            by_rating | {"linea": ("Coste_km", 2e5)},
            20,
        ),
        ("Brazil's 7,282 buses", shared_data("brasil/sin_2023.pwf"), (), by_rating, 60),
    ):
        book = folder / f"{most}.xlsx"
        imported = best(sys.executable, "-m", "peajes", "import", source, "-o", book, *options, repeats=1)
        type_unit_costs(book, 1e9, **rates)
        run = peajes_run(book, repeats=1)
        times_taken = f"{imported.seconds:.1f} s + {run.seconds:.1f} s"
        yield Figure(f"{work}: import, and run", times_taken, imported.seconds + run.seconds, " s", most=most)
        yield memory("The same", max(imported, run, key=lambda each: each.megabytes), 1500)


def review(folder):
    command, book = (sys.executable, "-m", "peajes"), folder / "gt.xlsx"
    peajes.import_case(shared_data("guatemala") / "PAE*.raw", folder / "casos.xlsx", external=8, length="km")
    tables = peajes.read(folder / "casos.xlsx")
    levels = tables["Costes_unitarios"]
    is_line = levels["Tipo_tramo"] == "linea"
    levels["Coste_km"], levels["Coste_MVA"] = (
        np.where(is_line, 1000 * levels["kV"], np.nan),
        np.where(is_line, np.nan, 1e4),
    )
    peajes.write(tables, book)
    quote = (
        "quote",
        book,
        "--mw",
        100,
        "--min-kv",
        69,
        "--set",
        "Peso_generacion=50%",
        "-o",
        folder / "c.xlsx",
    )
    sweep = (
        "sweep",
        book,
        "Peso_generacion",
        *(f"{share}%" for share in range(0, 101, 10)),
        "-o",
        folder / "b.xlsx",
    )
    runs = (partial(best, *command, *line, "--jobs", jobs) for line in (quote, sweep) for jobs in (1, 2))
    run, *others = in_turns(5, partial(peajes_run, book, Peso_generacion="50%"), *runs)
    works = (
        ("Guatemala: quotes at its 477 nodes from 69 kV up / one run", 15),
        ("The same quotes with two jobs / one run", 15),
        ("Eleven values of `Peso_generacion` / one run", 2),
        ("The same values with two jobs / one run", 2),
    )
    for (work, most), measured in zip(works, others, strict=True):
        yield times(work, measured.seconds, run.seconds, most)


def studies(folder):
    figures = np.random.default_rng(1).uniform(1, 100, (500, 6)).tolist()
    rows = [
        ["Grupo", "Cargo", "E1", "E2", "E3", "S1", "S2"],
        *([f"G{unit}", *row] for unit, row in enumerate(figures)),
    ]
    command = sys.executable, "-m", "peajes"
    run = best(*command, "study", "idea", write_book(folder / "idea.xlsx", {"IDEA": rows}))
    yield Figure("IDEA, 500 units", "", run.seconds, " s", most=10)
    best(*command, "new", folder / "hrv.xlsx", "--example", "hrv_31", repeats=1)
    run = best(*command, "study", "hrv", folder / "hrv.xlsx", repeats=1)
    yield Figure("HRV, 31 nodes and 11 periods", "", run.seconds, " s", most=120)


def tust(folder):
    command, book = (sys.executable, "-m", "peajes"), folder / "ciclo.xlsx"
    imported = best(*command, "import", nodal.network_file(), "-o", book, repeats=1)
    typed = [word for name, value in nodal.CYCLE.items() for word in ("--set", f"{name}={value}")]
    studied = best(*command, "study", "tust", book, *typed)
    best(*command, "verify", book, repeats=1)  # which fails unless it accepts the result
    yield Figure("Brazil's official case, 9,197 buses: the import", "", imported.seconds, " s", most=15)
    yield Figure("The study", "", studied.seconds, " s", most=10)
    yield memory("The larger of the two", max(imported, studied, key=lambda each: each.megabytes), 600)


def settlement(folder):
    def settle(start, readings, month, repeats):
        """On a copy, so that each run issues the month's invoices."""
        copy = folder / "copia"
        shutil.rmtree(copy, ignore_errors=True)
        book = shutil.copytree(start, copy) / "libro.xlsx"
        command = "settle", book, readings, "--month", f"2025-{month:02}", "--jobs", 1
        return best(sys.executable, "-m", "peajes", *command, repeats=repeats)

    runs, files = {}, {}
    for count in (2000, 200):
        (start := folder / str(count)).mkdir()
        write_book(start / "libro.xlsx", meters.metered_grid(count))
        files[count] = meters.write_month(folder / f"{count}.csv", count, 1)
        runs[count] = partial(settle, start, files[count], 1)
    year = shutil.copytree(folder / "2000", folder / "año")
    for month in range(1, 12):
        readings = meters.write_month(folder / "mes.csv", 2000, month)
        best(
            sys.executable,
            "-m",
            "peajes",
            "settle",
            year / "libro.xlsx",
            readings,
            "--month",
            f"2025-{month:02}",
            repeats=1,
        )
    last = partial(settle, year, meters.write_month(folder / "mes.csv", 2000, 12), 12)
    january, tenth, december, pandas = in_turns(
        3, runs[2000], runs[200], last, partial(baseline, "pandas_pivot", files[2000])
    )
    yield times(
        "A month of 2,000 quarter-hourly meters / pandas reading and pivoting them",
        january.seconds,
        pandas.seconds,
        3,
    )
    yield memory("The same", january, 1500)
    yield times("2,000 meters / 200", january.seconds, tenth.seconds, 12)
    yield times("December, with eleven months in the ledger / January", december.seconds, january.seconds, 2)


BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        *(example, europe, detail, *dispatch.BENCHMARKS, large, large_factors),
        *(explanations, methods, operators, review, studies, tust, settlement, maps),
    )
}
