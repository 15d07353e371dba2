"""The whole review of one case's bills."""

from collections.abc import Sequence
from dataclasses import dataclass

from peajes.engine.bills.tolls import Tolls
from peajes.engine.review import balance, concentration
from peajes.engine.review.assumptions import report_assumptions
from peajes.engine.review.findings import Check, Findings, Remark
from peajes.engine.review.outliers import Outliers
from peajes.engine.review.remedies import report_outliers
from peajes.model.case import Case
from peajes.model.notices import Notices
from peajes.model.states import States


@dataclass(frozen=True)
class Review:
    checks: Sequence[Check] = ()
    outliers: Outliers | None = None
    remarks: Sequence[Remark] = ()


def review(case: Case, states: States, tolls: Tolls | None, notices: Notices) -> Review:
    """Each check that fails also leaves a warning, with its figures and what would change them."""
    findings = Findings(notices, float(tolls.line_charges.sum()) if tolls else 0.0)
    checks, outliers = [], None
    if tolls:
        outliers = Outliers.of(tolls.bills, findings.least)
        balance.report_surplus(tolls, findings)
        balance.report_deficit(tolls, findings)
        checks = [
            report_outliers(tolls, outliers, findings),
            concentration.socialised(tolls, findings),
            balance.shortage_income(tolls, findings),
            concentration.dominant_node(tolls, findings),
            balance.charges_over_dues(tolls, findings),
            balance.negative_bills(tolls, findings),
        ]
    report_assumptions(case, states, tolls, findings)
    return Review(checks, outliers, findings.remarks)
