"""Synthetic cases whose bills release 0.2.0 got wrong. Each call gives fresh sheets."""

from datetime import datetime, timedelta

from tests.support.cases import with_column
from tests.support.random_grids import lossy_grid, shuffled

MILLION = 1e6
_LINES = ["Tramo", "i", "j", "X", "FMAX", "Anualidad", "Propietario"]


def case(lines, units, loads, line_columns=(), **parameters):
    """Lines are (name, i, j, FMAX, …more): T's, of a million. Units are (name, node, cost, GMAX)."""
    nodes = sorted({node for line in lines for node in line[1:3]})
    return {
        "Nudos": [["Nudo"], *([node] for node in nodes)],
        "Grupos": [["Grupo", "Nudo", "CVa", "GMAX"], *map(list, units)],
        "Cargas": [["Carga", "Nudo", "Demanda"], *map(list, loads)],
        "Tramos": [
            [*_LINES, *line_columns],
            *([name, i, j, 0.1, limit, MILLION, "T", *more] for name, i, j, limit, *more in lines),
        ],
        "Parametros": [["Parametro", "Valor"], *map(list, ({"Comparar": "ninguno"} | parameters).items())],
    }


def ring(more_lines=(), more_units=(), more_loads=(), line_columns=(), first_limit=200, **parameters):
    """A (10) at 1 and B (30) at 2 serve D's 150 MW at 3."""
    return case(
        [("a", 1, 2, first_limit), ("b", 1, 3, 200), ("c", 2, 3, 200), *more_lines],
        [("A", 1, 10, 200), ("B", 2, 30, 200), *more_units],
        [("D", 3, 150), *more_loads],
        line_columns,
        **parameters,
    )


def capped_losses():
    """Both prices are over the cap, so the losses are bought at it and earn nothing."""
    lines, units = [("a", 1, 2, 200, 0.02)], [("A", 1, 200, 200)]
    return case(lines, units, [("D", 2, 100)], ["R"], Con_perdidas="si", Precio_maximo=150)


def payer_against_the_price():
    """Prices are 10, 30 and 20. Line c takes 65 MW from 30 to 20, and the whole grid earns 600 an hour."""
    sheets = ring(first_limit=20)
    sheets["Tramos"] = with_column(sheets["Tramos"], "Pagador", [None, None, "B"])
    return sheets


def tiny_load():
    return ring([("s", 3, 4, 400)], more_loads=[("aux", 4, 0.001)])


def line_paid_by_its_income():
    """Line n is full, with a price difference of 1, and so earns its 876,000."""
    sheets = case(
        [("n", 1, 2, 100), ("s", 1, 3, 101)],
        [("A", 1, 10, 500), ("B", 2, 11, 50)],
        [("N", 2, 110), ("S", 3, 100)],
        Reparto_ingreso="tramo",
        Metodo="mw_km",
        Comparar="icrp, shapley, nucleolo",
    )
    for line in sheets["Tramos"][1:]:
        line[5] = 876_000
    return sheets


def open_line(*rows):
    """B, at 4, also feeds the losses of what hangs from it. Rows are (name, i, j, flow, losses)."""
    flows = [("a", 1, 2, 90, 0), ("b", 4, 2, 10, 0), *(rows or [("open", 4, 3, 0.001, 0.001)])]
    lines, units = [(*row[:3], None) for row in flows], [("A", 1, 0, 200), ("B", 4, 0, 200)]
    return case(lines, units, [("D", 2, 100)], Peso_generacion=1) | {
        "Flujos": [["Tramo", "i", "j", "Flujo", "Perdidas"], *map(list, flows)],
        "Generaciones": [["Grupo", "Base"], ["A", 90], ["B", 10 + sum(row[4] for row in flows)]],
    }


def pump_at_night():
    """D takes 100 MW by day and 80 at night, when P pumps 50."""
    units = [("A", 1, 10, 300), ("P", 2, 0, 0)]
    return case([("a", 1, 2, 500)], units, [("D", 2, 0)], Metodo="sello_correos", Despacho="medido") | {
        "Escenarios": [["Escenario", "Horas"], ["día", 4380], ["noche", 4380]],
        "Demandas": [["Carga", "día", "noche"], ["D", 100, 80]],
        "Generaciones": [["Grupo", "día", "noche"], ["A", 100, 130], ["P", 0, -50]],
    }


