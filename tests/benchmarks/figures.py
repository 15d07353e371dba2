"""A benchmark's figures, with their targets."""

from functools import partial
from typing import NamedTuple

from tests.benchmarks import workbooks
from tests.benchmarks.measure import baseline


class Figure(NamedTuple):
    work: str
    measured: str
    value: float
    unit: str
    most: float | None = None
    least: float | None = None

    @property
    def met(self):
        return self.value <= (self.most or self.value) and self.value >= (self.least or self.value)


def times(work, ours, theirs, most):
    return Figure(work, f"{ours:.2f} s / {theirs:.2f} s", ours / theirs, "×", most=most)


def faster(work, ours, theirs, least, unit="s"):
    return Figure(work, f"{theirs:.2f} {unit} / {ours:.2f} {unit}", theirs / ours, "×", least=least)


def memory(work, run, most):
    return Figure(f"{work}: peak memory", f"in {run.seconds:.1f} s", run.megabytes, " MB", most=most)


def bare_loop(folder, sheets, *options, scenarios=slice(None)):
    return partial(
        baseline, "bare_highs", workbooks.save_arrays(folder / "arrays.npz", sheets, scenarios), *options
    )
