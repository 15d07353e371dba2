"""Ramsey's rule, and a column Elasticidad that may be the user's own."""

import pytest
from pytest import approx

import peajes
from peajes.engine.methods.comparable import usable_methods
from peajes.model.notices import Notices
from peajes.model.parts import Side
from peajes.results.lookups import Lookups
from peajes.workbook.cells.sources import MemorySource
from peajes.workbook.provenance.fingerprint import fingerprint
from peajes.workbook.reading.case_reader import read_case
from peajes.workbook.reading.inputs import Inputs
from tests.support.books import edit, errors, solve, write_book
from tests.support.cases import mixing, with_column
from tests.support.tariffs import costed


def two_consumers(*elasticities):
    sheets = costed(
        [(1, 2, None, 600), (1, 3, None, 400)], [("U", 1, 10, 150), ("V", 1, 11)], {2: 100, 3: 100}
    )
    if elasticities:
        sheets["Nudos"] = with_column(sheets["Nudos"], "Elasticidad", [None, *elasticities])
    return sheets


def read(sheets, **parameters):
    inputs = Inputs(MemorySource(sheets), Notices(), parameters)
    return inputs, read_case(inputs)


def test_equal_energies_pay_inversely_to_their_elasticities():

    assert solve(two_consumers(-0.1, -0.4), Metodo="ramsey").bills() == approx({2: 800, 3: 200})


def test_generators_pay_by_energy():
    bills = solve(two_consumers(-0.1, "-0,4"), Metodo="ramsey", Peso_generacion=0.4).bills()
    assert bills == approx({"U": 300, "V": 100, 2: 480, 3: 120})


def test_a_consumer_has_its_own_elasticity_or_else_its_node_s():
    sheets = two_consumers(-0.1, -0.4)
    sheets["Cargas"] = [
        ["Carga", "Nudo", "Demanda", "Elasticidad"],
        ["Propia", 2, 50, -1],
        ["Heredada", 3, 80, None],
        ["Solar", 1, -10, None],
    ]
    sizes = {2: 1000, 3: 250, "Propia": 50, "Heredada": 200}
    assert solve(sheets, Metodo="ramsey").bills() == approx({who: size / 1.5 for who, size in sizes.items()})


def test_given_flows_need_nothing_else():
    sheets = mixing(250)
    sheets["Nudos"] = with_column(sheets["Nudos"], "Elasticidad", [None, None, None, -0.1, -0.9])
    assert solve(sheets, Metodo="ramsey").bills() == approx({4: 500, 5: 500})


@pytest.mark.parametrize(
    ("elasticities", "told"),
    [
        ((), "Nudos!A1: ramsey necesita la columna Elasticidad de Nudos, y falta para 2 y 3"),
        ((-0.1, None), "Nudos!C4: ramsey necesita la columna Elasticidad de Nudos, y falta para 3"),
        ((-0.1, 0), "Nudos!C4: Elasticidad debe ser negativa"),
        ((0.3, -0.1), "Nudos!C3: Elasticidad debe ser negativa"),
        (("alta", -0.1), "Nudos!C3: "),
    ],
)
def test_bad_elasticities_are_refused_by_cell(elasticities, told):
    for parameter in ("Metodo", "Comparar"):
        (message,) = errors(two_consumers(*elasticities), **{parameter: "ramsey"})
        assert message.startswith(told)


def test_whoever_can_consume_needs_one():
    sheets = two_consumers(-0.1, -0.4)
    sheets["Cargas"] = [["Carga", "Nudo", "Demanda", "Elasticidad"], ["C", 1, 5, None]]
    assert errors(sheets, Metodo="ramsey")[0].startswith("Cargas!D2: ramsey necesita")
    del sheets["Cargas"]
    sheets["Grupos"] = with_column(sheets["Grupos"], "GMIN", [None, -20])
    assert errors(sheets, Metodo="ramsey")[0].startswith("Nudos!C2: ramsey necesita")
    assert sum(solve(sheets, Metodo="ramsey", Peso_generacion=1).bills().values()) == approx(1000)


def test_a_neighbour_has_the_elasticity_of_the_tie_s_far_end():
    sheets = two_consumers(-0.1, None) | {"Zonas": [["Zona", "Externa"], ["M", "si"]]}
    sheets["Nudos"] = with_column(sheets["Nudos"], "Zona", "GGM")
    assert errors(sheets, Metodo="ramsey")[0].startswith("Nudos!C4: ramsey necesita")
    sheets["Nudos"][3][2] = -0.4
    assert solve(sheets, Metodo="ramsey").bills() == approx({2: 800, "M": 200})


@pytest.mark.parametrize("own", [("alta", "=baja"), (3, 0), (-0.1, -0.4)])
def test_a_column_of_the_user_s_own_disturbs_nothing(own):
    sheets = two_consumers(*own)
    sheets["Nudos"] = with_column(sheets["Nudos"], "Elasticidad [%]", [1, 2, 3])
    assert list(solve(sheets).notices) == list(solve(two_consumers()).notices)
    assert fingerprint(read(sheets)[0]) == fingerprint(read(two_consumers())[0])


def test_a_formula_can_ask_for_it():
    lookups = Lookups(read(two_consumers(-0.1, -0.4))[1])
    assert lookups.charges(lookups.agents["2"], "ramsey", Side.DEMAND) == approx([800])
    with pytest.raises(peajes.InputError, match="Nudos!C3"):
        Lookups(read(two_consumers(2, -0.4))[1]).charges(0, "ramsey", Side.DEMAND)


def test_comparing_everything_includes_it_only_with_a_valid_column():
    inputs, case = read(two_consumers(-0.1, -0.4))
    usable = usable_methods(case, inputs.notices)
    assert "ramsey" in usable
    # The button adds it after the reading, and a verification before: the fingerprint must be the same.
    inputs.parameters.override("Comparar", usable)
    assert fingerprint(inputs) == fingerprint(read(two_consumers(-0.1, -0.4), Comparar=", ".join(usable))[0])

    inputs, case = read(two_consumers(-0.1, "alta"))
    assert "ramsey" not in usable_methods(case, inputs.notices)
    assert any(str(notice).startswith("Nudos!C4: no se compara ramsey") for notice in inputs.notices)
    assert not inputs.notices.has_errors


def test_an_edited_elasticity_fails_the_verification(tmp_path):
    book = write_book(tmp_path / "libro.xlsx", two_consumers(-0.1, -0.4))
    peajes.run(book, parameters={"Comparar": "ramsey"})
    assert peajes.verify(book) == ()
    edit(book, "Nudos", "C3", -0.2)
    assert "la huella no coincide" in str(peajes.verify(book)[0])
