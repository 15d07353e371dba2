"""Operating states that are kept in files give the results of those kept in memory."""

import errno
import os
import pickle
import sys
import tempfile
from collections import namedtuple
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from peajes.engine.workers import Workers
from peajes.model import stored
from peajes.model.stored import SharedFile, Stored, new_array, put_rows
from tests.support.books import errors, solve
from tests.support.cases import triangle
from tests.support.engines import differences
from tests.support.operations import operated


@pytest.fixture
def on_disk(monkeypatch):
    def switch():
        monkeypatch.setattr(stored, "_MOST_IN_MEMORY", 0)
        monkeypatch.setattr("peajes.model.arrays._SCENARIOS_AT_A_TIME", 3)

    return switch


@pytest.fixture(scope="module")
def two_jobs():
    with Workers(2) as workers:
        yield workers


ROWS, COLUMNS = np.array([5, 0, 1, 2, 6, 6]), np.array([3, 0])
KEYS = [
    *(2, -1, slice(1, 5), slice(None), slice(4, 4), slice(None, None, -2), ROWS, [1, 2], np.arange(7) > 3),
    *(
        (slice(None), 1),
        (slice(None), COLUMNS),
        (slice(2, 6), np.arange(4) != 1),
        (ROWS, slice(1, 3)),
        (ROWS, 2),
    ),
    *(
        (3, 1),
        (3, COLUMNS),
        (ROWS[:2], COLUMNS),
        np.ix_(ROWS, COLUMNS),
        (slice(None), None),
        (..., 1),
        (ROWS[:0], 1),
    ),
]


@pytest.mark.parametrize("key", KEYS, ids=str)
def test_it_is_indexed_as_numpy_s_own(on_disk, key):
    on_disk()
    plain, order, array = np.arange(28.0).reshape(7, 4), np.array([4, 5, 6, 0, 3, 2, 1]), new_array(7, 4)
    put_rows(array, order, plain[order])
    assert isinstance(array, Stored)
    assert np.array_equal(array[key], plain[key])


def test_it_is_an_array_for_whatever_needs_it_whole(on_disk):
    on_disk()
    plain, array = np.arange(28.0).reshape(7, 4), new_array(7, 4)
    put_rows(array, np.arange(7), plain)
    for use in (
        np.negative,
        np.sum,
        np.ravel,
        lambda each: each.T[1:],
        lambda each: pickle.loads(pickle.dumps(each)),
    ):
        assert np.array_equal(use(array), use(plain))


def nearly(cell):
    return approx(cell, rel=1e-7, abs=1e-3, nan_ok=True) if isinstance(cell, float) else cell


@pytest.mark.parametrize("operation", ["outages", "link", "losses", "prices", "meters", "neighbour"])
@pytest.mark.parametrize("jobs", [1, 2])
def test_every_table_is_the_same(on_disk, two_jobs, operation, jobs):
    sheets, parameters = operated("losses" if operation == "neighbour" else operation, 3, scenarios=7)
    if operation == "neighbour":
        sheets["Zonas"], parameters["Comparar"] = [["Zona", "Externa"], ["A", "si"]], "sello_correos, mw_km"
    expected = solve(sheets, **parameters)
    on_disk()
    found = solve(sheets, two_jobs if jobs == 2 else None, **parameters)
    assert isinstance(found.results.billed_states.flows, Stored)
    assert found.warnings == expected.warnings
    for name, table in expected.output.tables.items():
        assert list(map(list, found.output.tables[name].rows())) == [
            list(map(nearly, row)) for row in table.rows()
        ], name


@pytest.mark.skipif(sys.platform == "darwin", reason="a Mac's workers are sent the rows")
def test_a_task_that_outlives_its_array_writes_in_no_other(on_disk):
    on_disk()
    first, second = new_array(7, 4), new_array(7, 4)
    mistaken = replace(SharedFile.of(first), path=SharedFile.of(second).path)
    with pytest.raises(FileNotFoundError):
        put_rows(mistaken, np.arange(7), np.ones((7, 4)))
    assert not second[0:7].any()


def test_workers_that_cannot_open_the_files_are_sent_the_rows(on_disk, two_jobs, monkeypatch):
    sheets, parameters = operated("losses", 3, scenarios=7)
    expected = solve(sheets, **parameters)
    on_disk()
    monkeypatch.setattr(SharedFile, "of", lambda _: None)
    assert differences(solve(sheets, two_jobs, **parameters), expected) == []


def test_no_file_is_left(on_disk, monkeypatch, tmp_path):
    on_disk()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert isinstance(solve(triangle(1000)).results.states.flows, Stored)
    assert os.name == "nt" or not list(tmp_path.iterdir())


def test_they_stay_in_memory_if_the_disk_has_little_room(on_disk, monkeypatch):
    on_disk()
    monkeypatch.setattr(stored.shutil, "disk_usage", lambda _: namedtuple("Usage", "free")(10))
    flows = solve(triangle(1000)).results.states.flows
    assert (type(flows), flows[0]) == (np.ndarray, approx([10, 80, 70]))


def test_a_disk_that_fills_up_is_named(on_disk, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "full")

    on_disk()
    monkeypatch.setattr(stored, "_transfer", full)
    (message,) = errors(triangle(1000))
    assert f"carpeta temporal, {tempfile.gettempdir()}. Libere espacio" in message
