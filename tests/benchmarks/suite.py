"""The benchmarks. Each yields its figures, with the target where there is one."""

import shutil
import sys
from typing import NamedTuple

import numpy as np

import build
from tests.benchmarks import workbooks
from tests.benchmarks.measure import baseline, best, output_of, peajes_run
from tests.support.books import shared_data, write_book
from tests.support.europe import european_sheets

FACTOR_METHODS = (
    "sello_correos,areas_influencia,factores_generalizados,mw_km,"
    "icrp,nodal_brasil,nodal_uruguay,sello_tension"
)


class Figure(NamedTuple):
    work: str
    measured: str
    value: float
    unit: str
    most: float | None = None
    least: float | None = None

    @property
    def met(self):
        return self.value <= (self.most or self.value) and self.value >= (self.least or self.value)


def times(work, ours, theirs, most):
    return Figure(work, f"{ours:.2f} s / {theirs:.2f} s", ours / theirs, "×", most=most)


def faster(work, ours, theirs, least, unit="s"):
    return Figure(work, f"{theirs:.2f} {unit} / {ours:.2f} {unit}", theirs / ours, "×", least=least)


def memory(work, run, most):
    return Figure(f"{work}: peak memory", f"in {run.seconds:.1f} s", run.megabytes, " MB", most=most)


def example(folder):
    book = folder / "isla.xlsx"
    best(sys.executable, "-m", "peajes", "new", book, "--example", "isla", repeats=1)
    plain = peajes_run(book)
    yield memory("494-node example, 27 scenarios, full detail", plain, 500)
    yield times(
        "The same with eight more methods / plain run",
        peajes_run(book, Comparar=FACTOR_METHODS).seconds,
        plain.seconds,
        3,
    )
    bare = baseline("bare_highs", workbooks.save_arrays(folder / "isla.npz", workbooks.island()), "outages")
    run = peajes_run(book, Comparar="beneficiarios")
    yield times("The whole run with `beneficiarios` / its bare re-solves", run.seconds, bare, 2)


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
    first = peajes_run(book, Detalle="escenario", repeats=5)
    second = peajes_run(output_of(book), Detalle="escenario", repeats=5)
    yield times(
        "case588, 27 scenarios, full detail / openpyxl writing two sheets",
        first.seconds,
        baseline("openpyxl_write", output_of(book), repeats=1),
        0.2,
    )
    # Within the noise between two runs of one command.
    yield times("A second run, on its own output / the first", second.seconds, first.seconds, 1.05)


def year(folder):
    def hours(count):
        return workbooks.pglib_grid("case588_sdet", workbooks.hourly_scenarios(count))

    sheets = hours(8760)
    book = write_book(folder / "8760.xlsx", sheets)
    # In turns, so that a change in the machine's pace falls on both.
    turns = [[peajes_run(book, jobs=jobs, repeats=1, Detalle="ninguno") for jobs in (1, 2)] for _ in range(5)]
    one, two = (min(runs, key=lambda run: run.seconds) for runs in zip(*turns, strict=True))
    yield times(
        "case588, 8,760 hours, no detail / bare HiGHS loop",
        one.seconds,
        baseline("bare_highs", workbooks.save_arrays(folder / "8760.npz", sheets)),
        3,
    )
    yield memory("The same", one, 600)
    python = build.environment(".venv-pypsa", "pypsa", "highspy")
    theirs = baseline(
        "pypsa_opf", workbooks.save_arrays(folder / "168.npz", hours(168)), python=python, repeats=1
    )
    yield faster(
        "The same, per snapshot: PyPSA on 168 / peajes",
        1000 * one.seconds / 8760,
        1000 * theirs / 168,
        15,
        "ms",
    )
    tenth = peajes_run(write_book(folder / "876.xlsx", hours(876)), Detalle="ninguno")
    yield times("8,760 hours / 876 hours", one.seconds, tenth.seconds, 11)
    yield faster(
        "8,760 hours: one job / two jobs",
        two.seconds,
        one.seconds,
        1.5,
    )


def ties(folder):
    sheets = workbooks.hourly_island()
    run = peajes_run(write_book(folder / "isla8760.xlsx", sheets), Detalle="ninguno")
    yield times(
        "494-node example, 8,760 hours with ties / bare HiGHS loop",
        run.seconds,
        baseline("bare_highs", workbooks.save_arrays(folder / "isla8760.npz", sheets)),
        5,
    )


def large(folder):
    sheets = workbooks.pglib_grid("case9241_pegase", workbooks.typical_scenarios(0.7))
    book = write_book(folder / "9241.xlsx", sheets)
    run = peajes_run(book, Detalle="anual", repeats=2)
    yield times(
        "case9241, 27 scenarios, annual detail / bare HiGHS loop",
        run.seconds,
        baseline("bare_highs", workbooks.save_arrays(folder / "9241.npz", sheets), repeats=2),
        3,
    )
    yield memory("The same", run, 1500)


def large_factors(folder):
    sheets = workbooks.pglib_grid("case9241_pegase", workbooks.typical_scenarios(0.7))
    run = peajes_run(
        write_book(folder / "9241f.xlsx", sheets), Detalle="ninguno", Comparar=FACTOR_METHODS, repeats=1
    )
    yield memory("case9241, 27 scenarios, nine methods", run, 2000)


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


BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (example, europe, detail, year, ties, large, large_factors, studies)
}
