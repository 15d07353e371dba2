"""Each step of the TUST, worked by hand on the example, whose network is a tree:

    A ── B ── C ── D        A, B and E are the north; C and D, the south.
         └ E

A has a plant of 600 MW, C one of 200, and D two of 100, one of which does not pay. B contracts 100 MW at all
hours, and C 300 at peak and 500 off peak, so f = 0.4. By kW-month of capacity, A-B costs 10, B-C 12 and
D-C 8. Amounts are in units of 12,000: each side's half is 4,500, the discount 150 and the transfer 100.
"""

import pytest
from pytest import approx

from tests.studies.helpers import example, study

SIDES = "Lo que paga cada lado"
COLUMNS = ("Generación", "Demanda en punta", "Demanda fuera de punta")


def tust(sheets=None, **parameters):
    return study("tust", sheets or example("tust"), **parameters)


def step(name, **parameters):
    """[column][node] the figures of a row in the explanation of each of A, B, C and D."""
    rows = []
    for node, label in zip("ABCD", ("Presa", "Mina", "Capital", "Puerto"), strict=True):
        section = f"Cómo se forman las tarifas del nudo {node} ({label})"
        rows.append(tust(TUST_nudo=node, **parameters).shown(section, name))
    return [[row.get(column) for row in rows] for column in COLUMNS]


def each(*rows):
    return [approx(row) for row in rows]


def test_1_the_costs_are_scaled_to_the_revenue():
    found = tust(Remuneracion_anual=54e6)
    assert found.values("Resp_TUST_Tramos", "Coste") == approx([24e6, 14.4e6, 9.6e6, 6e6])
    assert found.values("Resp_TUST_Tramos", "Coste_kW_mes") == approx([5, 6, 4, 5])


@pytest.mark.parametrize(
    ("state", "factor", "flows"),
    [
        ("regional_punta", 0.5, [100, 0, 150, 0]),  # the south runs at 300/400
        ("regional_fuera_punta", 0.5, [200, 100, 200, 0]),  # it is 100 MW short
        ("nacional_punta", 1, [240, 140, 80, 0]),  # all run at 400/1,000
        ("nacional_fuera_punta", 1, [360, 260, 120, 0]),
        ("nacional_punta", 0.5, [120, 70, 40, 0]),
        ("nacional_fuera_punta", 1.5, [540, 390, 180, 0]),
    ],
)
def test_2_the_four_states(state, factor, flows):
    assert tust(TUST_factor_demanda=factor).values("Resp_TUST_Tramos", f"Flujo_{state}") == approx(flows)


def test_2_a_short_submarket_is_warned_of():
    (warning,) = tust().notices
    assert str(warning).startswith(
        "Grupos!C1: en el despacho regional fuera de punta faltan 100 MW en «Sur»."
    )


def test_2_the_others_cover_it_by_their_spare_megawatts():
    """The north has 500 MW to spare, and E, now a third submarket, 300 − 175. So they give 80 and 20."""
    sheets = example("tust")
    sheets["Nudos"][5][2:5] = "Este", 0, 175
    sheets["Grupos"].append(["Eólica", "E", 300, "si", 0])
    assert tust(sheets).values("Resp_TUST_Tramos", "Flujo_regional_fuera_punta") == approx(
        [180, 100, 200, -20]
    )


@pytest.mark.parametrize(("shift", "loss"), [(0, 4), (5.729577951308232, 9)])
def test_3_half_of_a_loss_is_drawn_at_each_end(shift, loss):
    """200 MW cross the line. A shift of 0.1 rad opens the angle as 100 MW more would: 0.01 × 3² per unit."""
    sheets = {
        "Nudos": [["Nudo", "Demanda"], [1, 0], [2, 200 - loss / 2]],
        "Grupos": [["Grupo", "Nudo", "GMAX"], ["G", 1, 500]],
        "Tramos": [["i", "j", "X", "R", "Desfase", "FMAX", "Anualidad"], [1, 2, 0.1, 0.01, shift, 400, 1]],
    }
    found = tust(sheets, Remuneracion_anual=1e6)
    assert found.values("Resp_TUST_Tramos", "Flujo_regional_punta") == approx([200])
    state = found.shown("Los cuatro estados", "Regional en punta")
    assert [state["Pérdidas [MW]"], state["Generación [MW]"]] == approx([loss, 200 + loss / 2])


def test_4_the_signals():
    """Against C they are sums of cost × loading. The page takes a quarter of the MW out at B.

    Off peak, the national dispatch loads B-C to 130 %, which counts as 100 %.
    """
    peak, off_peak = [2.5, 0, 0, 6], [5 + 6 - 1.5, 6 - 1.5, -1.5, 8 - 1.5]
    assert step("Señal regional") == each(peak, peak, off_peak)
    peak, off_peak = [6 + 8.4 - 2.1, 8.4 - 2.1, -2.1, 3.2 - 2.1], [9 + 12 - 3, 12 - 3, -3, 4.8 - 3]
    assert step("Señal nacional") == each(peak, peak, off_peak)


def test_5_each_dispatch_collects_with_no_tariff_below_zero():
    # Generators: 600 × 2.5 + 100 × 6 + 900 k = 4,350. Peak: 400 k = 1,800. Off peak: 600 k − 360 = 2,700.
    assert step("= Tarifa regional, o 0 si es negativa") == each(
        [5, 2.5, 2.5, 8.5], [3.5, 4.5, 4.5, 2.1], [0, 1.5, 5.1, 0.3]
    )
    # Only A pays: 600 × 7.25 = 4,350. Peak: 400 k − 336 = 1,800. Off peak only C pays: 500 k = 2,700.
    assert step("= Tarifa nacional, o 0 si es negativa") == each(
        [7.25, 1.25, 0, 0], [0, 1.98, 5.34, 4.06], [0, 0, 5.4, 2.52]
    )


