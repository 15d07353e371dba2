"""TUST: Brazil's tariffs for the use of its basic grid, as the regulator's Programa Nodal calculates them."""

from peajes.results.names import STUDY_SHEETS
from peajes.studies.request import Request
from peajes.studies.tust.inputs import read_system
from peajes.studies.tust.summary import summary
from peajes.studies.tust.tables import charges_table, lines_table, tariffs_table
from peajes.studies.tust.tariffs import Tariffs
from peajes.workbook.layout.page import Sheet

RESULTS = tuple(STUDY_SHEETS["TUST"])


def sheets(request: Request) -> list[Sheet]:
    tariffs = Tariffs.of(read_system(request), request.notices)
    tables = [table(tariffs) for table in (tariffs_table, charges_table, lines_table)]
    return [summary(tariffs, request.notices), *tables]
