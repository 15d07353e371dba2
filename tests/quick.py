"""The pytest plug-in of `build.py quick`: what it leaves to the full run."""

import os

# These need another program, a large grid or many whole workbooks, and some take seconds just to be imported.
WHOLE_FILES = (
    *("test_packaging.py", "test_real_grids.py", "test_workers.py", "addin/test_installer.py"),
    *("importers/test_operators.py", "importers/test_pandapower.py", "importers/test_pypsa.py"),
    *("importers/test_published.py", "importers/test_guatemala_review.py"),
    *("importers/test_results_checked.py", "importers/test_left_out.py"),
    *("importers/test_update_formats.py", "importers/test_update_guatemala.py"),
    *("explain/test_lookup.py", "freezing/test_command.py", "template/test_printing.py"),
    "template/test_tabs.py",
)
FIXTURES = {"office", "browser"}  # LibreOffice and Chromium
SEEDS = 3  # of each test that is repeated over seeds


def pytest_configure():
    os.environ["PEAJES_QUICK"] = "1"  # a test that calls LibreOffice without a fixture then skips


def pytest_ignore_collect(collection_path, config):
    return any(collection_path == config.rootpath / "tests" / name for name in WHOLE_FILES) or None


def pytest_collection_modifyitems(items, config):
    def is_quick(item):
        seed = getattr(item, "callspec", None) and item.callspec.params.get("seed")
        is_slow = item.get_closest_marker("slow") or FIXTURES.intersection(item.fixturenames)
        return not is_slow and (seed or 0) < SEEDS

    config.hook.pytest_deselected(items=[item for item in items if not is_quick(item)])
    items[:] = filter(is_quick, items)
