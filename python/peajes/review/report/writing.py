"""The report, section by section.

Every list in its body has a limit, which keeps it within twelve pages. The annexes have them whole.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from peajes.engine.methods.registry import method_named
from peajes.engine.review.findings import FAILED
from peajes.model.arrays import HALF_CENT
from peajes.model.fields import Field
from peajes.model.notices import Level, Notice
from peajes.model.text import figure, fold, listing, percent
from peajes.reports.pages.scope import time_covered
from peajes.reports.pages.summary import origin_of_states, values_of
from peajes.results.notices import sentence
from peajes.results.tables import Column, Format
from peajes.review.report import bills, listings
from peajes.review.report.contents import STAMP, Contents
from peajes.review.report.listings import clipped
from peajes.review.report.method import steps
from peajes.review.report.path import path_annex, path_section
from peajes.review.report.word import Word
from peajes.studies.senda.summary import title_of
from peajes.workbook.provenance.run_record import RunRecord, release_name

_TITLE = "Informe tarifario"
_PARAMETER_WIDTHS = (22, 22, 56)
_MOST_PARAMETERS, _MOST_WARNINGS, _LONGEST_WARNING = 12, 7, 620
_ALWAYS_SHOWN = ("Metodo", "Peso_generacion", "Tasa", "Vida_util", "OyM", "Descontar_ingreso")
# The report decides these for itself, and they change no bill.
_NOT_SHOWN = ("Comparar", "Detalle", "Formato")


def tariff_report(contents: Contents) -> Any:
    """The python-docx document."""
    word = Word(_TITLE, f"{_TITLE}  ·  Huella {contents.record.fingerprint}")
    currency = contents.case.settings.currency
    word.title(
        _TITLE,
        f"Peajes de transmisión. Periodo: {time_covered(contents.case)}. "
        + (
            f"Importes en {clipped(currency)}."
            if currency
            else "El libro no indica la moneda de los importes."
        ),
    )
    sections: dict[str, Callable[[Word, Contents], None]] = {
        "Resumen": _summary,
        "Supuestos": _assumptions,
        "El método": _method,
        "Conciliación": bills.reconciliation,
        "Cargos por agente": bills.agents,
        "Tarifas por nudo": bills.nodes,
        "Ingresos por propietario": bills.owners,
        "Revisión de los peajes": _review,
    }
    if path := contents.path:
        sections[title_of(path)] = lambda word, _: path_section(word, path)
    sections["Huella y firmas"] = _signatures
    for number, (heading, write) in enumerate(sections.items(), 1):
        word.heading(f"{number}. {heading}")
        write(word, contents)
    _annexes(word, contents)
    return word.document


def _summary(word: Word, contents: Contents) -> None:
    tolls, money = contents.tolls, contents.case.settings.money
    owed, (generation, demand) = float(tolls.owed.sum()), tolls.bills.charges.sum(axis=(1, 2))
    charged, method = generation + demand, method_named(tolls.chosen).title
    sentences = [f"La red tiene derecho a {money(owed)} en el {contents.case.scenarios.span}."]
    if owed - charged >= HALF_CENT:
        sentences.append(f"El ingreso tarifario cubre {money(owed - charged)}.")
    elif charged - owed >= HALF_CENT:
        sentences.append(f"Se cobran además {money(charged - owed)} de un ingreso tarifario negativo.")
    if min(abs(generation), abs(demand)) >= HALF_CENT:
        sentences.append(
            f"Los agentes pagan {money(charged)}: {money(generation)} la generación y {money(demand)} la "
            "demanda."
        )
    elif charged >= HALF_CENT:
        sentences.append(
            f"Los agentes pagan {money(charged)}, y todo recae en la "
            f"{'demanda' if demand > generation else 'generación'}."
        )
    sentences.append(f"El método de reparto es «{method}».")
    word.paragraph(" ".join(sentences))

    agents = listings.agents(contents)
    if charged >= HALF_CENT:
        (charge, stamp, _), titles = agents.amounts, list(map(clipped, agents.names))
        first, shares = titles[:3], [percent(each / charged) for each in charge[:3]]
        sentences = [
            f"Quienes más pagan son {listing(first)}, con el {listing(shares)} del total."
            if len(titles) > 1
            else f"Todo lo paga {first[0]}."
        ]
        if tolls.chosen != STAMP and (change := charge - stamp).max() >= HALF_CENT:
            sentences.append(
                f"Frente a un sello de correos, quien más pierde es {titles[change.argmax()]}, que paga "
                f"{money(change.max())} más, y quien más gana es {titles[change.argmin()]}, que paga "
                f"{money(-change.min())} menos."
            )
        word.paragraph(" ".join(sentences))
    if path := contents.path:
        first_total, last_total = (money(each) for each in path.billed.charges.sum(axis=1)[[0, -1]])
        left = f" Al final quedan {money(path.deferred[-1])} diferidos." * bool(
            path.deferred[-1] >= HALF_CENT
        )
        word.paragraph(
            f"En la senda, los cargos son de {first_total} en {path.numbers[0]}"
            + f" y de {last_total} en {path.numbers[-1]}" * (len(path.years) > 1)
            + f".{left}"
        )
    count = len(_warnings(contents))
    found = "un aviso, que conviene leer" if count == 1 else f"{figure(count)} avisos, que conviene leer"
    word.paragraph(
        f"El cálculo deja {found} antes de firmar; vea la sección 8."
        if count
        else "El cálculo no deja ningún aviso."
    )


def _assumptions(word: Word, contents: Contents) -> None:
    word.paragraph(
        f"Los datos son los de «{clipped(contents.title, 120)}». Los estados de la red vienen de "
        f"{'un ' * contents.case.is_dispatched}{origin_of_states(contents.case)}.",
        leads_in=True,
    )
    system = contents.summary.system
    word.table(
        [Column("El sistema", list(system)), Column("Valor", list(system.values()), Format.WHOLE)], (3, 1)
    )
    word.remark()
    chosen = [
        (field, value)
        for field, value in _parameters(contents)
        if field.name in _ALWAYS_SHOWN or (value != field.default and field.name != "Moneda")
    ]
    word.table(
        [
            Column(each.header, [clipped(str(text), 130) for text in each.cells(slice(None))])
            for each in listings.parameter_columns(chosen[:_MOST_PARAMETERS])
        ],
        _PARAMETER_WIDTHS,
    )
    changed = len(chosen) - _MOST_PARAMETERS
    word.remark(
        (
            f"Se apartan de su valor predeterminado {changed} más."
            if changed > 0
            else "Los demás tienen su valor predeterminado."
        )
        + " El anexo D tiene todos los parámetros."
    )


def _method(word: Word, contents: Contents) -> None:
    for heading, text in steps(contents.case, contents.tolls).items():
        word.heading(heading, 2)
        word.paragraph(text)


def _review(word: Word, contents: Contents) -> None:
    word.paragraph(
        "Un peaje puede cuadrar y aun así ser difícil de defender. Estas comprobaciones buscan esas "
        "señales, y avisan cuando su valor pasa del umbral.",
        leads_in=True,
    )
    checks = contents.summary.checks
    word.table(
        [
            Column("Comprobación", [check.concept for check in checks]),
            Column("Valor", [check.share for check in checks], Format.SHARE),
            Column("Umbral", [check.limit for check in checks], Format.SHARE),
            Column(
                "Resultado", ["con aviso" if check.verdict == FAILED else check.verdict for check in checks]
            ),
        ],
        (58, 12, 12, 18),
    )
    warnings = _warnings(contents)
    shown = f"Estos son los {_MOST_WARNINGS} primeros de los {figure(len(warnings))} avisos. " * (
        len(warnings) > _MOST_WARNINGS
    )
    word.remark(
        f"{shown}El anexo E tiene todos los avisos y las notas, con sus celdas."
        if warnings
        else "No hay ningún aviso."
    )
    for notice in warnings[:_MOST_WARNINGS]:
        word.bullet(clipped(sentence(notice), _LONGEST_WARNING))


def _signatures(word: Word, contents: Contents) -> None:
    word.paragraph(
        "La huella resume todos los datos y los parámetros del cálculo, y cambia si cambia cualquiera de "
        "ellos. Quien tenga el libro puede repetir el cálculo, y comprobar que obtiene la misma en su hoja "
        "de resumen. No protege el texto de este documento, ni sustituye a una firma.",
        leads_in=True,
    )
    rows = [
        ("Calculado con", f"peajes {release_name(contents.record.release)}"),
        *_record("los datos", contents.record),
    ]
    rows += _record("la senda", contents.path_record) if contents.path_record else []
    word.table(
        [
            Column(header, each)
            for header, each in zip(("Dato", "Valor"), zip(*rows, strict=True), strict=True)
        ],
        (1, 2),
        leads_in=True,
    )
    word.remark(leads_in=True)
    rubrics = ["Nombre", "Cargo", "Fecha", "Firma"]
    roles = (Column(role, [None] * len(rubrics)) for role in ("Elaboró", "Revisó", "Aprobó"))
    word.table([Column("Firmas", rubrics), *roles], (1, 3, 3, 3), row_cm=1.1)


def _record(subject: str, record: RunRecord) -> list[tuple[str, str]]:
    changed = "; ".join(
        f"{name} = {'en blanco' if value is None else value}" for name, value in record.overrides.items()
    )
    return [
        (f"Huella de {subject}", record.fingerprint),
        *[("Con estos cambios al libro", clipped(changed, 400))] * bool(changed),
    ]


def _annexes(word: Word, contents: Contents) -> None:
    word.heading("Anexos", starts_page=True)
    annex = partial(word.heading, level=2)
    annex("Anexo A. Cargos de todos los agentes")
    columns, total = listings.agent_columns(listings.agents(contents), contents.tolls.chosen != STAMP)
    word.table(columns, bills.AGENT_WIDTHS[: len(columns)], total)
    annex("Anexo B. Tarifas de todos los nudos, por su nombre")
    for side, rows in (by_side := listings.tariffs(contents)).items():
        ordered = sorted(rows, key=lambda row: (not row["Nombre"], fold(row["Nombre"] or "")))
        word.table(
            listings.tariff_columns(side, ordered, list(map(listings.node_title, ordered))), bills.NODE_WIDTHS
        )
        word.remark()
    if not by_side:
        word.paragraph("Ningún nudo tiene cargo.")
    annex("Anexo C. Ingresos de todos los propietarios")
    columns, total = listings.owner_columns(listings.owners(contents))
    word.table(columns, bills.OWNER_WIDTHS, total)
    annex("Anexo D. Todos los parámetros")
    word.table(listings.parameter_columns(_parameters(contents)), _PARAMETER_WIDTHS)
    annex("Anexo E. Todos los avisos y las notas")
    _list_notices(word, contents.notices, "")
    _list_notices(word, contents.path_notices, " de la senda")
    if not contents.notices and not contents.path_notices:
        word.paragraph("No hay ninguno.")
    if contents.path:
        annex("Anexo F. La senda de cada agente")
        path_annex(word, contents.path)


def _list_notices(word: Word, notices: Sequence[Notice], of: str) -> None:
    for notice in sorted(notices, key=lambda notice: notice.level is Level.NOTE):
        place = f"{notice.sheet}!{notice.cell}" if notice.cell else notice.sheet
        word.bullet(f"{notice.level.capitalize()}{of}{f', en {place}' * bool(place)}. {sentence(notice)}")


def _parameters(contents: Contents) -> list[tuple[Field, Any]]:
    """Beside given flows, Despacho says «optimo» although there is no dispatch."""
    hidden = (*_NOT_SHOWN, "Despacho") if contents.case.given else _NOT_SHOWN
    return [(field, value) for field, value in values_of(contents.case.settings) if field.name not in hidden]


def _warnings(contents: Contents) -> list[Notice]:
    """What the path only finds again in its other years is left to the annex."""
    own, of_path = (
        [each for each in told if each.level is Level.WARNING]
        for told in (contents.notices, contents.path_notices)
    )
    places = {notice.where for notice in own}
    return own + [notice for notice in of_path if notice.where not in places]
