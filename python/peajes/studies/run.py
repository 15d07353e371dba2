"""Running a study by its name."""

from importlib import import_module

from peajes.engine.workers import Workers
from peajes.reports.output import Output
from peajes.studies import STUDIES
from peajes.studies.pages import figures_table
from peajes.studies.request import Request
from peajes.workbook.layout.overflow import paginated
from peajes.workbook.provenance.run_record import RunRecord
from peajes.workbook.reading.inputs import Inputs


def study_output(name: str, inputs: Inputs, workers: Workers) -> Output:
    """Raises InputError; warnings are left in the inputs' notices."""
    if name not in STUDIES:
        raise ValueError(f"unknown study {name!r}: choose from {', '.join(STUDIES)}")
    study = import_module(f"{__package__}.{name}")
    summary, *listed = study.sheets(Request(name, inputs, workers))
    tables = {table.name: table for table in (figures_table(summary), *listed)}
    if currency := inputs.parameters.as_cells().get("Moneda"):
        remark = summary.entries[1, 0]
        summary.put(1, 0, f"{remark.value} Importes en {currency}.", remark.style, len(summary.widths))
        listed = [table.in_currency(str(currency)) for table in listed]
    RunRecord.of(inputs).sign(summary)
    sheets = [summary, *paginated(listed, inputs.notices)]
    return Output(
        tables, sheets, study.RESULTS, study.RESULTS, precision=getattr(study, "PRECISION", Output.precision)
    )
