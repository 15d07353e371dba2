"""Questions for the worksheet functions, with answers worked by hand. Python and VBA must both give them."""

from pytest import approx

from peajes.workbook.cells.grid import BrokenCell
from tests.support import cases

NA, VALUE = "#N/A", "#VALUE!"


def expected(answer):
    return BrokenCell(answer) if isinstance(answer, str) else approx(answer, rel=1e-9, abs=1e-7)


def congested():
    """A gives 90 MW and B 60; flows are 10, 80 and 70. Half of 47,952,000 falls on generation."""
    sheets = cases.triangle(30e6) | {"Parametros": [["Parametro", "Valor"], ["Peso_generacion", 0.5]]}
    return sheets, {
        ("PARTICIPACION", 2, 3, 1, "generacion"): 1 / 7,
        ("PARTICIPACION", "3", 2.0, "1.0", " Generación "): 1 / 7,
        ("PARTICIPACION", 2, 3, 2, "generacion", "Base", "mw"): 60,
        ("PARTICIPACION", 2, 3, 3): 1,
        ("PARTICIPACION", 1, 3, 2, "generacion"): 0,
        ("PARTICIPACION", 2, 3, 9): NA,
        ("PARTICIPACION", 2, 2, 3): NA,
        ("PARTICIPACION", 2, 3, 3, None, "Punta"): NA,
        ("PARTICIPACION", 2, 3, 3, "ambos"): VALUE,
        ("PARTICIPACION", 2, 3, 3, None, None, "kW"): VALUE,
        ("FLUJO", 1, 3): 80,
        ("FLUJO", 3, 2): -70,
        ("FLUJO", 3, 4): NA,
        ("PRECIO_NUDO", 3): 50,
        ("PRECIO_NUDO", 2, "Base"): 30,
        ("PRECIO_NUDO", "Sur"): NA,
        ("PEAJE", "A"): 23_976_000 * (1 + 1 + 1 / 7) / 3,
        ("PEAJE", "B", "anual", "Participaciones medias", "generacion"): 23_976_000 * (6 / 7) / 3,
        ("PEAJE", "A", None, "sello_correos"): 23_976_000 * 90 / 150,
        ("PEAJE", 3): 23_976_000,
        ("PEAJE", "A", None, None, "demanda"): 0,
        ("PEAJE", "A", "Ene"): NA,
        ("PEAJE", "Z"): NA,
        ("PEAJE", "A", "Trimestre"): VALUE,
        ("PEAJE", "A", None, "a_ojo"): VALUE,
        # 1000 × 0.1 / (1 − 1/1.21) = 12100/21.
        ("ANUALIDAD", 1000, 0.1, 2): 12_100 / 21,
        ("ANUALIDAD", 1000, 10, 2, "3 %"): 12_100 / 21 + 30,
        ("ANUALIDAD", 1000, 0, 40): 25,
        ("ANUALIDAD", 1000, 0.1, 0): VALUE,
        ("ANUALIDAD", 1000, -0.1, 2): VALUE,
        ("ANUALIDAD", "mucho", 0.1, 2): VALUE,
        ("ANUALIDAD", None, 0.1, 2): VALUE,
    }


def two_seasons():
    """Punta is the congested case, 100 h in January. In Valle, 300 h in February, A alone serves 60 MW."""
    sheets = cases.triangle(12e6, nodes=("007", "=Sur", "1-2")) | {
        "Escenarios": [
            ["Escenario", "Factor_demanda", "Ene", "Feb"],
            ["Punta", 1, 100, 0],
            ["Valle", 0.4, 0, 300],
        ]
    }
    return sheets, {
        ("PARTICIPACION", "=Sur", "1-2", "007", "generacion", "Punta"): 1 / 7,
        ("PARTICIPACION", "=Sur", "1-2", "007", "generacion", "Valle"): 1,
        ("PARTICIPACION", "=Sur", "1-2", "007", "generacion"): 0.25 / 7 + 0.75,
        ("PARTICIPACION", "=Sur", "1-2", "007", "generacion", "Anual", "MW"): 0.25 * 10 + 0.75 * 20,
        ("FLUJO", "007", "1-2"): 0.25 * 80 + 0.75 * 40,
        ("FLUJO", 7, "1-2"): NA,
        ("FLUJO", "007", "=sur"): NA,
        ("PRECIO_NUDO", "1-2"): 0.25 * 50 + 0.75 * 10,
        # 3 M are owed a month, less 4,800 an hour of nodal income in Punta.
        ("PEAJE", "1-2", "ene"): 3e6 - 480_000,
        ("PEAJE", "1-2", "Feb"): 3e6,
        ("PEAJE", "1-2"): 6e6 - 480_000,
    }


def parallel_lines():
    """Two lines between 1 and 2, named opposite ways, carry 75 and 25 MW. Nodes 2 and 3 take 40 and 60."""
    lines = [(1, 2, 0.1), (2, 1, 0.3), (2, 3, 0.1), (3, 4, 0.1)]
    return cases.grid(lines, [("A", 1, 10, 200)], {2: 40, 3: 60}), {
        ("FLUJO", 1, 2): 100,
        ("FLUJO", 2, 1): -100,
        ("PARTICIPACION", 2, 1, 3): 0.6,
        ("PARTICIPACION", 1, 2, 2, "demanda", None, "MW"): 40,
        ("PARTICIPACION", 3, 4, 3): 0,
        ("PEAJE", "A"): NA,
    }


def opposing_flows():
    """100 MW go from 1 to 2 and 30 come back. Node 2's mix m₂ = 100·m₁/150 and m₁ = (70 + 30·m₂)/100."""
    return cases.given([(1, 2, 100), (2, 1, 30)], {1: 70, 2: 50}, {2: 120}), {
        ("FLUJO", 1, 2): 70,
        ("PARTICIPACION", 1, 2, 1, "generacion", None, "MW"): 87.5 + 17.5,
        ("PARTICIPACION", 1, 2, 1, "generacion"): 105 / 130,
        ("PRECIO_NUDO", 1): NA,
    }


QUESTIONS = (congested, two_seasons, parallel_lines, opposing_flows)


def as_formula(question):
    name, *arguments = question
    # A blank goes as an empty text: LibreOffice cannot pass on an argument that is left out in the middle.
    typed = (f'"{each or ""}"' if isinstance(each, str | None) else str(each) for each in arguments)
    return f"={name}({';'.join(typed)})"


def shown(answers):
    """As a cell shows them."""
    return {
        question: answer if isinstance(answer, str) else expected(answer)
        for question, answer in answers.items()
    }
