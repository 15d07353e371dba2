"""Faults 86, 89 and 90, and their kind: what an import leaves out has a name and a size."""

import io
import zipfile

import pytest
from pytest import approx

import peajes
from tests.importers import test_pypsa
from tests.importers.samples import MATPOWER, Raw
from tests.importers.support import converted, imported, refusal
from tests.support.books import errors, shared_data, solve

CIM = b'<?xml version="1.0"?><rdf:RDF xmlns:cim="http://iec.ch/TC57/2013/CIM-schema-cim16#"/>'


def test_fault_86_a_links_loss():
    """Line 1-3 takes 80 of the 120 MW that go by AC, so 30 must arrive by the link: 30 / 0.95 are sent."""
    warnings = imported(shared_data("../faults/dcline_loss.m")).warnings
    assert "CC1 pierde el 5 %" in warnings and "llevaría 31.579 MW y perdería 1.579 MW" in warnings


def test_fault_86_a_links_cost():
    warnings = imported(shared_data("../faults/dcline_cost.m")).warnings
    assert "llevaría 30 MW y costaría 210 por hora" in warnings
    assert "10 en el nudo 1, 13.5 en el nudo 2 y 17 en el nudo 3" in warnings


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        (
            "50 0 0 0 1 1 0 99 0 0 0 0 1 0.05];",
            "llevaría 32.632 MW y perdería 2.632 MW, donde el libro cuenta los 3.5",
        ),
        (
            "0 0 0 0 1 1 0 99 0 0 0 0 0 0]; mpc.dclinecost = [1 0 0 3 0 0 20 100 99 7900];",
            "llevaría 20 MW y costaría 100",
        ),
    ],
)
def test_other_terms_of_a_link(tmp_path, terms, expected):
    """Each MW past the full line saves 40, up to 30 MW. The second link costs 5 up to 20 MW, and then 99."""
    assert expected in imported(tmp_path / "caso.m", f"{MATPOWER}mpc.dcline = [1 3 1 {terms}").warnings


def test_what_is_dropped_has_its_size(tmp_path):
    raw = Raw().bus(5, kind=4).load(5, 7).load(5, 12, name="2").generator(5, 30)
    raw.transformer((1, 3), (0, 0.1), (1, 0, 4.5, 0), (1, 0, 0, 0))
    case = imported(tmp_path / "caso.raw", str(raw), dc="powermodels")
    assert "se omiten con su demanda: 5 (19 MW)" in case.warnings
    assert "C5-2 (12 MW), C5-1 (7 MW) y G5-1 (genera 30 MW), con 19 MW en total" in case.warnings
    assert "descarta: 1-3-T (4.5°)" in case.report
    assert case.column("Importacion_detalle", "Detalle")["C5-2"] == "12 MW"


@pytest.mark.filterwarnings("ignore")
def test_so_has_what_a_pypsa_dispatch_leaves_out():
    n = test_pypsa.network()
    n.add("StorageUnit", "batería", bus="E", p_nom=40)
    n.links.loc["cable", ["efficiency", "marginal_cost"]] = 0.95, 7
    told = " ".join(peajes.from_pypsa(n)["Importacion"]["Mensaje"])
    for expected in ("batería (40 MW)", "cable (0.95: perdería hasta 3 MW)", "cable (7)"):
        assert expected in told


def split_in_two(tmp_path, sheet, *rows):
    """G1 costs 10 up to 100 MW, and 40 up to 150."""
    costs = "mpc.gencost = [1 0 0 3 0 0 100 1000 150 3000; 2 0 0 2 30 0 0 0 0 0];"
    case = imported(tmp_path / "caso.m", MATPOWER[: MATPOWER.index("mpc.gencost")] + costs)
    return case.content.sheets | {sheet: [["Grupo", "Base"], *rows]}


@pytest.mark.parametrize(
    ("output", "parts"), [(60, [60, 0]), (130, [100, 30]), (900, [100, 800]), (-5, [0, -5])]
)
def test_fault_89_a_split_unit_is_metered_whole(tmp_path, output, parts):
    sheets = split_in_two(tmp_path, "Generaciones", ["G1", output], ["G2", 150 - output])
    outputs = solve(sheets, Despacho="medido").column("Resp_Despacho", "Grupo", "Generacion")
    assert [outputs.get(name, 0) for name in ("G1.1", "G1.2")] == approx(parts)


def test_but_not_beside_its_segments_nor_in_costs(tmp_path):
    (twice,) = errors(split_in_two(tmp_path, "Generaciones", ["G1", 5], ["G1.2", 5]))
    (cost,) = errors(split_in_two(tmp_path, "Costes", ["G1", 5]))
    assert "figuran «G1» y también su segmento G1.2" in twice
    assert "«G1» está dividido en los segmentos G1.1 y G1.2" in cost


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("red.zip", zipped({"red/a.xml": CIM}), "CGMES"),
        ("red.zip", zipped({"20250101T0000Z_1D_XX_EQ_001.zip": zipped({"a.xml": CIM})}), "CGMES"),
        ("red_EQ.xml", CIM, "CGMES"),
        ("red.pwb", b"\x98\x3a\x00\x00\x01", "PowerWorld"),
        ("RED.AUX", b"DATA (Bus, [BusNum])", "PowerWorld"),
        ("red.dgs", b"$$General;ID(a:40)", "PowerFactory"),
        ("red.txt", b"* DGS\n$$General;ID(a:40)", "PowerFactory"),
        ("red.epc", b"title", "PSLF"),
    ],
    ids=range(8),
)
def test_fault_90_other_formats_are_named(tmp_path, name, content, expected):
    message = refusal(tmp_path / name, content)
    assert expected in message and "RAW" in message and "dañado" not in message


def test_a_zipped_case_is_to_be_unzipped(tmp_path):
    assert "Descomprímalo, e indique el caso. Contiene «caso.raw»" in refusal(
        tmp_path / "a.zip", zipped({"caso.raw": str(Raw())})
    )


def test_guatemalas_neighbours_are_pointed_out():
    files = sorted(shared_data("guatemala").glob("PAESEP*.raw"))[:1]
    for external in ((), ("8",)):
        warnings = converted(files, external=external, length="km", solved=True).warnings
        assert "SALVADOR (a nombre de GRANUSUA) y HONDURAS (a nombre de ETCEE" in warnings
        assert "columna Externa de Zonas, o importe con «--external SALVADOR --external HONDURAS»" in warnings
    assert "vecino" not in converted(files, external=("8", "SALVADOR", "HONDURAS"), solved=True).warnings
