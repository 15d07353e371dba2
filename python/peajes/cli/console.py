"""What the command line says: notices and progress, both on standard error."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from peajes.model.notices import Level, Notice

_PATIENCE_SECONDS = 0.5


def show(notices: Iterable[Notice], routine: bool = True) -> None:
    """Errors come last, where the eye lands, and bare, so that each line starts with its cell.

    Without `routine`, the routine notes are left to the sheet that holds them.
    """
    shown = (
        notice for notice in notices if routine or notice.level is not Level.NOTE or not notice.is_routine
    )
    for notice in sorted(shown, key=lambda notice: notice.level is Level.ERROR):
        label = notice.level if notice.is_routine else "atención"
        print(notice if notice.level is Level.ERROR else f"{label}: {notice}", file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None] | None]:
    """A bar for each step that keeps the user waiting; None when nobody is watching."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    bars: list[Any] = []

    def advance(label: str, done: int, total: int) -> None:
        if done == 0:
            close()
            layout = "{desc}: {percentage:3.0f} % |{bar}| quedan {remaining}"
            bars.append(
                tqdm(desc=label, total=total or 1, bar_format=layout, delay=_PATIENCE_SECONDS, leave=False)
            )
        bars[-1].update(done - bars[-1].n)

    def close() -> None:
        while bars:
            bars.pop().close()

    try:
        yield advance
    finally:
        close()