def test_6_the_blend():
    assert step("Mezcla: 90 % regional y 10 % nacional") == each(
        [5.225, 2.375, 2.25, 7.65], [3.15, 4.248, 4.584, 2.296], [0, 1.35, 5.13, 0.522]
    )


def test_7_the_floor_and_the_transfer():
    """E has no user, and its spur no flow, so it has B's tariffs."""
    found = tust()
    # C is at the floor of 2.5: 600 × 5.225 + 100 × 7.65 + 700 k + 500 = 4,350.
    assert found.values("Resp_TUST", "Generacion") == approx([5.225 - 1 / 14, 2.5, 2.5, 7.65 - 1 / 14, 2.5])
    # 400 k = 40.
    assert found.values("Resp_TUST", "Punta") == approx([3.25, 4.348, 4.684, 2.396, 4.348])
    # B is at the floor of 2.25: 225 + 500 × 5.07 = 2,700 + 60.
    assert found.values("Resp_TUST", "Fuera_punta") == approx([2.25, 2.25, 5.07, 2.25, 2.25])
    shown = [found.shown(SIDES, side) for side in COLUMNS]
    assert [[row[name] for row in shown] for name in ("Tarifa plana", "Piso", "MW en el piso")] == each(
        [5, 4.5, 4.5], [2.5, 2.25, 2.25], [200, 0, 100]
    )


# A is held down to 1.05 × its centre, and C up to 0.95 × its own. D is within its envelope.
AT_A, AT_C, AT_D = 1.05 * (3.2 + 0.2 * (5.225 - 1 / 14)), 0.95 * (3.2 + 0.2 * 2.5), 7.65 - 1 / 14


def test_8_the_envelope():
    found = tust()
    assert found.values("Resp_TUST", "Generacion_controlada") == approx([AT_A, 2.5, AT_C, AT_D, 2.5])
    lowered, raised = 600 * (5.225 - 1 / 14 - AT_A) * 12_000, 200 * (2.5 - AT_C) * 12_000
    assert found.shown("Envolvente", "La envolvente baja su tarifa") == approx(
        {"Nudos": 1, "MW": 600, "Sin cobrar": lowered}
    )
    assert found.shown("Envolvente", "La envolvente sube su tarifa")["Sin cobrar"] == approx(raised)
    assert found.shown("Conciliación", "− Lo que la envolvente deja sin cobrar") == approx(
        {None: lowered + raised}
    )
    assert found.shown("Conciliación", "= Lo que pagan los usuarios") == approx(
        {None: 108e6 - 1.8e6 + 1.2e6 - lowered - raised}
    )


def test_the_envelope_comes_after_the_floor_and_may_go_below_it():
    sheets = example("tust")
    sheets["Nudos"][3][5] = 1
    assert tust(sheets).values("Resp_TUST", "Generacion_controlada", Nudo="C") == approx([1.05 * (0.8 + 0.5)])


def test_each_users_charge():
    yearly = {"Hidro": 600 * AT_A, "Ciclo": 200 * AT_C, "Gas": 100 * AT_D, "Cogeneración": 0}
    yearly |= {"B": 434.8 + 225, "C": 300 * 4.684 + 500 * 5.07}
    assert tust().by("Resp_TUST_Cargos", "Usuario", "Cargo") == approx(
        {user: 12_000 * charge for user, charge in yearly.items()}
    )


def test_the_lines_that_weigh_most_add_up_to_the_signal():
    """A's plant pays most. Of its MW, all crosses A-B, and three quarters B-C."""
    found, section = tust(), "Los tramos que más pesan en su señal"
    assert "del nudo A (Presa)" in found.summary
    assert found.summary.index("A-B (Presa a Mina)") < found.summary.index("B-C (Mina a Capital)")
    assert list(found.shown(section, "A-B (Presa a Mina)").values()) == approx([1, 10, 2.5, 5, 6, 9])
    assert list(found.shown(section, "B-C (Mina a Capital)").values()) == approx([0.75, 12, 0, 4.5, 6.3, 9])
    assert list(found.shown(section, "Señal").values()) == approx([2.5, 9.5, 12.3, 18])


def test_a_plant_that_moves_or_grows_gets_its_new_tariff():
    """With Gas at B and 300 MW, the north runs at 200/900 at peak, since the south has 300 MW for 400.

    The signals against C are 10 × 1/3 + 6 at A, 6 at B and 4 at D; so 600 × 28/3 + 300 × 6 + 900 k = 4,350
    once C pays nothing.
    """
    sheets = example("tust")
    sheets["Grupos"][3][1:3] = "B", 300
    sheets["Nudos"][3][3] = 400
    found = tust(sheets, TUST_regional=1, TUST_piso=0)
    assert found.values("Resp_TUST_Cargos", "Tarifa", Usuario="Gas") == approx([6 - 3050 / 900])


def test_a_floor_of_the_whole_flat_tariff_is_a_stamp():
    found = tust(TUST_piso=1, TUST_descuento=0, TUST_traspaso=0)
    assert found.values("Resp_TUST", "Generacion")[[0, 2, 3]] == approx([5, 5, 5])
    assert found.values("Resp_TUST", "Fuera_punta")[[1, 2]] == approx([4.5, 4.5])
