"""The cells of a frozen copy."""

import pytest
from pytest import approx

import peajes
from peajes.workbook.storage.xlsx.markup import MAIN, RELATIONS
from tests.freezing.books import (
    OWN_PART,
    book_with,
    error_cells,
    formulas,
    frozen,
    recalculated,
    rewrite,
    values,
)
from tests.support import cases
from tests.support.formulas import QUESTIONS, as_formula, shown
from tests.support.ooxml import parts

NODES = {"D1": 1, "D2": 2, "D3": 3}


def column(items, letter="A"):
    return {f"{letter}{row}": item for row, item in enumerate(items, 1)}


def refusal(path):
    with pytest.raises(peajes.InputError) as refused:
        peajes.freeze(path, path.with_stem("copia"))
    assert [each.name for each in path.parent.iterdir()] == [path.name]
    return str(refused.value)


@pytest.mark.parametrize("questions", QUESTIONS)
def test_every_function_gives_the_answers_worked_by_hand(tmp_path, questions):
    sheets, answers = questions()
    cells = column(as_formula(question).replace(";", ",") for question in answers)
    copy, notices = frozen(book_with(tmp_path, cells, sheets=sheets))
    assert values(copy) == column(shown(answers).values()) and formulas(copy) == {}
    assert notices[-1] == f"Celdas convertidas en su valor: {len(answers)}."
    [warning] = notices[:-1]
    wrong = [cell for cell, answer in column(answers.values()).items() if isinstance(answer, str)]
    assert warning.startswith(f"Mi hoja!{wrong[0]}: ") and all(cell in warning for cell in wrong)


def test_every_spelling(tmp_path):
    spellings = ("", "[1]!", "peajes.xlam!", "'C:\\Ana María (x)\\PEAJES.xlam'!", "_xll.", "_xludf.", "+")
    cells = [f"={prefix}{name}( 1 , 3 )" for prefix in spellings for name in ("FLUJO", "flujo")]
    copy, _ = frozen(book_with(tmp_path, column((cell, "#NAME?") for cell in cells)))
    assert values(copy) == approx(column([80] * len(cells))) and formulas(copy) == {}


NESTED = {
    "=2*FLUJO(1,3)-FLUJO(3,2)^2/100": 111,
    '=IFERROR(PEAJE("Z"),"no está")': "no está",
    '=IF(FLUJO(1,3)>=79.9,"007","no")': "007",
    '=IF(FLUJO(1,2)>50,1," 1 < 2 & _x0041_")': " 1 < 2 & _x0041_",
    "=AND(FLUJO(1,3)>0,NOT(ISNA(FLUJO(1,2))))": True,
    '="nudo "&ROUND(PRECIO_NUDO(D3),0)': "nudo 50",
    "=SUM(PRECIO_NUDO(D1:D3))": 90,
    "=AVERAGE(PRECIO_NUDO({1,3}))": 30,
    "=_xlfn.SINGLE(PRECIO_NUDO(D2:D3))": 30,
    "=PRECIO_NUDO(D1+1)": 30,
    '=PRECIO_NUDO(VLOOKUP("b",Grupos!A:B,2,FALSE))': 30,
    "=PRECIO_NUDO(INDEX(D1:D3,MATCH(150,Nudos!B2:B4,0)))": 50,
    "=ANUALIDAD(FLUJO(1,3),0,4)*50%": 10,
}


def test_a_formula_that_can_be_calculated_becomes_its_value(tmp_path):
    copy, notices = frozen(book_with(tmp_path, column(NESTED) | NODES))
    expected = column(NESTED.values()) | NODES
    assert values(recalculated(copy)) == approx(expected)
    assert formulas(copy) == {} and len(notices) == 1


