"""Running one task over chunks of scenarios: here, on this machine's cores, or on a Dask cluster."""

import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from numbers import Integral
from types import TracebackType
from typing import Any, Self, TypeVar

from peajes import process
from peajes.engine.cluster import Cluster
from peajes.model.arrays import Floats, batches
from peajes.model.notices import ArgumentError, WorkerError
from peajes.model.stored import SharedFile

# Told what is being done, how many chunks are finished and how many there are.
Progress = Callable[[str, int, int], None]
_Chunk = TypeVar("_Chunk")
_Result = TypeVar("_Result")

# Scenarios × (nodes + lines) from which more processes win back the time that they take to start.
_WORTH_SPREADING = 2_000_000
_MOST_AUTOMATIC_JOBS = 8
_MOST_WINDOWS_JOBS = 61  # all that a pool can wait for there
_DIED = (
    "un proceso de cálculo terminó de forma inesperada, quizá por falta de memoria. "
    "El libro no se ha modificado; repita el cálculo con menos procesos (--jobs 1)."
)
_NEVER_STARTED = (
    "los procesos de cálculo no llegaron a arrancar. Cada uno vuelve a importar el programa que "
    'llama a peajes: guárdelo en un archivo, con esa llamada bajo if __name__ == "__main__":, '
    "o use jobs=1. El libro no se ha modificado."
)


class Workers:
    """`jobs=None` uses every core when the work is large enough to pay for it."""

    def __init__(
        self, jobs: int | None = 1, scheduler: str | None = None, progress: Progress | None = None
    ) -> None:
        if jobs is not None and (not isinstance(jobs, Integral) or jobs < 1):
            raise ValueError(f"jobs must be a whole number from 1, or None, not {jobs!r}")
        if progress and not callable(progress):
            raise ArgumentError.of("progress", "a function", progress)
        self.count = int(jobs or 1)
        if sys.platform == "win32":
            self.count = min(self.count, _MOST_WINDOWS_JOBS)
        self._automatic, self._scheduler, self._progress = jobs is None, scheduler, progress
        self._executor: _Pool | Cluster | None = None
        self._resources = ExitStack()

    def __enter__(self) -> Self:
        if self.count > 1 and not self._scheduler:
            self._spawn()  # they load while the workbook is read
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._executor = None
        self._resources.close()

    def expect(self, work: int) -> None:
        """Start the workers, so that they load while this process prepares. `work` is scenarios × size."""
        if self._executor:
            return
        if self._scheduler:
            self._connect(self._scheduler)
            return
        if self._automatic and work >= _WORTH_SPREADING:
            cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
            self.count = min(cores or 1, _MOST_AUTOMATIC_JOBS)
        if self.count > 1:
            self._spawn()

    def place_of(self, array: Floats) -> Floats | SharedFile | None:
        """Where tasks can read and write this array of the states; None if its rows must be sent."""
        if self._scheduler:
            return None
        return array if self.count == 1 else SharedFile.of(array)

    def split(self, count: int, most: int) -> list[slice]:
        """Even chunks of at most `most` items, as many for each worker."""
        rounds = -(-count // (max(most, 1) * self.count))
        return list(batches(count, -(-count // max(rounds * self.count, 1))))

    def map(
        self, label: str, task: Callable[[_Chunk], _Result], chunks: Iterable[_Chunk], total: int
    ) -> Iterator[_Result]:
        """The task's results in order. Task and chunks must pickle; few are in memory at a time."""
        if total > 1:
            self.expect(0)
        results = (
            self._spread(self._executor, task, chunks) if self._executor and total > 1 else map(task, chunks)
        )
        self.tell(label, 0, total)
        for done, result in enumerate(results, 1):
            self.tell(label, done, total)
            yield result

    @contextmanager
    def muted(self) -> Iterator[None]:
        """For the steps of something that has a progress bar of its own."""
        progress, self._progress = self._progress, None
        try:
            yield
        finally:
            self._progress = progress

    def tell(self, label: str, done: int = 0, total: int = 0) -> None:
        if self._progress:
            self._progress(label, done, total)

    def _spread(
        self, pool: "_Pool | Cluster", task: Callable[[_Chunk], _Result], chunks: Iterable[_Chunk]
    ) -> Iterator[_Result]:
        pending: deque[Any] = deque()
        try:
            for chunk in chunks:
                pending.append(pool.submit(task, chunk))
                if len(pending) > 2 * self.count:
                    yield pool.result(pending.popleft())
            while pending:
                yield pool.result(pending.popleft())
        finally:
            if isinstance(pool, _Pool):  # a cluster forgets a task with its future
                for future in pending:
                    future.cancel()

    def _spawn(self) -> None:
        self._executor = _Pool(self.count)
        self._resources.callback(self._executor.close)

    def _connect(self, address: str) -> None:
        cluster = Cluster(address)
        self._resources.callback(cluster.close)
        self.count = cluster.threads()
        if not self.count:
            raise WorkerError(f"el planificador {address} no tiene procesos de cálculo. Arranque alguno.")
        self._executor = cluster


class _Pool:
    """Processes of this machine."""

    def __init__(self, count: int) -> None:
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor

        # Spawn everywhere, so that Linux runs what Windows and Mac run.
        self._executor = ProcessPoolExecutor(
            count, multiprocessing.get_context("spawn"), initializer=_follow_parent
        )
        self._starts: list[Future[None]] = []
        with suppress(BrokenExecutor):  # reported with the first task
            self._starts = [self._executor.submit(_load_solvers) for _ in range(count)]

    def close(self) -> None:
        """They wind down while the workbook is written."""
        self._executor.shutdown(wait=False, cancel_futures=True)

    def submit(self, task: Callable[[_Chunk], _Result], chunk: _Chunk) -> Future[_Result]:
        with self._reporting():
            return self._executor.submit(task, chunk)

    def result(self, future: Future[_Result]) -> _Result:
        with self._reporting():
            return future.result()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except (BrokenExecutor, CancelledError) as failure:
            has_started = any(start.done() and not start.exception() for start in self._starts)
            raise WorkerError(_DIED if has_started or process.is_ours() else _NEVER_STARTED) from failure


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    import multiprocessing

    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_parent, daemon=True).start()


def _load_solvers() -> None:
    """While the parent reads the workbook. Those modules use this one, so they are only named."""
    for module in ("dispatch.chunks", "tolls.line_sharing", "tracing.loops"):
        import_module(f"peajes.engine.{module}")
