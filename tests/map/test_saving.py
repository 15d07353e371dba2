"""The view is saved as a picture with its legend, and each table as CSV."""

import numpy as np
from pytest import approx

from tests.map.cases import star
from tests.map.sheets import rows, shown
from tests.map.test_page import legend_colours
from tests.support.cases import with_column


def test_the_picture_has_the_view_and_its_legend(on_screen, write_map):
    opened = on_screen(write_map(star()))
    opened.search("Sur", "Zona")
    picture, text = opened.saved_picture()
    legend, stage = legend_colours(opened), opened.page.locator("#stage").bounding_box()
    for words in (
        "Zona Sur",
        "Escenario Base",
        "Método: Participaciones medias",
        "Máximo 10 000.0000, nudo 4",
    ):
        assert words in text
    assert all(" ".join(label.split()) in text for label in legend)
    assert picture.width == 2 * stage["width"] and picture.height > 2 * stage["height"]

    def rows_with(label):
        return np.flatnonzero(
            (np.array(picture) == list(bytes.fromhex(legend[label][1:]))).all(axis=2).any(axis=1)
        )

    # Sur pays the whole of its lines, so the other classes are only in the legend, under the map.
    assert rows_with("40 % o más").min() < 2 * stage["height"] < rows_with("5 a 20 %").min()


def test_a_table_is_saved_whole_with_the_figures_of_its_sheet(on_screen, island_map, island_sheets):
    opened = on_screen(island_map)
    opened.search("Minera", "Agente")
    *lines, total = opened.saved_table("Tramos que paga: Demanda")
    expected = rows(island_sheets, "Resp_Peajes_Tramos", Agente="Minera", Lado="demanda")
    assert len(lines) > len(opened.table("Tramos que paga: Demanda", whole=False))
    assert {row["Tramos que paga"]: float(row["Cargo"]) for row in lines} == {
        row["Tramo"].replace("(socializado)", "Socializado"): shown(row["Cargo"]) for row in expected
    }
    assert float(total["Cargo"]) == shown(sum(row["Cargo"] for row in expected))


def test_every_table_of_every_panel_can_be_saved(on_screen, write_map):
    opened, saved = on_screen(write_map(star(), Peso_generacion=0.5)), set()
    for kind, name in (
        *((None, None), ("Tramo", "1-2"), ("Nudo", 1)),
        *(("Agente", "G"), ("Zona", "Sur"), ("Propietario", "Alta")),
    ):
        if kind:
            opened.search(name, kind)
        for table in opened.page.locator("#panel table").all():
            saved.add(label := table.get_attribute("aria-label"))
            headers, on_page = opened.headers(label)[1:], opened.table(label).values()
            for row, figures in zip(opened.saved_table(label), on_page, strict=True):
                in_file = [float(row[header]) if row[header] else None for header in headers]
                # The page writes large energies without decimals.
                assert in_file == [figure and approx(figure, rel=1e-5) for figure in figures]
    assert {"Por nudo", "Por zona", "Quién lo paga", "Conexiones", "Tramos del propietario"} <= saved


def test_a_row_says_its_side_and_its_scenario(on_screen, write_map):
    opened = on_screen(write_map(star()))
    name, content = opened.download("button[aria-label='Guardar CSV: Por zona']")
    assert name == "Por zona Tarifa de la demanda.csv"
    assert content.decode().splitlines()[:2] == [
        "\ufeffZona,Lado,Peaje,MWh,Por MWh",
        "Sur,demanda,1752000,438087.6,3.9992",
    ]
    opened.click("node", 2)
    assert opened.saved_table("Conexiones") == [
        {"Tramo": "1-2", "MW que salen": "-100", "Uso": "", "Escenario": "Base"}
    ]


def test_names_that_look_like_formulas_stay_text(on_screen, write_map):
    sheets = star()
    sheets["Tramos"] = with_column(sheets["Tramos"], "Tramo", ["=1+1", '-a,"b";=2', "@../c"])
    sheets["Nudos"] = with_column(sheets["Nudos"], "Nombre", ["+Presa", "Mina", "Capital", "Peñón"])
    opened = on_screen(write_map(sheets))
    opened.click("node", 1)
    assert [(row["Tramo"], row["Nombre"]) for row in opened.saved_table("Conexiones")] == [
        ("'=1+1", "'+Presa – Mina"),
        ('\'-a,"b";=2', "'+Presa – Capital"),
        ("'@../c", "'+Presa – Peñón"),
    ]
    opened.search("@../c", "Tramo")
    assert opened.download("#save-picture")[0] == "Tramo c - Mapa.png"
