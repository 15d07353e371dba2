"""Ctrl-C, or a request to end, as one exception, wherever it lands."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager


class Interrupted(BaseException):
    """Not a KeyboardInterrupt: Python exits by the signal if one passes through `exec`, even when caught."""

    def __init__(self, number: int) -> None:
        self.status = 128 + number


@contextmanager
def interruptible() -> Iterator[None]:
    """A module that is being imported may wrap the interruption in an error of its own, which is undone."""
    received: list[int] = []

    def interrupt(number: int, _: object) -> None:
        received.append(number)
        raise Interrupted(number)

    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        # One that the caller ignores, as nohup does, stays ignored.
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) in (signal.default_int_handler, signal.SIG_DFL):
            signal.signal(number, interrupt)
    try:
        yield
    except Exception:
        if received:
            raise Interrupted(received[0]) from None
        raise
