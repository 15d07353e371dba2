"""The map of a continent's grid: its size, and how soon it opens and answers. Costs are synthetic."""

import sys
import time
from random import Random

import peajes
from tests.benchmarks import workbooks
from tests.benchmarks.figures import Figure
from tests.benchmarks.measure import REPEATS, best
from tests.map.browser import OpenMap, chromium
from tests.support.books import shared_data, write_book

# From the release of the button until the frame that shows its answer has been drawn.
_TIME_CLICKS = """() => document.addEventListener("pointerup", ({ timeStamp }) => {
    window.answered = new Promise((done) =>
        requestAnimationFrame(() => requestAnimationFrame(() => done(performance.now() - timeStamp))));
})"""


def brazil(folder):
    """The operator's own dispatch, and 27 scenarios in which each unit has a cost and may give less."""
    peajes.import_case(shared_data("brasil/sin_2023.pwf"), folder / "sin.xlsx")
    tables, random = peajes.read(folder / "sin.xlsx"), Random(6)
    lines, units = tables["Tramos"], tables["Grupos"]
    lines["Anualidad"] = [random.randint(10, 50) * 1e5 for _ in lines.index]
    peajes.write(tables, folder / "brasil.xlsx")
    units["CVa"] = [round(random.uniform(5, 150), 2) for _ in units.index]
    units["GMIN"] = units["GMIN"].clip(upper=0)
    peajes.write(tables | {"Escenarios": workbooks.typical_scenarios(0.7)}, folder / "brasil27.xlsx")
    return {"Brazil, 1 scenario": folder / "brasil.xlsx", "Brazil, 27 scenarios": folder / "brasil27.xlsx"}


def seconds_to_open(browser, page):
    start = time.perf_counter()
    opened = OpenMap(browser, page)
    opened.page.screenshot()  # which waits for the picture
    seconds = time.perf_counter() - start
    opened.close()
    return seconds


def click_milliseconds(browser, page):
    """Of real clicks on a lattice of points, those that select something; from the quickest."""
    opened, times = OpenMap(browser, page), []
    opened.page.evaluate(_TIME_CLICKS)
    for x in range(200, 900, 100):
        for y in range(200, 700, 100):
            opened.page.mouse.click(x, y)
            elapsed = opened.page.evaluate("window.answered")
            if opened.title != "Resumen":
                times.append(elapsed)
    opened.close()
    return sorted(times)


def maps(folder):
    sheets = workbooks.pglib_grid("case9241_pegase", workbooks.typical_scenarios(0.7))
    books = brazil(folder) | {"case9241, 27 scenarios": write_book(folder / "9241.xlsx", sheets)}
    for name, book in books.items():
        page = book.with_suffix(".html")
        run = best(
            sys.executable, "-m", "peajes", "map", book, "-o", page, "--set=Peso_generacion=0.3", repeats=1
        )
        written = f"written in {run.seconds:.0f} s, with {run.megabytes:.0f} MB"
        yield Figure(f"Map of {name}: size", written, page.stat().st_size / 1e6, " MB", most=25)
        with chromium() as browser:
            seconds = min(seconds_to_open(browser, page) for _ in range(REPEATS))
            clicks = click_milliseconds(browser, page)
        yield Figure("The same: time to open", "", seconds, " s", most=5)
        slowest = f"{len(clicks)} clicks, the slowest in {clicks[-1]:.0f} ms"
        yield Figure("The same: median click", slowest, clicks[len(clicks) // 2], " ms", most=200)
