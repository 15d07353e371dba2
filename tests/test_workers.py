"""The same bills on one process, on two, and on a Dask cluster, and what failures leave behind."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import psutil
import pytest
from distributed import Client, LocalCluster
from pytest import approx

import peajes
from peajes.engine.workers import Workers
from peajes.model.notices import WorkerError
from tests.support.books import python_environment, solve, write_book
from tests.support.random_grids import random_grid, shuffled

OPTIONS = {
    "Peso_generacion": 0.4,
    "Comparar": "beneficiarios, areas_influencia, mw_km, ingresos_extendidos, ramsey, shapley, nucleolo",
    "Nudo_referencia": 1,
    "CENS": 300,
}


def congested():
    return random_grid(6, nodes=30, scenarios=24, awkward=False, monthly=True)


def bills(report):
    return {tuple(row[:4]): row[4] for row in report.tables["Resp_Peajes"].rows()}


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    report = peajes.calculate(
        write_book(tmp_path_factory.mktemp("uno") / "red.xlsx", congested()), parameters=OPTIONS
    )
    assert sum(row["Uso"] > 0.999999 for row in report.tables["Resp_Flujos"].records()) > 24
    assert (
        min(
            sum(charge for key, charge in bills(report).items() if key[2] == month)
            for month in ("Ene", "Dic")
        )
        > 0
    )
    return report


def test_two_jobs_on_shuffled_rows(alone, tmp_path):
    report = peajes.calculate(
        write_book(tmp_path / "red.xlsx", shuffled(congested(), 1)), parameters=OPTIONS, jobs=2
    )
    assert bills(report) == approx(bills(alone), rel=1e-9, abs=1e-6)


def test_a_dask_cluster(alone, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", python_environment()["PYTHONPATH"])
    path = write_book(tmp_path / "red.xlsx", congested())
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        report = peajes.run(path, parameters=OPTIONS, scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks > 10
    assert bills(report) == approx(bills(alone), rel=1e-9, abs=1e-6)
    assert peajes.verify(path, parameters=OPTIONS) == ()


def test_small_cases_start_no_process():
    with Workers(jobs=None) as workers:
        solve(congested(), workers)
        assert workers.count == 1


@pytest.mark.parametrize(("count", "most", "jobs"), [(0, 5, 1), (27, 512, 2), (8760, 512, 3), (5, 0, 2)])
def test_chunks_cover_everything_once(count, most, jobs):
    chunks = Workers(jobs).split(count, most)
    assert [item for chunk in chunks for item in range(count)[chunk]] == list(range(count))
    assert all(chunk.stop - chunk.start <= max(most, 1) for chunk in chunks)


def test_a_dead_worker_is_reported():
    with Workers(2) as workers, pytest.raises(WorkerError, match="terminó de forma inesperada"):
        list(workers.map("", os._exit, [1, 1], 2))


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("blow", "status", "said"), [("interrupt", 130, "interrumpido"), ("kill a worker", 3, "inesperada")]
)
def test_a_run_that_is_cut_short_leaves_the_workbook(tmp_path, blow, status, said):
    path = write_book(tmp_path / "red.xlsx", random_grid(1, nodes=200, scenarios=3000, awkward=False))
    before = path.read_bytes()
    line = [sys.executable, "-m", "peajes", "run", path, "--jobs", "2"]
    with subprocess.Popen(
        line,
        env=python_environment(),
        stderr=subprocess.PIPE,
        encoding="utf-8",
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        workers = []
        while len(workers) < 2 and run.poll() is None:
            time.sleep(0.05)
            workers = [
                child
                for child in psutil.Process(run.pid).children()
                if any("highspy" in part.path for part in child.memory_maps())
            ]
        if blow == "interrupt":
            os.killpg(run.pid, signal.SIGINT)
        else:
            workers[0].kill()
        message = run.communicate(timeout=120)[1]
    assert (run.returncode, said in message, "Traceback" in message) == (status, True, False), message
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])
    assert psutil.wait_procs(workers, timeout=30)[1] == []


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("victim", "said"),
    [("worker", "se quedó sin procesos de cálculo"), ("scheduler", "se perdió la conexión")],
)
@pytest.mark.slow
def test_a_cluster_that_dies_is_named(tmp_path, victim, said):
    """Fault 78. The worker is stopped first, so that the run is sure to be waiting for it."""
    path = write_book(tmp_path / "red.xlsx", random_grid(1, nodes=40, scenarios=3000, awkward=False))
    before, port = path.read_bytes(), free_port()
    address, here = (
        f"tcp://127.0.0.1:{port}",
        ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"),
    )
    with ExitStack() as stack:

        def start(*line, **streams):
            streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL} | streams
            started = subprocess.Popen(
                [sys.executable, "-m", *map(str, line)], env=python_environment(), **streams
            )
            stack.enter_context(started)
            stack.callback(started.kill)
            return started

        cluster = {
            "scheduler": start("distributed.cli.dask_scheduler", *here, "--port", port),
            "worker": start("distributed.cli.dask_worker", address, *here, "--no-nanny", "--nthreads", 1),
        }
        with Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=120)
            cluster["worker"].send_signal(signal.SIGSTOP)
            run = start(
                "peajes", "run", path, "--scheduler", address, stderr=subprocess.PIPE, encoding="utf-8"
            )
            while not any(client.processing().values()) and run.poll() is None:
                time.sleep(0.1)
        cluster[victim].kill()
        message = run.communicate(timeout=60)[1]
    assert (run.returncode, said in message, len(message.splitlines())) == (3, True, 1), message
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])