def substation_before_its_line(since=None):
    """N, its line and a substation of 1,200,000 at its node. The first two come in July."""
    sheets = ring([("new", 4, 3, 100, "Jul", "N")], [("N", 4, 1, 50)], (), ["En_servicio_desde", "Pagador"])
    sheets["Grupos"] = with_column(sheets["Grupos"], "En_servicio_desde", [None, None, "Jul"])
    headers = ["Subestacion", "Anualidad", "Propietario", "Nudo", "En_servicio_desde"]
    return sheets | {"Subestaciones": [headers, ["S", 1.2e6, "SS", 4, since]]}


def line_from_july(penalty=100_000, **parameters):
    """U's line joins T's in July."""
    lines, columns = (
        [("a", 1, 2, 200), ("b", 1, 2, 200, "Jul", penalty)],
        ["En_servicio_desde", "Penalizacion"],
    )
    sheets = case(lines, [("A", 1, 200, 200)], [("D", 2, 100)], columns, **parameters)
    sheets["Tramos"][2][6] = "U"
    return sheets


def august_alone():
    august = {"Escenarios": [["Fecha", "Horas"], [datetime(2025, 8, 1), 744]]}
    return line_from_july(None, Remuneracion_anual=1.2e6) | august


def scenario_of_no_hours():
    """In it, A is off and B sends 200 MW to node 1."""
    return ring(more_loads=[("D1", 1, 50)], Metodo="icrp") | {
        "Escenarios": [["Escenario", "Horas"], ["p", 8760], ["z", 0]],
        "Demandas": [["Carga", "z"], ["D", 0], ["D1", 200]],
        "Disponibilidad": [["Grupo", "z"], ["A", 0]],
    }


def zone_named_as_a_load():
    return ring([("tie", 3, 4, 200)], more_loads=[("E", 4, 10)]) | {
        "Nudos": [["Nudo", "Zona"], [1, "H"], [2, "H"], [3, "H"], [4, "D"]],
        "Zonas": [["Zona", "Externa"], ["D", "si"]],
    }


def zone_in_two_pieces(order=(1, 2, 3, 4, 5)):
    """Zone B is node 2, which is its reference, and the chain 3-4-5. Only zone A's node 1 joins them."""
    sheets = case(
        [("t2", 1, 2, 200), ("t3", 1, 3, 200), ("c", 3, 4, 200), ("d", 4, 5, 100)],
        [("A", 1, 10, 500)],
        [("L2", 2, 50), ("L4", 4, 20), ("L5", 5, 30)],
        Metodo="icrp",
        Nudo_referencia=1,
    )
    return sheets | {
        "Nudos": [["Nudo", "Zona"], *([node, "A" if node == 1 else "B"] for node in order)],
        "Zonas": [["Zona", "Nudo_referencia"], ["A", 1], ["B", 2]],
        "Transacciones": [["Transaccion", "Desde", "Hasta", "MW", "Interconexiones"], ["t", 1, 5, 10, "t3"]],
    }


def two_islands(order=(1, 2, 3, 4)):
    lines, units = [("a", 1, 2, 200), ("b", 3, 4, 200)], [("A", 1, 10, 200), ("B", 3, 10, 200)]
    sheets = case(lines, units, [("D", 2, 100), ("E", 4, 50)], Metodo="areas_influencia", Nudo_referencia=1)
    return sheets | {"Nudos": [["Nudo"], *([node] for node in order)]}


def load_from_july(**parameters):
    """D and E take 100 MW each from one line, and E comes in July."""
    sheets = case([("a", 1, 2, 500)], [("A", 1, 10, 500)], [("D", 2, 100), ("E", 2, 100)], **parameters)
    sheets["Cargas"] = with_column(sheets["Cargas"], "En_servicio_desde", [None, "Jul"])
    return sheets


def financed_line(financed="si", payer="D", **parameters):
    """Its VNR is 10,000,000, and O&M is 2 %."""
    lines, columns = [("a", 1, 2, 100, 1e7, payer, financed)], ["VNR", "Pagador", "Financiado"]
    sheets = case(lines, [("A", 1, 10, 200)], [("D", 2, 100)], columns, OyM=0.02, **parameters)
    sheets["Tramos"][1][5] = None
    return sheets


