"""The statement's sheets on what every agent shares: the parameters, the annuities and the nodal income."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from peajes.engine.tolls.annuities import upkeep_rate
from peajes.engine.tolls.deduction import net_of_own_income
from peajes.engine.tolls.finance import capital_recovery_factor
from peajes.model.arrays import NO_LINE, Floats, ratio
from peajes.model.case import Case
from peajes.model.fields import declared_in
from peajes.model.options import IncomeSharing
from peajes.model.settings import Settings
from peajes.model.text import typed_identifier
from peajes.reports.pages.summary import parameter_format, shown_value
from peajes.reports.statement.listing import Listing
from peajes.results.statement.bill import Statement
from peajes.results.tables import Column, Format, Value
from peajes.workbook.layout.page import HEADER, REMARK, TITLE, Page, Style

PARAMETERS, ANNUITIES, INCOME = "Parametros", "Anualidades", "Ingreso"
OWED, SHARED, CHARGED_PART = "Adeudado", "Cargo de los tramos compartidos", "Parte que se cobra"
_NOT_RULES = ("Comparar", "Detalle", "Formato")
_CAPITAL, _UPKEEP, _SCALE = "Factor de capital", "OyM indexado", "Ajuste"


def line_columns(case: Case, lines: Sequence[int]) -> list[Column]:
    """Their names, and their two nodes."""
    nodes = case.nodes

    def end(node: int) -> Value:
        return nodes.label(node) if nodes.names[node] else typed_identifier(nodes.ids[node])

    return [
        Column(
            "Tramo", [None if line == NO_LINE else typed_identifier(case.lines.ids[line]) for line in lines]
        ),
        *(
            Column(header, [None if line == NO_LINE else end(ends[line]) for line in lines])
            for header, ends in (("De", case.lines.start), ("A", case.lines.end))
        ),
    ]


class Grounds:
    def __init__(self, statement: Statement) -> None:
        self._statement, self._rows = statement, dict[str, int]()
        self._parameters = self._parameters_page()
        lines = dict.fromkeys(item.line for item in statement.items if item.line != NO_LINE)
        self._row_of_line = {line: row for row, line in enumerate(lines)}
        self._annuities, self._income = self._annuities_listing(list(lines)), self._income_listing()

    def parameter(self, name: str) -> str:
        return f"{PARAMETERS}!B{self._rows[name]}"

    def of_line(self, header: str, line: int) -> str:
        return self._annuities.cell(header, self._row_of_line[line])

    def of_period(self, header: str, period: int) -> str:
        return self._income.cell(header, self._statement.case.scenarios.period_order.tolist().index(period))

    def pages(self) -> list[Page]:
        annuities = self._annuities.page(
            "De dónde sale la anualidad de cada tramo",
            "El coste anual es el VNR por el factor de capital más la operación y el mantenimiento, o el que "
            "se escribió. Lo adeudado es la anualidad por la parte del año que se cobra, más las "
            "subestaciones que el tramo lleva. No se muestran las columnas que no cambian nada.",
        )
        income = self._income.page("El ingreso tarifario, y lo que queda por cobrar", self._income_remark())
        return [annuities, income, self._parameters]

    def _parameters_page(self) -> Page:
        settings, page = self._statement.case.settings, Page(PARAMETERS, (26, 24, 95), True, frozen_rows=2)
        page.line("Los parámetros con que se calculó", replace(TITLE, size=16))
        for column, header in enumerate(("Parámetro", "Valor", "Qué es")):
            page.put(page.row, column, header, replace(HEADER, align="left"))
        page.row += 1

        def add(name: str, value: Value, format: Format, meaning: str, formula: str = "") -> None:
            page.put(page.row, 0, name)
            page.put(page.row, 1, value, Style(format, align="right", indent=1))
            page.calculate(page.row, 1, formula)
            page.put(page.row, 2, meaning, replace(REMARK, wrap=True))
            self._rows[name] = page.row = page.row + 1

        for attribute, field in declared_in(Settings).items():
            if field.name not in _NOT_RULES:
                value = getattr(settings, attribute)
                shown = value if field.is_numeric and value is not None else shown_value(field, value)
                add(field.name, shown, parameter_format(field), field.help)
        rate, life, upkeep, inflation, efficiency, years = (
            f"B{self._rows[name]}"
            for name in ("Tasa", "Vida_util", "OyM", "IPC", "Factor_X", "Años_indexacion")
        )
        page.section("Lo que resulta de ellos")
        add(
            _CAPITAL,
            capital_recovery_factor(settings.rate, settings.useful_life),
            Format.FINE_SHARE,
            "Parte del VNR que se paga cada año para recuperar la inversión, con esa Tasa y esa Vida_util.",
            f"IF({rate}=0,1/{life},{rate}/(1-(1+{rate})^(-{life})))",
        )
        add(
            _UPKEEP,
            upkeep_rate(settings),
            Format.FINE_SHARE,
            "La operación y el mantenimiento de un año, tras aplicarles IPC menos Factor_X.",
            f"{upkeep}*IF({years}=0,1,MAX(1+{inflation}-{efficiency},0)^{years})",
        )
        if settings.regulated_total:
            meaning = "Remuneracion_anual entre el coste anual de todos los tramos y subestaciones."
            add(_SCALE, self._statement.dues.annuities.scale, Format.FINE_SHARE, meaning)
        return page

    def _annuities_listing(self, lines: list[int]) -> Listing:
        dues, case = self._statement.dues, self._statement.case
        found, assets, listing = dues.annuities, case.lines.assets, Listing(ANNUITIES, case.settings.currency)
        value = np.where(np.isnan(assets.annuity), assets.replacement_value, np.nan)[lines]
        is_valued, upkeep_only = ~np.isnan(value), found.upkeep_only[lines]
        reasons = np.select(
            [case.lines.financed[lines], upkeep_only, is_valued],
            ["Solo OyM: financiado", "Solo OyM", "VNR"],
            "Anualidad escrita",
        )
        listing.show(line_columns(case, lines)[0], Column("Base", reasons.tolist()))
        self._replacement_values(listing, lines, value)
        capital, upkeep = (
            capital_recovery_factor(case.settings.rate, case.settings.useful_life),
            self.parameter(_UPKEEP),
        )
        factors = np.where(is_valued, capital * ~upkeep_only + upkeep_rate(case.settings), np.nan)
        formulas = np.select([~is_valued, upkeep_only], ["", upkeep], f"{self.parameter(_CAPITAL)}+{upkeep}")
        listing.figures("Factor", factors, Format.FINE_SHARE, formulas.tolist(), unless_all=np.nan)
        listing.figures(
            "Coste anual", found.costs[lines], formulas=np.where(is_valued, "{VNR}*{Factor}", "").tolist()
        )
        listing.figures("Reconocido", found.recognised[lines], Format.SHARE, unless_all=1)
        if case.settings.regulated_total:
            listing.figures(
                _SCALE, np.full(len(lines), found.scale), Format.FINE_SHARE, self.parameter(_SCALE)
            )
        listing.figures("Incentivo", found.incentives[lines], unless_all=0)
        listing.figures("Penalización, en un año entero", found.penalties[lines], unless_all=0)
        adjusted = "{Coste anual}*{Reconocido}*{Ajuste}+{Incentivo}-{Penalización, en un año entero}"
        listing.figures("Anualidad", found.lines[lines], formulas=f"MAX({adjusted},0)")
        years = case.lines.existence[lines].sum(axis=1) * case.scenarios.period_share
        listing.figures("Parte del año", years, Format.SHARE, unless_all=1)
        listing.figures("Subestaciones", dues.owed_for_substations[:, lines].sum(axis=0), unless_all=0)
        owed = dues.owed[:, lines].sum(axis=0)
        listing.figures(OWED, owed, formulas="{Anualidad}*{Parte del año}+{Subestaciones}")
        return listing

    def _replacement_values(self, listing: Listing, lines: list[int], value: Floats) -> None:
        every = self._statement.case.lines
        rates = np.zeros((len(lines), 2)) if every.assets.rates is None else every.assets.rates[lines]
        sizes = np.column_stack([every.km[lines], every.limit[lines]])
        is_used = (rates > 0) & np.isfinite(sizes) & ~np.isnan(value)[:, None]
        terms = []
        for column, (size, rate) in enumerate((("km", "Coste por km"), ("MVA", "Coste por MVA"))):
            for header, figures in ((size, sizes), (rate, rates)):
                shown = np.where(is_used[:, column], figures[:, column], np.nan)
                listing.figures(header, shown, unless_all=np.nan)
            terms.append(f"{{{size}}}*{{{rate}}}")
        formulas = ["+".join(compress(terms, used)) for used in is_used.tolist()]
        listing.figures("VNR", value, formulas=formulas, unless_all=np.nan)

    def _income_listing(self) -> Listing:
        dues, case = self._statement.dues, self._statement.case
        order, listing = case.scenarios.period_order, Listing(INCOME, case.settings.currency)
        shared, earned = dues.billing.line_charges.sum(axis=1), dues.income.total - dues.deficit

        def amounts(header: str, values: Floats, formula: str = "", unless_all: float | None = None) -> None:
            listing.figures(
                header, values[order], formulas=formula, unless_all=unless_all, summed=len(order) > 1
            )

        listing.show(Column("Periodo", [case.scenarios.period_names[period] for period in order]))
        amounts("Adeudado a toda la red", dues.owed.sum(axis=1))
        if self._is_computed:
            amounts("Paga la demanda", self._statement.paid_by_demand)
            amounts("Cobra la generación", self._statement.paid_by_demand - earned)
        amounts("Ingreso tarifario", earned, "{Paga la demanda}-{Cobra la generación}")
        amounts("Déficit sin cobrar", dues.deficit, unless_all=0)
        amounts("Excedente", dues.deduction.surplus, unless_all=0)
        amounts("Excedente anterior", dues.deduction.carried, unless_all=0)
        amounts("Cargo de los tramos aparte", dues.line_charges @ ~case.lines.is_shared, unless_all=0)
        amounts(
            SHARED,
            shared,
            "{Adeudado a toda la red}-{Ingreso tarifario}-{Déficit sin cobrar}+{Excedente}"
            "-{Excedente anterior}-{Cargo de los tramos aparte}",
        )
        due = net_of_own_income(case, dues.owed, dues.income.by_line) @ case.shared_lines
        amounts("Pendiente en esos tramos", due)
        part = f"IF({{Pendiente en esos tramos}}=0,0,{{{SHARED}}}/{{Pendiente en esos tramos}})"
        listing.figures(CHARGED_PART, ratio(shared, due)[order], Format.FINE_SHARE, part)
        return listing

    @property
    def _is_computed(self) -> bool:
        case = self._statement.case
        has_prices = case.is_dispatched or case.settled_prices is not None
        return case.settings.deduct_income and has_prices and not case.settled_income

    def _income_remark(self) -> str:
        case, settings = self._statement.case, self._statement.case.settings
        if self._is_computed:
            prices = "los precios liquidados" if case.settled_prices else "los precios del despacho"
            cap = ", limitados por Precio_maximo" * (settings.price_cap is not None)
            origin = (
                "El ingreso tarifario es lo que la demanda paga por su energía menos lo que cobra la "
                f"generación: en cada escenario, horas × MW × precio del nudo, a {prices}{cap}."
            )
        elif not settings.deduct_income:
            origin = "El ingreso tarifario no se descuenta."
        elif case.settled_income:
            origin = "El ingreso tarifario es el que se liquidó en cada periodo."
        else:
            origin = "No hay precios de nudo, así que no hay ingreso tarifario."
        own = ", menos su propio ingreso" * (settings.income_sharing is IncomeSharing.BY_LINE)
        apart = " Los tramos aparte son los planificados y los que tienen un pagador único."
        return (
            f"{origin} Lo pendiente en un tramo compartido es lo que se le adeuda{own}, y de todos se cobra "
            f"la misma parte.{apart * (not case.lines.is_shared.all())}"
        )