def test_any_other_keeps_its_text_around_the_constants(tmp_path):
    cells = {
        "A1": '=SQRT( ANUALIDAD(64,0,4) )+LEN("FLUJO(1,3)")',
        "A2": "=POWER(2,1)-FLUJO(3,1)",
        "A3": "=SUMPRODUCT(PRECIO_NUDO(D1:D3),D1:D3)",
        "A4": "=A1+1",
    }
    copy, notices = frozen(book_with(tmp_path, cells | NODES))
    assert formulas(copy)["A1"] == '=SQRT( 16 )+LEN("FLUJO(1,3)")' and formulas(copy)["A4"] == "=A1+1"
    assert values(copy) == NODES, "no old value is left"
    assert "sin valor" in notices[0] and "A1, A2, A3 y A4" in notices[0] and notices[1].endswith(": 3.")
    assert values(recalculated(copy)) == approx({"A1": 14, "A2": 82, "A3": 220, "A4": 15} | NODES)


def test_the_calculator_agrees_with_libreoffice(tmp_path):
    texts = [
        *("-A1^2", "2^-1^2*A1", "A1/0", 'A1+"x"', "A1&B9&D1", 'A1="5"', "B9=A1-5", "A1<>5", "IF(A1>9,1)"),
        *("MIN(A1,D1:D3,B9)", "MAX(A1,B1)", "AVERAGE(A1,B1,B9,D:D)", "ROUND(A1/2,0)", "ABS(1-A1)%"),
        *("OR(A1<1,A1>4)", "ISERROR(1/(A1-5))", "_xlfn.IFNA(MATCH(A1,D1:D3,0),7)", "INDEX(A1:D3,2,4)"),
        *("VLOOKUP(5,A1:B1,2,0)", "SUM({1,2;3,4},A1)", "IF(A1,B9,1)", "A1*0.1*3=1.5"),
    ]
    cells = {"A1": "=ANUALIDAD(20,0,4)", "B1": "texto"} | NODES | column((f"={text}" for text in texts), "F")
    copy, notices = frozen(book_with(tmp_path, cells))
    assert len(formulas(copy)) == len(texts) and len(notices) == 1
    assert values(copy) == approx(values(recalculated(copy)))


def test_a_filled_down_formula(tmp_path):
    cells = column(f"=PRECIO_NUDO(D{row})" for row in (1, 2, 3)) | column(("=D1*2", "=D2*2"), "B")
    path = book_with(tmp_path, cells | NODES)
    rewrite(path, OWN_PART, "<f>PRECIO_NUDO(D1)", '<f t="shared" si="0" ref="A1:A3">[1]!PRECIO_NUDO(D1)')
    rewrite(path, OWN_PART, "<f>D1*2", '<f t="shared" si="1" ref="B1:B2">D1*2')
    for text, group in (("PRECIO_NUDO(D2)", 0), ("PRECIO_NUDO(D3)", 0), ("D2*2", 1)):
        rewrite(path, OWN_PART, f"<f>{text}</f>", f'<f t="shared" si="{group}"/>')
    copy, _ = frozen(path)
    assert [values(copy)[cell] for cell in ("A1", "A2", "A3")] == approx([10, 30, 50])
    sheet = parts(copy)[OWN_PART]
    assert b'si="0"' not in sheet and sheet.count(b'si="1"') == 2


def test_arrays_and_references_to_their_spills(tmp_path):
    cells = {
        "A1:A4": "{=PRECIO_NUDO(D1:D3)}",
        "B1": ("#=PRECIO_NUDO(D1:D3)", "#NAME?"),  # as saved without the add-in
        "C1:C3": "#=PRECIO_NUDO(D1:D2)*2",
        "E1": "#=SUM(_xlfn.ANCHORARRAY(B1))",
        "E2": "=B3+1",
    }
    path = book_with(
        tmp_path, cells | NODES, more=lambda book, _: book.define_name("precios", "='Mi hoja'!$B$1")
    )
    rewrite(path, "xl/workbook.xml", "'Mi hoja'!$B$1", "_xlfn.ANCHORARRAY('Mi hoja'!$B$1)")
    copy, notices = frozen(path)
    prices = column([10, 30, 50, "#N/A"]) | column([10, 30, 50], "B") | column([20, 60], "C")
    assert values(copy) == approx(prices | NODES | {"E1": 90, "E2": 51}) == values(recalculated(copy))
    assert formulas(copy) == {"E1": "=SUM($B$1:$B$3)", "E2": "=B3+1"}
    assert b">'Mi hoja'!$B$1:$B$3<" in parts(copy)["xl/workbook.xml"]
    assert parts(copy)[OWN_PART].count(b" cm=") == 1 and notices[-1].endswith(": 9.")


