"""Random grids under random combinations of all the rules and methods."""

from random import Random

from tests.support.cases import with_column
from tests.support.operations import OPERATIONS, operated
from tests.support.options import some_options

PAYERS = ("Gen0", "Dem1")


def drawn(seed):
    """A way of operating a grid, and a draw of every option and of every rule on its assets."""
    random, operation = Random(-seed), OPERATIONS[seed % len(OPERATIONS)]
    sheets, parameters = operated(operation, seed, nodes=6, scenarios=3)
    methods, options = parameters["Comparar"].split(", "), some_options(seed)
    if operation == "income":
        options["Reparto_ingreso"] = "prorrata"
    parameters |= options | {"Metodo": random.choice(methods), "OyM": 0.02}
    count = len(sheets["Tramos"]) - 1
    payers = [random.choice([None] * 4 + list(PAYERS)) for _ in range(count)]
    financed = [payer and random.choice(["si", None]) for payer in payers]
    columns = {
        "Pagador": payers,
        "Financiado": financed,
        "VNR": [each and 5e9 for each in financed],
        "Penalizacion": [None] * count,
        "Estado": [None] * count,
        "Desfase": [
            random.choice([0, 0, 1]) * (row[4] == 400 and number < 5)
            for number, row in enumerate(sheets["Tramos"][1:])
        ],
    }
    if operation in ("link", "meters", "given"):
        del columns["Desfase"]
    for header, values in columns.items():
        sheets["Tramos"] = with_column(sheets["Tramos"], header, values)
    for line, is_financed in zip(sheets["Tramos"][1:], financed, strict=True):
        line[6] = None if is_financed else line[6] / random.choice([1, 1000])
        line[sheets["Tramos"][0].index("Penalizacion")] = line[6] and random.choice([None, line[6] / 1e4])
    add_line(sheets, Tramo="Ocioso", i=1, j=99, Anualidad=2e8)
    if random.random() < 0.3:
        add_line(sheets, Tramo="Futuro", i=1, j=2, Anualidad=1e8, Estado="planificado")
    sheets["Nudos"].append([99, "A", 138, -0.1])
    sheets["Subestaciones"] = [
        ["Subestacion", "Anualidad", "Nudo", "En_servicio_desde"],
        ["S", 7e7, None, random.choice([None, "Abr"])],
        ["N", 3e7, 2, None],
    ]
    if operation == "given":
        sheets["Flujos"] = with_column(sheets["Flujos"], "Perdidas", [None] * (len(sheets["Flujos"]) - 1))
        sheets["Flujos"].append([None, "Ocioso", 1, 99, 1e-4, 1e-4])
    elif operation != "meters":
        dates = [random.choice([None] * 5 + ["Jul"]) for _ in sheets["Cargas"][2:]]
        sheets["Cargas"] = with_column(sheets["Cargas"], "En_servicio_desde", [None, *dates])
    return sheets, parameters


def add_line(sheets, **cells):
    sheets["Tramos"].append([({"X": 0.1, "FMAX": 100} | cells).get(header) for header in sheets["Tramos"][0]])
