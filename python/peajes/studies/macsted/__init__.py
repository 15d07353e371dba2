"""MACSTED: each section of a secondary system earns what its economically sized line would."""

from peajes.engine.calculation import operating_states
from peajes.studies.macsted.inputs import read_system
from peajes.studies.macsted.outcome import work_out
from peajes.studies.macsted.summary import SUMMARY, summary
from peajes.studies.macsted.tables import TABLES, macsted_tables
from peajes.studies.request import Request
from peajes.workbook.layout.page import Sheet
from peajes.workbook.schema.studies.macsted import MacstedSettings

RESULTS = (SUMMARY, *TABLES)


def sheets(request: Request) -> list[Sheet]:
    settings, notices = request.parameters.settings(MacstedSettings), request.notices
    system = read_system(request, settings)
    states = operating_states(system.case, request.workers, notices)
    states = states.select(system.case.scenarios.with_hours)
    outcome = work_out(system, states, settings, notices)
    return [summary(outcome, settings, notices), *macsted_tables(outcome)]
