"""ANEEL's published tariffs for 2023–24, from the four input files and the resolution's parameters alone."""

import shutil

import numpy as np
import openpyxl
import pytest
from pytest import approx

import peajes
from tests.importers.support import result_column
from tests.support.books import read_records
from tests.support.nodal import CYCLE, annex, by_bus, circuit_reports, network_file

pytestmark = pytest.mark.slow


def edited(book, copy, sheet, changes):
    """`changes` is {the first cell of a row: {header: value}}."""
    loaded = openpyxl.load_workbook(book)
    headers = [cell.value for cell in loaded[sheet][1]]
    for row in loaded[sheet].rows:
        for header, value in changes.get(row[0].value, {}).items():
            row[headers.index(header)].value = value
    loaded.save(copy)
    return copy


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    book = tmp_path_factory.mktemp("nodal") / "ciclo.xlsx"
    return book, peajes.import_case(network_file(), book)


@pytest.fixture(scope="module")
def book(imported):
    typed = {name: {"Valor": value} for name, value in CYCLE.items()}
    return edited(imported[0], imported[0].with_name("escrito.xlsx"), "Parametros", typed)


@pytest.fixture(scope="module")
def report(book):
    return peajes.study("tust", book)


def errors(report, column, official):
    ours = result_column(report, "Resp_TUST", "Nudo", column)
    return np.array([abs(ours[bus] / tariff - 1) for bus, tariff in official.items()])


def test_annex_1(report):
    found = errors(report, "Generacion_controlada", annex(1, "tust_g"))
    assert len(found) == 896 and found.mean() < 0.05e-2 and found.max() < 0.6e-2


def test_annex_3(report):
    peak, off_peak = annex(3, "ponta"), annex(3, "fora_ponta")
    found = np.concatenate([errors(report, "Punta", peak), errors(report, "Fuera_punta", off_peak)])
    assert len(found) == 3434 and found.mean() < 0.05e-2 and found.max() < 0.6e-2


@pytest.mark.parametrize(
    ("column", "theirs"), [("Generacion", "TUSTg"), ("Punta", "TUSTcP"), ("Fuera_punta", "TUSTc-FP")]
)
def test_every_bus_that_the_program_lists(report, column, theirs):
    found = errors(report, column, by_bus(theirs))
    assert len(found) > 6000 and found.mean() < 0.05e-2 and found.max() < 0.6e-2


def test_the_circuits_costs_and_flows(report):
    ours = {row["Tramo"]: row for row in report.tables["Resp_TUST_Tramos"].records()}
    states = ("regional_fuera_punta", "nacional_fuera_punta", "regional_punta", "nacional_punta")
    for state, circuits in zip(states, circuit_reports(), strict=True):
        costed = {"-".join(map(str, key)): figures for key, figures in circuits.items() if figures[1]}
        assert costed.keys() == ours.keys()
        flows, costs = np.array(list(costed.values())).T
        assert [ours[name]["Coste"] / 1000 for name in costed] == approx(costs, rel=1e-5, abs=0.01)
        gaps = np.abs([ours[name][f"Flujo_{state}"] for name in costed] - flows)
        assert gaps.sum() < 0.005 * np.abs(flows).sum()


def test_the_totals_of_the_programs_report(report):
    """Its .R61 file. It applies frozen tariffs to the generators, so their total is not ours."""
    shown = result_column(report, "Resp_TUST_Resumen", ("Concepto", "Columna"), "Valor")
    for side, megawatts, flat, floor in (
        ("Generación", 158_703.91, 10.386, 5.193),
        ("Demanda en punta", 108_017.10, 7.365, 3.682),
        ("Demanda fuera de punta", 115_786.48, 7.365, 3.682),
    ):
        assert shown[side, "MW que pagan"] == approx(megawatts, abs=0.005)
        assert [shown[side, "Tarifa plana"], shown[side, "Piso"]] == approx([flat, floor], abs=0.0005)
    assert shown["Demanda en punta", "Recaudación"] == approx(10_072_162_563.36, rel=1e-6)
    assert shown["Demanda fuera de punta", "Recaudación"] == approx(10_796_632_649.10, rel=1e-6)


def test_each_consumers_charge(report):
    charges = [row for row in report.tables["Resp_TUST_Cargos"].records() if row["Lado"] == "demanda"]
    ours, peak, off_peak = (
        {row["Nudo"]: row["Cargo"] for row in charges},
        by_bus("EUSTc-P"),
        by_bus("EUSTc-FP"),
    )
    official = {bus: 1000 * (peak.get(bus, 0) + off_peak.get(bus, 0)) for bus in {*peak, *off_peak}}
    assert ours == approx(official, rel=0.6e-2, abs=10)


def test_only_the_five_misaligned_rows_are_warned_of(imported, report):
    (warning,) = [notice for notice in imported[1] if notice.level == "aviso"]
    assert all(f"línea {line}," in warning.message for line in (1052, 1053, 1594, 1859, 2177))
    assert not report.notices
    assert len(report.tables["Resp_TUST"]) == 9197


def test_verify_accepts_it(book, report):
    assert peajes.verify(book) == ()


def test_a_plant_edited_in_the_workbook_is_as_if_its_file_had_said_so(book, report, tmp_path):
    """Campos Novos doubles, and moves from the south to Xingu."""
    folder = shutil.copytree(network_file().parent, tmp_path / "caso", copy_function=shutil.copyfile)
    plants = folder / "2023-2024.GER"
    old = b"874.00            027401-1    5  1   956"
    plants.write_bytes(plants.read_bytes().replace(b" " + old, b"1748.00            027401-1    5  1  8100"))
    peajes.import_case(folder / "2023-2024.DC", tmp_path / "otro.xlsx")
    expected = peajes.study("tust", tmp_path / "otro.xlsx", parameters=CYCLE)

    moved = edited(
        book, tmp_path / "movida.xlsx", "Grupos", {"UHE CAMPOS NOVOS": {"Nudo": 8100, "GMAX": 1748}}
    )
    assert "la huella no coincide" in peajes.verify(moved)[0].message
    peajes.study("tust", moved)
    tariff = result_column(expected, "Resp_TUST", "Nudo", "Generacion_controlada")[8100]
    plant = next(
        row for row in read_records(moved, "Resp_TUST_Cargos") if row["Usuario"] == "UHE CAMPOS NOVOS"
    )
    assert [plant["Tarifa"], plant["Cargo"]] == approx([tariff, 1748 * 12_000 * tariff])
    before = result_column(report, "Resp_TUST_Cargos", "Usuario", "Tarifa")["UHE CAMPOS NOVOS"]
    assert before == approx(annex(1, "tust_g")[956], rel=0.6e-2) and tariff > 1.2 * before