def month_that_looks_like_a_total():
    """February's second row is the sum of those above it."""
    rows = [["Ene", 100, "a"], ["Feb", 200, "a"], ["Feb", 300, None]]
    return case([("a", 1, 2, 500)], [("A", 1, 10, 500)], [("D", 2, 100)]) | {
        "Escenarios": [["Escenario", "Ene", "Feb"], ["E", 744, 672]],
        "Ingresos_tarifarios": [["Periodo", "Ingreso", "Tramo"], *rows],
    }


def dated_hours(stamps, demands=(10, 30), **parameters):
    """A feeds B and C, through lines of 12,000 and 24,000 a year. A month owes 3,000."""
    return {
        "Nudos": [["Nudo", "Demanda"], ["A", 0], ["B", 50], ["C", 50]],
        "Grupos": [["Grupo", "Nudo", "CVa", "GMAX"], ["G", "A", 10, 1000]],
        "Tramos": [["i", "j", "X", "Anualidad"], ["A", "B", 0.1, 12_000], ["A", "C", 0.1, 24_000]],
        "Escenarios": [["Fecha"], *([stamp] for stamp in stamps)],
        "Demandas": [["Fecha", "B", "C"], *([stamp, *demands] for stamp in stamps)],
        "Generaciones": [["Fecha", "G"], *([stamp, sum(demands)] for stamp in stamps)],
        "Parametros": [
            ["Parametro", "Valor"],
            *map(list, ({"Despacho": "medido", "Detalle": "ninguno"} | parameters).items()),
        ],
    }


def quarter_hours(days=7):
    return dated_hours([datetime(2025, 1, 1) + timedelta(minutes=15 * step) for step in range(96 * days)])


def hour_ending():
    return dated_hours([datetime(2025, 1, 1) + timedelta(hours=hour) for hour in range(1, 745)])


def august_of_a_year_from_april():
    sheets = august_alone()
    return sheets | {"Parametros": [*sheets["Parametros"], ["Mes_inicial", 4]]}


def link_beside_a_line():
    """Fault 77: free water reaches 100 MW by a line and a DC link that lose alike."""
    lines = [("ac", 1, 2, 200, 0.02, "linea"), ("dc", 1, 2, 200, 0.02, "dc")]
    return case(lines, [("H", 1, 0, 300)], [("D", 2, 100)], ["R", "Tipo_tramo"], Con_perdidas="si")


def line_that_was_full():
    """The line is full in Punta. In Valle it is not, B is out, and the next units in merit are at 1."""
    idle = [(f"R{number}", 1, 11 + number, 5) for number in range(6)]
    units, loads = [("A", 1, 10, 500), ("B", 2, 30, 100), *idle], [("C", 1, 0), ("D", 2, 100)]
    return case([("a", 1, 2, 50, 0.02)], units, loads, ["R"], Con_perdidas="si") | {
        "Escenarios": [["Escenario", "Horas"], ["Punta", 100], ["Valle", 100]],
        "Demandas": [["Carga", "Punta", "Valle"], ["C", 0, 300], ["D", 100, 20]],
        "Disponibilidad": [["Grupo", "Punta", "Valle"], ["B", 100, 0]],
    }


def two_local_optima():
    """A random grid with negative costs, in an order of rows that led to the dearer of two optima."""
    sheets = shuffled(lossy_grid(298, nodes=24, scenarios=6, costs=(-30, 40)), 299)
    sheets["Escenarios"] = [row for row in sheets["Escenarios"] if row[0] in ("Escenario", "E2")]
    return sheets | {"Parametros": [["Parametro", "Valor"], ["Con_perdidas", "si"], ["CENS", 500]]}


def lossy_link_at_given_flows(ends=(1, 2), flow=100):
    """Fault 82: link k takes 100 MW at 45 and delivers 90 at 50, so it earns nothing."""
    lines = [("k", 1, 2, 200, "dc"), ("a", 1, 3, 200, "linea")]
    sheets = case(
        lines, [("G", 1, 45, 500)], [("B", 2, 90), ("C", 3, 90)], ["Tipo_tramo"], Reparto_ingreso="tramo"
    )
    return sheets | {
        "Flujos": [["Tramo", "i", "j", "Flujo", "Perdidas"], ["k", *ends, flow, 10], ["a", 1, 3, 90, 0]],
        "Generaciones": [["Grupo", "Base"], ["G", 190]],
        "Precios_nudo": [["Nudo", "Base"], [1, 45], [2, 50], [3, 45]],
    }
