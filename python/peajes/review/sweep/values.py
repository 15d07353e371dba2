"""The case for each value of a parameter, checked before anything is calculated."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from peajes.engine.calculation import require_tolls
from peajes.engine.variants.notices import naming_variant
from peajes.model.case import Case
from peajes.model.fields import Field, declared_in
from peajes.model.notices import InputError, Notice, Notices, Place
from peajes.model.settings import Settings
from peajes.model.text import quoted, suggestion
from peajes.reports.pages.summary import shown_value
from peajes.results.names import SUMMARY
from peajes.workbook.cells.sources import MemorySource, Source
from peajes.workbook.provenance.stored_run import read_like_page
from peajes.workbook.reading.case_reader import READ_WITH, check_settings, read_data
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.parameters import Overrides, Parameters, checked_overrides, parameter_named

_ATTRIBUTES = {field: attribute for attribute, field in declared_in(Settings).items()}


class Variant(NamedTuple):
    value: Any
    name: str  # the value, for a sentence
    case: Case
    notices: tuple[Notice, ...]


def swept_field(name: str) -> Field:
    """Raises InputError unless it is a parameter of the main calculation."""
    field, place = parameter_named(name), Place(name.strip() or "PARAMETRO")
    if not field:
        nearest = suggestion(name, (known.name for known in _ATTRIBUTES))
        raise InputError.at(place, f"no existe el parámetro {quoted(name)}. Corrija el nombre.{nearest}")
    if field not in _ATTRIBUTES:
        raise InputError.at(
            place,
            "este parámetro es de un estudio o de la liquidación, y no cambia los peajes que compara el "
            "barrido. Repita esa orden con --set.",
        )
    return field


def parsed_values(name: str, typed: Sequence[object], notices: Notices) -> list[Any]:
    """The distinct values, in their order. Raises InputError, with every bad one."""
    field, values = swept_field(name), dict[Any, object]()
    if not typed:
        notices.error(Place(field.name), "faltan los valores del barrido. Escriba al menos uno.")
    readings: dict[bool, Notice] = {}
    for each in typed:
        own, place = Notices(), Place(f"VALOR {each}")
        value = getattr(
            Parameters(MemorySource({}), {name: each}, own).settings(Settings), _ATTRIBUTES[field]
        )
        if isinstance(each, str) and not each.strip():
            own.error(place, "este valor está en blanco. Escríbalo o quítelo.")
        elif value in values and not own.has_errors:
            own.warn(place, f"vale lo mismo que {quoted(values[value])}, y se calcula una sola vez.")
        elif not own.has_errors:
            values[value] = each
        for notice in (replace(told, sheet=place.sheet) for told in own):
            # One note says how all the bare percentages are read, and another, how a bare 1 is.
            if notice.is_routine or readings.setdefault(str(each).strip() in ("1", "1.0"), notice) is notice:
                notices.extend([notice])
    notices.raise_errors()
    return list(values)


def variants(
    source: Source, overrides: Overrides | None, field: Field, values: Sequence[Any], notices: Notices
) -> tuple[Inputs, list[Variant]]:
    """The workbook is read once, unless the parameter decides how. Raises InputError."""
    attribute, is_read_with = _ATTRIBUTES[field], field.name in READ_WITH
    if any(parameter_named(name) == field for name in checked_overrides(overrides)):
        notices.warn(Place(f"--set {field.name}"), "no tiene efecto, porque es el parámetro que se barre.")

    def read(inputs: Inputs, value: Any) -> tuple[Case, Notices]:
        inputs.notices.raise_errors()
        with naming_variant(words(value)) if is_read_with else nullcontext():
            return read_data(inputs.telling(own := Notices()), {attribute: value}), own

    def words(value: Any) -> str:
        return f"con {field.name} = {shown_value(field, value)}"

    inputs, first = read_like_page(source, notices, overrides, SUMMARY, partial(read, value=values[0]))
    found = list[Variant]()
    for value in values:
        case, told = read(inputs, value) if found and is_read_with else first
        case = replace(case, settings=replace(case.settings, **{attribute: value}))
        own = inputs.telling(Notices()).notices
        own.extend(told)
        with naming_variant(words(value)):
            check_settings(case, own)
            require_tolls(case.for_bills_alone(case.settings.method), own)
        found.append(Variant(value, shown_value(field, value), case, tuple(own)))
    return inputs, found
