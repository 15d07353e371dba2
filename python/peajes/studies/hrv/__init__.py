"""HRV: how a transmission company under a price cap expands its grid, beside what would be best."""

from peajes.model.notices import InputError, Place, Subject
from peajes.studies.hrv.accounts import Accounts, Comparison
from peajes.studies.hrv.clearing import NoClearing
from peajes.studies.hrv.gains import warn_of_unbearable_fees
from peajes.studies.hrv.inputs import read_problem
from peajes.studies.hrv.planning import Planner
from peajes.studies.hrv.summary import SUMMARY, summary
from peajes.studies.hrv.tables import TABLES, hrv_tables
from peajes.studies.hrv.tariffs import Tariffs, note_unequal_starts
from peajes.studies.request import Request
from peajes.workbook.layout.page import Sheet
from peajes.workbook.schema.studies.hrv import HrvSettings

RESULTS = (SUMMARY, *TABLES)
PRECISION = 1e-6  # its figures come from a search, which stops short of the last digits


def sheets(request: Request) -> list[Sheet]:
    settings, notices = request.parameters.settings(HrvSettings), request.notices
    problem = read_problem(request, settings)
    try:
        planner = Planner(problem, settings, request.workers)
        plan, best = planner.plans()
        comparison = Comparison(
            regulated=Accounts.of(planner.market, plan.added, settings),
            unexpanded=Accounts.of(planner.market, 0 * plan.added, settings),
            optimum=Accounts.of(planner.market, best.added, settings),
            converged=plan.converged,
            optimum_converged=best.converged,
        )
    except NoClearing:
        raise InputError.at(
            Place("Grupos"),
            "no se encuentra un despacho posible. Revise que los GMIN, las demandas negativas y los desfases "
            "caben en los FMAX de Tramos; «peajes dispatch» puede señalar la causa.",
        ) from None
    for converged, what in (
        (plan.converged, "la senda de la empresa"),
        (best.converged, "el máximo bienestar"),
    ):
        if not converged:
            notices.warn(
                Subject.parameter("HRV_rondas"),
                f"la búsqueda no convergió con HRV_rondas = {settings.rounds}, y lo que se muestra "
                f"como {what} "
                "es lo mejor que se halló, no un óptimo. Suba HRV_rondas.",
            )
    if problem.grows:
        notices.note(
            Subject.parameter("HRV_crecimiento"),
            "como la demanda cambia, el óptimo social es la mejor red para cada periodo por separado. La red "
            "sin ampliar también está bajo el tope, y su cargo fijo compensa lo que cambian los precios.",
        )
    tariffs = Tariffs.of(comparison.regulated, settings)
    warn_of_unbearable_fees(comparison.regulated, notices)
    note_unequal_starts(comparison.regulated, tariffs, notices)
    return [summary(comparison, tariffs, settings, notices), *hrv_tables(problem, comparison, tariffs)]
