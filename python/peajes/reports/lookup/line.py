"""What Consulta says of a line: its flow, who pays it and who uses it."""

from peajes.reports.lookup.cells import Found, Panel, Source, difference, quotient, total
from peajes.reports.lookup.choice import Choice
from peajes.reports.lookup.dearest import list_dearest
from peajes.reports.lookup.profiles import MOST_USERS, USERS
from peajes.results.tables import Format

NO_DETAIL = "No se calcula con Detalle = ninguno."
_FLOWS = {
    "Flujo_medio": ("Medio, positivo de i a j [MW]", Format.POWER),
    "Flujo_absoluto": ("Medio, en cualquier sentido [MW]", Format.POWER),
    "Maximo_ij": ("Máximo de i a j [MW]", Format.POWER),
    "Maximo_ji": ("Máximo de j a i [MW]", Format.POWER),
    "FMAX": ("Límite, FMAX [MW]", Format.POWER),
    "Uso_maximo": ("Uso máximo", Format.SHARE),
}
_COSTS = {"Adeudado": "Adeudado", "Ingreso_descontado": "Menos el ingreso tarifario"}
_IDLE = "Ninguna"
_USERS = dict(zip(USERS, ("Qué generación lo usa", "Qué demanda lo usa"), strict=True))


def show_flow(panel: Panel, profiles: Source, line: Choice) -> None:
    panel.section("Su flujo")
    start, end = profiles.at("i", line.row), profiles.at("j", line.row)
    ends = Found(
        f'IF({line.row.formula}=0,"","Nudo i: "&{start.formula}&". Nudo j: "&{end.formula})',
        f"Nudo i: {start.value}. Nudo j: {end.value}",
    )
    panel.line(ends)
    if "Nota" in profiles.table.headers:
        note = profiles.at("Nota", line.row)
        panel.line(note._replace(formula=f'IF({line.row.formula}=0,"",{note.formula})'))
    for header, (title, format) in _FLOWS.items():
        panel.put(0, title, span=2)
        panel.show(2, profiles.at(header, line.row), format, line.row)
        panel.row += 1


def show_payers(panel: Panel, costs: Source, statement: Source | str, line: Choice) -> None:
    """A text says why there is no statement."""
    panel.section("Su cargo")
    this = costs.equal("Tramo", line.name)
    for header, title in _COSTS.items():
        panel.put(0, title, span=2)
        panel.show(2, costs.sum(header, this), Format.MONEY, line.row)
        panel.row += 1
    panel.start_total("Pagan los agentes")
    charge = panel.show(2, costs.sum("Cargo", this), Format.MONEY, line.row, is_total=True)
    panel.row += 1
    if isinstance(statement, str):
        panel.section("Quién lo paga")
        panel.line(statement)
        return
    panel.section("Quién lo paga", "Agente", "Lado", "Cargo", "Parte", texts=2)
    its_rows = statement.equal("Tramo", line.name)
    assigned = panel.work(statement.sum("Cargo", its_rows))
    panel.put(0, "Entre todos: socializado o planificado", span=2)
    shared = panel.show(2, _without_noise(difference(charge, assigned)), Format.MONEY, line.row)
    panel.show(3, quotient(shared, charge), Format.SHARE, line.row)
    panel.row += 1
    list_dearest(panel, statement, its_rows, "Agente", assigned, charge)


def show_users(panel: Panel, profiles: Source, line: Choice) -> None:
    if f"{next(iter(USERS))}_MW" not in profiles.table.headers:
        panel.section("Quién lo usa")
        panel.line(NO_DETAIL)
        return
    for word, title in _USERS.items():
        panel.section(title, "Nudo", "", "MW medios", "Parte", texts=2)
        carried = profiles.at(f"{word}_MW", line.row)
        whole = panel.work(Found(f"IF({line.row.formula}=0,0,{carried.formula})", carried.value))
        listed = []
        for place in range(1, MOST_USERS + 1):
            node = profiles.at(f"{word}_{place}", line.row)
            if place == 1:
                node = Found(
                    f'IF({whole.formula}=0,"{_IDLE}",{node.formula})', node.value if whole.value else _IDLE
                )
            panel.show(0, node, Format.GENERAL, line.row)
            listed.append(panel.show(2, profiles.at(f"{word}_{place}_MW", line.row), Format.POWER, line.row))
            is_listed = Found(f"N({listed[-1].formula})", listed[-1].value)
            panel.show(3, quotient(listed[-1], whole), Format.SHARE, is_listed)
            panel.row += 1
        rest = panel.work(_without_noise(difference(whole, total(listed))))
        panel.show(0, Found('"Los demás"', "Los demás"), Format.GENERAL, rest)
        panel.show(2, rest, Format.POWER, rest)
        panel.show(3, quotient(rest, whole), Format.SHARE, rest)
        panel.row += 1


def _without_noise(found: Found) -> Found:
    return Found(f"ROUND({found.formula},4)", round(found.value, 4))