def test_a_volatile_array_as_excel_stores_it(tmp_path):
    path = book_with(tmp_path, {"A1:A3": "#=PRECIO_NUDO(D1:D3)"} | NODES)
    for cell in ("A2", "A3"):
        rewrite(path, OWN_PART, f'<c r="{cell}">', f'<c r="{cell}"><f ca="1"/>')
    copy, _ = frozen(path)
    assert values(copy) == approx(column([10, 30, 50]) | NODES) and b"<f" not in parts(copy)[OWN_PART]


def test_a_data_table_keeps_the_values_that_excel_found(tmp_path):
    cells = {"B1": ("=PRECIO_NUDO(D1)", 10), "A2": 2, "A3": 3, "B2": 30, "B3": 50, "D1": 1}
    path = book_with(tmp_path, cells, by_excel=True)
    rewrite(path, OWN_PART, '<c r="B2">', '<c r="B2"><f t="dataTable" ref="B2:B3" dt2D="0" dtr="0" r1="D1"/>')
    copy, notices = frozen(path)
    assert values(copy) == approx(cells | {"B1": 10}) and b"<f" not in parts(copy)[OWN_PART]
    assert notices[0].endswith("sin comprobarlo: B2.")


def test_a_filled_down_formula_that_stays_gets_each_cell_s_constant(tmp_path):
    path = book_with(tmp_path, column(f"=SQRT(ANUALIDAD(36,0,D{row}^2))" for row in (1, 2)) | NODES)
    rewrite(path, OWN_PART, "<f>SQRT(ANUALIDAD(36,0,D2^2))</f>", '<f t="shared" si="0"/>')
    rewrite(path, OWN_PART, "<f>", '<f t="shared" si="0" ref="A1:A2">')
    copy, _ = frozen(path)
    assert formulas(copy) == column(["=SQRT(36)", "=SQRT(9)"]) and b"shared" not in parts(copy)[OWN_PART]


def test_the_chain_of_calculation_is_left_for_excel_to_rebuild(tmp_path):
    path = book_with(tmp_path, {"A1": ("=FLUJO(1,3)", 80)}, by_excel=True)
    chain = {"xl/calcChain.xml": f'<calcChain xmlns="{MAIN}"><c r="A1" i="1"/></calcChain>'}
    related = f'<Relationship Id="c" Type="{RELATIONS}/calcChain" Target="calcChain.xml"/></Relationships>'
    rewrite(path, "xl/_rels/workbook.xml.rels", "</Relationships>", related, chain)
    assert not any(b"calcChain" in name.encode() + part for name, part in parts(frozen(path)[0]).items())


def test_an_array_never_spills_over_a_cell(tmp_path):
    path = book_with(tmp_path, {"B1": "#=PRECIO_NUDO(D1:D3)", "B3": "mío"} | NODES)
    assert refusal(path).startswith("Mi hoja!B1: hay fórmulas cuyos resultados se desbordan")


HARD = '=PRECIO_NUDO(LEN("abc"))'


