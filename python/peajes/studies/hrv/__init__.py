"""HRV: how a transmission company under a price cap expands its grid, beside what would be best."""

from peajes.notices import InputError, Place
from peajes.report.layout import Sheet
from peajes.schema.studies import HrvSettings
from peajes.studies.hrv.accounts import Accounts, Comparison
from peajes.studies.hrv.clearing import NoClearing
from peajes.studies.hrv.inputs import read_problem
from peajes.studies.hrv.planning import Planner
from peajes.studies.hrv.summary import SUMMARY, summary
from peajes.studies.hrv.tables import TABLES, hrv_tables
from peajes.studies.request import Request

RESULTS = (SUMMARY, *TABLES)


def sheets(request: Request) -> list[Sheet]:
    settings, notices = request.parameters.settings(HrvSettings), request.notices
    problem = read_problem(request, settings)
    try:
        planner = Planner(problem, settings, request.workers)
        best = planner.welfare_optimum()
        plan = planner.company_plan(best.added[0])
        best = planner.improved_optimum(best, plan.added[-1])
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
                request.parameter_place("HRV_rondas"),
                f"la búsqueda no convergió con HRV_rondas = {settings.rounds}, y lo que se muestra "
                f"como {what} "
                "es lo mejor que se halló, no un óptimo. Suba HRV_rondas.",
            )
    return [summary(comparison, settings, notices), *hrv_tables(problem, comparison, settings)]
