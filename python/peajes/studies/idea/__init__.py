"""IDEA: efficient units pay less of the generators' toll, the others more, and the total is kept."""

from peajes.studies.idea.envelopment import envelop
from peajes.studies.idea.incentive import Incentive
from peajes.studies.idea.inputs import read_units
from peajes.studies.idea.report import RESULTS, idea_sheets
from peajes.studies.request import Request
from peajes.workbook.layout.page import Sheet
from peajes.workbook.schema.studies.idea import Form, IdeaSettings, ReturnsToScale

__all__ = ["RESULTS", "sheets"]


def sheets(request: Request) -> list[Sheet]:
    settings = request.parameters.settings(IdeaSettings)
    units = read_units(request, settings)
    scores = envelop(
        units, settings.model is ReturnsToScale.VARIABLE, settings.form is Form.STRONG, request.workers
    )
    return idea_sheets(
        units,
        scores,
        Incentive.of(units.charges, scores.efficiency, settings.floor),
        settings,
        request.notices,
    )
