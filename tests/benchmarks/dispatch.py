"""The benchmarks of many hours. Each is a whole run with tolls and no detail."""

from functools import partial

import build
from tests.benchmarks import workbooks
from tests.benchmarks.figures import Figure, bare_loop, faster, memory, times
from tests.benchmarks.measure import baseline, in_turns, peajes_run
from tests.support.books import write_book

SAMPLE = 730  # hours


def hours(case, count):
    return workbooks.with_resistances(workbooks.pglib_grid(case, workbooks.hourly_scenarios(count)), case)


def run_of(book, sheets=None, **options):
    return partial(peajes_run, write_book(book, sheets) if sheets else book, Detalle="ninguno", **options)


def year(folder):
    sheets = hours("case588_sdet", 8760)
    one, bare = in_turns(5, run_of(folder / "8760.xlsx", sheets), bare_loop(folder, sheets))
    yield times("case588, 8,760 hours / the bare loop", one.seconds, bare.seconds, 0.5)
    yield memory("The same", one, 600)
    python = build.environment(".venv-pypsa", "pypsa", "highspy")
    week = workbooks.save_arrays(folder / "168.npz", hours("case588_sdet", 168))
    theirs = baseline("pypsa_opf", week, python=python, repeats=1)
    by_hour = 1000 * one.seconds / 8760, 1000 * theirs.seconds / 168
    yield faster("The same, per snapshot: PyPSA on 168 / peajes", *by_hour, 15, "ms")
    tenth = run_of(folder / "876.xlsx", hours("case588_sdet", 876))()
    yield times("8,760 hours / 876 hours", one.seconds, tenth.seconds, 11)
    sheets = hours("case2869_pegase", 2190)
    run, bare = in_turns(3, run_of(folder / "2869.xlsx", sheets), bare_loop(folder, sheets))
    yield times("case2869, 2,190 hours / the bare loop", run.seconds, bare.seconds, 0.5)


def national(folder):
    sheets = hours("case9241_pegase", 8760)
    one, two = run_of(folder / "9241.xlsx", sheets), run_of(folder / "9241.xlsx", jobs=2)
    (start := folder / "start").mkdir()
    sample, first = (
        bare_loop(folder, sheets, scenarios=slice(SAMPLE)),
        bare_loop(start, sheets, scenarios=slice(1)),
    )
    one, two, sample, first = in_turns(2, one, two, sample, first)
    # The first hour starts cold, and counts once.
    bare = first.seconds + (sample.seconds - first.seconds) * 8759 / (SAMPLE - 1)
    yield times(f"case9241, 8,760 hours / the bare loop, from {SAMPLE} of them", one.seconds, bare, 0.35)
    yield memory("The same", one, 1000)
    yield faster("The same: one job / two jobs", two.seconds, one.seconds, 1.6)
    quarter = run_of(folder / "2190.xlsx", hours("case9241_pegase", 2190))(repeats=1)
    yield Figure(
        "The same: peak memory / that of 2,190 hours",
        f"{one.megabytes:.0f} MB / {quarter.megabytes:.0f} MB",
        one.megabytes / quarter.megabytes,
        "×",
        most=1.25,
    )


def losses(folder):
    sheets = hours("case9241_pegase", 168)
    run, bare = in_turns(
        3, run_of(folder / "9241.xlsx", sheets, Con_perdidas="si"), bare_loop(folder, sheets)
    )
    yield times("case9241, 168 hours with losses / the bare lossless loop", run.seconds, bare.seconds, 2.5)
    book = folder / "8760.xlsx"
    plain, lossy = in_turns(3, run_of(book, hours("case588_sdet", 8760)), run_of(book, Con_perdidas="si"))
    yield times("case588, 8,760 hours: with losses / without", lossy.seconds, plain.seconds, 4)
    yield memory("The same", lossy, 600)
    book = folder / "73.xlsx"
    plain, lossy = in_turns(5, run_of(book, workbooks.curtailed_grid(730)), run_of(book, Con_perdidas="si"))
    yield times(
        "73 nodes, 730 hours, half the units free: with losses / without", lossy.seconds, plain.seconds, 2
    )


def networks(folder):
    sheets = hours("case588_sdet", 8760)
    outages = run_of(folder / "fuera.xlsx", workbooks.with_outages(sheets, 50))
    plain, reduced = in_turns(3, run_of(folder / "8760.xlsx", sheets), outages)
    yield times("case588, 8,760 hours: with 50 different outages / none", reduced.seconds, plain.seconds, 1.5)
    quarter = hours("case588_sdet", 2190)
    for work, sheets, most in (
        (
            "each demand and renewable on its own",
            workbooks.with_own_demands(workbooks.with_renewables(quarter, 4, 1.5)),
            2,
        ),
        ("a tenth of the lines full", workbooks.with_tight_limits(quarter, 0.25), 3),
    ):
        run, bare = in_turns(3, run_of(folder / "2190.xlsx", sheets), bare_loop(folder, sheets))
        yield times(f"case588, 2,190 hours, {work} / the bare loop", run.seconds, bare.seconds, most)


def spurs(folder):
    full, roomy = in_turns(3, *(run_of(folder / f"{each}.xlsx", workbooks.spurs(each)) for each in (1, 1.01)))
    yield times(
        "1,500 plants on spurs with FMAX = GMAX / with FMAX 1 % larger", full.seconds, roomy.seconds, 2
    )


def ties(folder):
    sheets = workbooks.hourly_island()
    run, bare = in_turns(5, run_of(folder / "isla8760.xlsx", sheets), bare_loop(folder, sheets))
    yield times("494-node example, 8,760 hours with ties / the bare loop", run.seconds, bare.seconds, 2)


BENCHMARKS = year, national, losses, networks, spurs, ties
