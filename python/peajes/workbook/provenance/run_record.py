"""What a run records at the foot of its summary page, so that it can be repeated from the workbook alone."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from peajes.version import __version__
from peajes.workbook.cells.grid import Cell, Grid, address, is_blank
from peajes.workbook.layout.page import REMARK, Page
from peajes.workbook.provenance.fingerprint import fingerprint
from peajes.workbook.reading.inputs import Inputs

_FINGERPRINT, _RELEASE, _OVERRIDE = "Huella de los datos", "Calculado con", "Solo en esta ejecución"
LABELS = (_FINGERPRINT, _RELEASE, _OVERRIDE)
_VERSION = re.compile(r"(?:Calculado con )?peajes ([0-9]+(?:\.[0-9]+)+)\.?")
Release = tuple[int, ...]
FIRST_RELEASE: Release = (0, 1, 0)
# A label takes as many columns as make up this width.
_LABEL_WIDTH = 22


def release_of(version: str) -> Release:
    return tuple(map(int, re.findall("[0-9]+", version)[:3]))


THIS_RELEASE = release_of(__version__)


@dataclass(frozen=True)
class RunRecord:
    release: Release
    fingerprint: str
    overrides: Mapping[str, Cell]  # from --set, or from the button that compares every method
    fingerprint_cell: str = ""

    @classmethod
    def of(cls, inputs: Inputs) -> Self:
        return cls(THIS_RELEASE, fingerprint(inputs), inputs.parameters.overrides())

    @classmethod
    def stored_in(cls, page: Grid) -> Self | None:
        """None if no run has written the page."""
        release, digest, cell, overrides = None, "", "", {}
        for number, row in enumerate(page):
            filled = [(column, value) for column, value in enumerate(row) if not is_blank(value)]
            label, first, second = [*(value for _, value in filled), None, None, None][:3]
            if label == _FINGERPRINT and first:
                digest, cell = str(first), address(number, filled[1][0])
            elif label == _OVERRIDE and first:
                overrides[str(first)] = second
            elif found := _VERSION.fullmatch(str(first if label == _RELEASE else label)):
                release = tuple(map(int, found[1].split(".")))
        return cls(release, digest, overrides, cell) if release else None

    def sign(self, page: Page) -> None:
        start = int(np.searchsorted(np.cumsum(page.widths), _LABEL_WIDTH)) + 1
        rows: list[tuple[Any, ...]] = [
            (_FINGERPRINT, self.fingerprint),
            (_RELEASE, f"peajes {release_name(self.release)}"),
            *((_OVERRIDE, name, value) for name, value in self.overrides.items()),
        ]
        page.row += 1
        for label, *values in rows:
            page.put(page.row, 0, label, REMARK, start, audited=False)
            for column, value in enumerate(values, start):
                span = len(page.widths) - column if column == start + len(values) - 1 else 1
                page.put(
                    page.row, column, value, replace(REMARK, align="left", wrap=span > 1), span, audited=False
                )
            page.row += 1


def release_name(release: Release) -> str:
    return ".".join(map(str, release))
