"""The Elasticidad columns of Nudos and Cargas.

A formula or a button can ask for ramsey after the workbook is read, so these columns are always read. They
may be a user's own, so their errors are kept aside until that method is asked for.
"""

import numpy as np

from peajes.model.arrays import Floats
from peajes.model.notices import Notice, Notices, errors_among
from peajes.model.text import figure
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.schema.sheets.columns import ELASTICITY
from peajes.workbook.schema.spec import SheetSpec


class ElasticityReader:
    def __init__(self, inputs: Inputs) -> None:
        self._inputs, self._aside = inputs, Notices()

    @property
    def errors(self) -> tuple[Notice, ...]:
        return errors_among(self._aside)

    def read(self, spec: SheetSpec, table: InputTable) -> Floats:
        """[row] elasticity; NaN where it is blank."""
        column = ELASTICITY.name
        widened = table.widened(spec.with_only([column]), self._aside)
        values = widened.numbers(column)
        for row in np.flatnonzero(values >= 0).tolist():
            widened.error(
                row,
                column,
                f"{column} debe ser negativa, como -0.25, y vale {figure(values[row])}. Corrija el valor.",
            )
        table.readings.update(widened.readings)
        self._inputs.name_rows(spec.name, widened.origin, table.texts(spec.columns[0].name))
        return values
