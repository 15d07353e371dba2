"""MACSTED: each section of a secondary system earns what its economically sized line would."""

from peajes.calculation import operating_states
from peajes.report.layout import Sheet
from peajes.schema.studies import MacstedSettings
from peajes.studies.macsted.inputs import read_system
from peajes.studies.macsted.report import RESULTS, macsted_sheets
from peajes.studies.macsted.sharing import share
from peajes.studies.macsted.sizing import size
from peajes.studies.request import Request

__all__ = ["RESULTS", "sheets"]


def sheets(request: Request) -> list[Sheet]:
    settings, notices = request.parameters.settings(MacstedSettings), request.notices
    system = read_system(request, settings)
    states = operating_states(system.case, request.workers, notices)
    states = states.select((system.case.scenarios.total_hours > 0).nonzero()[0])
    sizing = size(system, states, settings, notices)
    return macsted_sheets(system, sizing, share(system, states, sizing, settings, notices), settings, notices)
