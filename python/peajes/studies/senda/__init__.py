"""A tariff path: the bills of several years, with a cap on how fast each agent's tariff may rise."""

from peajes.results.names import STUDY_SHEETS
from peajes.studies.request import Request
from peajes.studies.senda.inputs import read_years
from peajes.studies.senda.path import TariffPath
from peajes.studies.senda.summary import summary
from peajes.studies.senda.tables import path_table, reconciliation_table
from peajes.workbook.layout.page import Sheet

RESULTS = tuple(STUDY_SHEETS["Senda"])


def sheets(request: Request) -> list[Sheet]:
    path = TariffPath.of(read_years(request), request.workers, request.notices)
    return [summary(path, request.notices), path_table(path), reconciliation_table(path)]