def test_what_excel_left_is_used_with_a_warning(tmp_path):
    cells = {"A1": (HARD, 50), "A2": ("=FLUJO(1,3)", 80), "A3": ("=SQRT(A2+1)", 9), "A4": (f'{HARD}&""', "x")}
    copy, notices = frozen(book_with(tmp_path, cells, by_excel=True))
    assert values(copy) == approx(column([50, 80, 9, "x"])) and list(formulas(copy)) == ["A3"]
    assert notices[0].startswith("Mi hoja!A1: ") and "sin comprobarlo: A1 y A4" in notices[0]
    assert b"fullCalcOnLoad" not in parts(copy)["xl/workbook.xml"]


@pytest.mark.parametrize(
    ("cells", "by_excel"),
    [
        ({"A1": (HARD, 50)}, False),
        ({"A1": (HARD, "#NAME?")}, True),
        ({"A1": (HARD, "#VALUE!")}, True),
        ({"A1": (HARD, 50), "A2": ("=FLUJO(1,3)", 85)}, True),
        ({"A1": (HARD.replace("=", "=_xludf."), 50)}, True),
        ({"A1": (f"=IFERROR({HARD[1:]},0)", 0)}, True),
        ({"A1": "=PRECIO_NUDO(A1)"}, False),
        ({"A1": "=PRECIO_NUDO(A2)", "A2": ("=LEN(Resp_Flujos!A3)", 3)}, False),
    ],
)
def test_a_doubtful_stored_value_is_refused(tmp_path, cells, by_excel):
    assert refusal(book_with(tmp_path, cells, by_excel=by_excel)).startswith("Mi hoja!A1: hay funciones")


def test_only_the_dependants_of_a_changed_value_lose_theirs(tmp_path):
    cells = column([("=FLUJO(1,3)", 85), ("=FLUJO(1,2)", 10)])
    cells |= column([("=SQRT(A1+1)", 9.27), ("=SQRT(A2-1)", 3), ('=INDIRECT("A1")', 85), "=A1+A2"], "B")
    copy, notices = frozen(book_with(tmp_path, cells, by_excel=True))
    assert values(copy) == approx({"A1": 80, "A2": 10, "B2": 3, "B3": 85, "B4": 90})
    assert [notice.partition(":")[0] for notice in notices[:-1]] == ["Mi hoja!B1", "Mi hoja!B3"]
    assert b'fullCalcOnLoad="1"' in parts(copy)["xl/workbook.xml"]


@pytest.mark.parametrize("annuity", ["=2*'Mi hoja'!A1", "=IF(Nudos!B4>0,ANUALIDAD(120000000,0,4),0)"])
def test_an_input_that_depends_on_a_formula_is_brought_up_to_date(tmp_path, annuity):
    cells = {
        "A1": "=ANUALIDAD(60000000,0,4)",
        "A2": "=PEAJE(3)",
        "Tramos!E2": annuity,
        "Tramos!H2": "=FLUJO(A2,B2)",
    }
    copy, _ = frozen(book_with(tmp_path, cells))
    assert values(copy)["A2"] == approx(47_952_000)
    assert (values(copy, "Tramos")["E2"], values(copy, "Tramos")["H2"]) == approx((30e6, 10))
    bills = peajes.run(copy).tables["Resp_Peajes"].records()
    assert peajes.verify(copy) == () and error_cells(copy) == []
    assert sum(bill["Cargo"] for bill in bills if bill["Metodo"] == bills[0]["Metodo"]) == approx(47_952_000)


def test_bad_inputs_are_named_and_matter_only_to_the_formulas_that_read_them(tmp_path):
    sheets = cases.triangle(30e6)
    sheets["Nudos"][3][1] = "mucha"
    first, second = refusal(
        book_with(tmp_path, {"A1": ("=FLUJO(1,3)", 80)}, sheets=sheets, by_excel=True)
    ).splitlines()
    assert first.startswith("Nudos!B4: ") and second.startswith("Mi hoja!A1: no se calculan")
    copy, _ = frozen(book_with(tmp_path, {"A1": "=ANUALIDAD(100,0,4)"}, sheets=sheets))
    assert values(copy) == {"A1": 25}
