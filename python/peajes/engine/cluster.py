"""A Dask cluster, watched while it is waited for, since Dask itself would wait for new workers for ever."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from peajes import process
from peajes.model.notices import ArgumentError, WorkerError

# Seconds: to connect, between looks at the cluster, and for a worker to restart or the scheduler to answer.
_CONNECTING, _LOOK, _PATIENCE = 10, 1, 20
_UNCHANGED = "El libro no se ha modificado."


class Cluster:
    def __init__(self, address: str) -> None:
        import asyncio

        try:
            import distributed
        except ImportError:
            raise WorkerError("--scheduler necesita Dask. Instálelo con «pip install distributed».") from None
        if process.is_ours():  # it logs a traceback for each failure that is reported below
            logging.disable()
        self._address, self._killed, self._cancelled = (
            address,
            distributed.KilledWorker,
            asyncio.CancelledError,
        )
        try:
            self._client = distributed.Client(address, set_as_default=False, timeout=_CONNECTING)
        except TypeError:
            raise ArgumentError.of("scheduler", "an address", address) from None
        except (OSError, ValueError) as failure:
            raise WorkerError(
                f"no se pudo conectar con el planificador {address}. Revise la dirección."
            ) from failure

    def close(self) -> None:
        with suppress(Exception):  # the scheduler may be gone
            self._client.close(timeout=2 * _LOOK)

    def threads(self) -> int:
        """Raises WorkerError if the scheduler does not answer."""
        try:
            return int(sum(self._client.nthreads(callback_timeout=_PATIENCE).values()))
        except Exception as failure:  # Dask has many for a lost connection
            raise self._lost() from failure

    def submit(self, task: Callable[[Any], Any], chunk: Any) -> Any:
        try:
            return self._client.submit(task, chunk, pure=False)
        except Exception:
            self.threads()
            raise

    def result(self, future: Any) -> Any:
        seen = time.monotonic()
        while True:
            try:
                return future.result(timeout=_LOOK)
            except TimeoutError:
                if future.status == "error":
                    raise
            except self._killed as failure:
                raise WorkerError(
                    "una tarea terminó con varios procesos de cálculo del clúster, quizá por falta de "
                    "memoria. " + _UNCHANGED
                ) from failure
            except (CancelledError, self._cancelled, OSError) as failure:
                self.threads()
                raise WorkerError(f"el clúster abandonó el cálculo. {_UNCHANGED} Repítalo.") from failure
            if self.threads():
                seen = time.monotonic()
            elif time.monotonic() - seen > _PATIENCE:
                raise WorkerError(
                    f"el planificador {self._address} se quedó sin procesos de cálculo. {_UNCHANGED} "
                    "Arranque alguno y repita, o calcule sin --scheduler."
                )

    def _lost(self) -> WorkerError:
        return WorkerError(
            f"se perdió la conexión con el planificador {self._address}. {_UNCHANGED} "
            "Compruebe que sigue en marcha y repita, o calcule sin --scheduler."
        )
