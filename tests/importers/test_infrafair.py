import datetime

import pytest
from pytest import approx

import peajes
from tests.importers.support import imported, refusal
from tests.support.books import command, write_book


def network():
    """Node 1 feeds node 2 through two circuits, and node 3 beyond it. The assets are in another order."""
    return {
        "Flows": [
            [None, "Line", "ID", "Flow sn1", "Flow sn2", "Losses sn1", "Losses sn2"],
            [1, "1-2", 1, 60, 30, 2, 1],
            [2, "1-2", 2, "40.0", 20, 0, 0],
            [3, "3-2", 1, -20, -40, 0, 0],
        ],
        "Network": [
            [None, "Node", "Generation sn1", "Generation sn2", "Demand sn1", "Demand sn2", "Country", "SO 1"],
            [1, " 1 ", 100, 50, 0, 0, "AR ", "A"],
            [2, 2, 0, 0, 80, 10, "UY", "B"],
            [3, 3, 0, 0, 20, 40, "UY", "B"],
        ],
        "Assets attributes": [
            [
                None,
                "Line",
                "ID",
                "Type",
                "Capacity",
                "Voltage",
                "Exist/Planned",
                "Cost",
                "Regional Assets",
                "Length",
            ],
            [1, "3-2", 1, 1, 0, 66, "Exist", 5, 1, 3],
            [2, "1-2", 2, 1, 100, 220, "Planned", 2, 0, 50],
            [3, "1-2", 1, 1, 100, 220, "Exist", 3, 1, 50],
        ],
    }


def control(**changes):
    values = {
        "Nodal Aggregation": 0,
        "Demand Cost Responsibility (%)": 75,
        "Generation Cost Responsibility (%)": 25,
        "Voltage Threshold (kV)": 132,
        "Number of Snapshots": 2,
        "Snapshots Weights": "2:6570, 1:2190",
        "Cost Allocation Option": 1,
        "Utilization Threshold (%)": 0.5,
        "Asset Types": "Transmission line:1",
    } | changes
    rows = ([number, name, value] for number, (name, value) in enumerate(values.items(), 1))
    return {"Sheet1": [["N.", "Inputs", "Values"], *rows]}


@pytest.fixture
def case_with(tmp_path):
    def path(changes=None):
        write_book(tmp_path / "InfraFair control inputs.xlsx", control(**changes or {}))
        return tmp_path / "caso.xlsx"

    return path


def test_snapshots_weights_and_costs(case_with):
    """Of the energy on 1-2, node 2 takes (80 + 3 × 10) / (100 + 3 × 50) = 44 %."""
    case = imported(case_with(), network())
    assert case.column("Escenarios", "Horas") == {"sn1": 2190, "sn2": 6570}
    assert case.column("Tramos", "Anualidad") == {"1-2-1": 3000, "1-2-2": 2000, "3-2-1": 0}
    assert case.column("Tramos", "FMAX") == {"1-2-1": 100, "1-2-2": 100, "3-2-1": None}
    assert case.column("Nudos", "Zona") == {1: "AR", 2: "UY", 3: "UY"}
    assert case.column("Nudos", "InfraFair_SO 1") == {1: "A", 2: "B", 3: "B"}
    assert [row[-1] for row in case.content.sheets["Flujos"]] == ["Perdidas", 2, 0, 0, 1, 0, 0]
    assert case.solved().bills() == approx({1: 1250, 2: 0.44 * 3750, 3: 0.56 * 3750})
    for told in (
        "de menos de 132 kV, cuya Anualidad queda en 0: 3-2-1",
        "llevan flujo: 1-2-2",
        "no se aplican: Utilization Threshold",
    ):
        assert told in case.report


@pytest.mark.parametrize(
    ("changes", "parameters"),
    [
        ({"Nodal Aggregation": 1}, {"Neteo": "si"}),
        ({"Cost Allocation Option": 2}, {"Coste_asignado": "usado"}),
        ({"Cost Allocation Option": 4}, {"Coste_asignado": "umbral", "Umbral_uso": 0.005}),
    ],
)
def test_control_variables_become_parameters(case_with, changes, parameters):
    case = imported(case_with(changes), network())
    assert parameters.items() <= case.content.parameters.items()
    assert sum(case.solved().bills().values()) == approx(5000)


