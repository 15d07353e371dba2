from functools import partial
from itertools import count

import pytest

from peajes import map_network
from tests.benchmarks.workbooks import island
from tests.map.browser import SCREENS, OpenMap, chromium
from tests.support.books import solve

BOTH_SIDES = {"Peso_generacion": 0.3}


# Not for the session: Playwright keeps an event loop running, which other tests would trip over.
@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def open_file(browser):
    """Opens a map. Any console message or request fails the test."""
    opened = []

    def show(path, **options):
        opened.append(OpenMap(browser, path, **options))
        return opened[-1]

    yield show
    for each in opened:
        each.close()


@pytest.fixture
def write_map(tmp_path):
    numbers = count()

    def write(sheets, **parameters):
        map_network(sheets, path := tmp_path / f"mapa{next(numbers)}.html", parameters=parameters)
        return path

    return write


@pytest.fixture
def open_map(open_file, write_map):
    """Opens the map of some sheets."""
    return lambda sheets, **parameters: open_file(write_map(sheets, **parameters))


@pytest.fixture(params=SCREENS)
def on_screen(request, open_file):
    """Opens a map on a laptop, and in another test on a phone."""
    return partial(open_file, **SCREENS[request.param])


@pytest.fixture(scope="session")
def island_map(tmp_path_factory):
    """Both sides pay in it."""
    map_network(island(), path := tmp_path_factory.mktemp("isla") / "isla.html", parameters=BOTH_SIDES)
    return path


@pytest.fixture(scope="session")
def island_sheets():
    return solve(island(), Detalle="anual", **BOTH_SIDES)