def test_regional_costs_equal_weights_and_fewer_snapshots(case_with):
    changes = {"Cost of regional assets": 1, "Snapshots Weights": "Equal", "Number of Snapshots": 1}
    case = imported(case_with(changes), network())
    assert case.column("Escenarios", "Horas") == {"sn1": 8760}
    assert case.solved().bills() == approx({1: 750, 2: 1800, 3: 450})
    assert "hay 2 instantáneas, pero el archivo de control pide 1" in case.report


@pytest.mark.parametrize("sheet", ["Flows", "Assets attributes"])
def test_with_ids_in_one_sheet_parallels_go_in_order(case_with, sheet):
    sheets = network()
    sheets[sheet] = [[*row[:2], *row[3:]] for row in sheets[sheet]]
    first, second = ("1-2-2", "1-2-1") if sheet == "Flows" else ("1-2-1", "1-2-2")
    annuities = imported(case_with(), sheets).column("Tramos", "Anualidad")
    assert list(annuities.items())[:2] == [(first, 2000), (second, 3000)]


def test_a_missing_control_file_is_reported(tmp_path):
    case = imported(tmp_path / "caso.xlsx", network())
    assert case.column("Escenarios", "Horas") == {"sn1": 4380, "sn2": 4380}
    assert "aviso: caso.xlsx: no hay un «InfraFair control inputs.xlsx»" in case.report


def test_the_control_file_is_not_the_case(tmp_path):
    assert "es el archivo de control" in refusal(tmp_path / "control.xlsx", control())


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"Snapshots Weights": "1:8760"}, "inputs.xlsx]Sheet1!C7: hacen falta las horas"),
        ({"Snapshots Weights": "1:10,1:20"}, "Sheet1!C7: hacen falta las horas"),
        (
            {"Demand Cost Responsibility (%)": 50},
            "Sheet1!C4: las partes de la generación y la demanda suman 75",
        ),
        ({"Number of Snapshots": 3, "Snapshots Weights": "equal"}, "falta la columna Flow sn3"),
        ({"Cost Allocation Option": 2, "Voltage Threshold (kV)": 0}, "Assets attributes!E2: falta Capacity"),
    ],
)
def test_control_refusals(case_with, changes, expected):
    assert expected in refusal(case_with(changes), network())


@pytest.mark.parametrize(
    ("sheet", "row", "column", "value", "expected"),
    [
        ("Flows", 1, 1, datetime.date(2025, 2, 1), "Flows!B2: "),
        ("Flows", 1, 3, None, "Flows!D2: falta el valor"),
        ("Flows", 2, 2, 1, "Flows!B3: «1-2-1» ya aparece en B2"),
        ("Flows", 2, 2, 7, "Flows!B3: «1-2-7» no está en Assets attributes"),
        ("Network", 3, 1, 4, "Flows!B4: el nudo «3» no está en la hoja Network"),
        ("Network", 2, 4, "ochenta", "Network!E3: "),
        ("Flows", 1, 3, 1e300, "Flows!D2: Flow sn1 vale 1e+300, que es desproporcionado"),
        ("Assets attributes", 1, 7, -5, "Assets attributes!H2: "),
    ],
)
def test_refusals_name_the_cell(case_with, sheet, row, column, value, expected):
    sheets = network()
    sheets[sheet][row][column] = value
    assert expected in refusal(case_with(), sheets)


@pytest.mark.parametrize(("generation", "limit"), [(130, 0.25), (20, "500%")])
@pytest.mark.slow
def test_flows_that_do_not_balance_run_with_a_warning(case_with, tmp_path, generation, limit):
    """100 MW leave node 1: 30 of 130 are missing, or 80 are in excess of 20."""
    sheets, book = network(), tmp_path / "libro.xlsx"
    sheets["Network"][1][2] = generation
    case = imported(case_with(), sheets)
    assert case.content.parameters["Desbalance_maximo"] == limit
    assert "los flujos no cuadran" in case.warnings
    done = command("import", case_with(), "-o", book)
    assert "Siguiente paso: revise la hoja Importacion y ejecute" in done.stdout
    assert any("los flujos no cuadran" in notice.message for notice in peajes.run(book).notices)
