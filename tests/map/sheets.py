"""Comparing what the panel shows with the result sheets, which `solve` calculates apart."""

from pytest import approx

from tests.map.browser import number

SIDES = {
    "generacion": ("Generación", "gen.", "Resp_Generadores"),
    "demanda": ("Demanda", "dem.", "Resp_Cargas"),
}
_ROWS_APART = {"(socializado)": "Socializado", "(tramos planificados)": "Tramos planificados"}


def shown(value, decimals=2):
    """The value, as near as the page writes it."""
    return None if value is None else approx(value, abs=0.50001 * 10.0**-decimals + 1e-7)


def with_share(amount, share):
    return [shown(amount), shown(share, 4)]


def rows(outcome, table, **where):
    return [
        row for row in outcome[table] if all(str(row[name]) == str(value) for name, value in where.items())
    ]


def check_users(opened, outcome, line, scenario):
    """The selected line against Resp_Flujos, Resp_Generadores and Resp_Cargas."""
    (flow,), facts = rows(outcome, "Resp_Flujos", Tramo=line, Escenario=scenario), opened.facts()
    assert opened.title == str(line)
    if "fuera de servicio" in opened.text():
        assert flow["Flujo"] == 0
        return
    labels = ("Flujo neto medio", "Uso horario medio") if scenario == "Anual" else ("Flujo", "Uso")
    assert number(facts[labels[0]]) == shown(abs(flow["Flujo"]))
    assert number(facts.get(labels[1], "")) == shown(flow["Uso"], 4)
    for title, _, sheet in SIDES.values():
        users = rows(outcome, sheet, Tramo=line, Escenario=scenario)
        expected = {
            str(row["NUDO"]): (row["PARTICIPACIÓN MEDIA [MW]"], row["PARTICIPACIÓN MEDIA [%]"])
            for row in users
        }
        if users:
            expected["Total"] = map(sum, zip(*expected.values(), strict=True))
        assert opened.table(f"Uso: {title}") == {node: with_share(*pair) for node, pair in expected.items()}


def check_payers(opened, outcome, line):
    """The selected line against Resp_Anualidades and Resp_Peajes_Tramos."""
    (costs,), found = rows(outcome, "Resp_Anualidades", Tramo=line), opened.table("Quién lo paga")
    assert number(opened.facts()["Cargo"]) == shown(costs["Cargo"])
    if costs["Cargo"] < 0.005:
        return
    assert sum(amount for amount, _ in found.values()) == approx(2 * costs["Cargo"], abs=0.01 * len(found))
    assert found.pop("Total") == with_share(costs["Cargo"], 1)
    assert found.pop("Socializado", [0])[0] == shown(costs["Socializado"])
    assert found == {
        f"{row['Agente']} {SIDES[row['Lado']][1]}": with_share(row["Cargo"], row["Cuota_del_tramo"])
        for row in rows(outcome, "Resp_Peajes_Tramos", Tramo=line)
    }


def check_agent(opened, outcome, agent):
    """The selected agent against Resp_Peajes and Resp_Peajes_Tramos."""
    assert opened.title == str(agent)
    for side, (title, _, _) in SIDES.items():
        bill = rows(outcome, "Resp_Peajes", Agente=agent, Lado=side, Metodo=outcome.results.tolls.chosen)
        charge, energy = (sum(row[header] for row in bill) for header in ("Cargo", "MWh"))
        if abs(charge) < 0.005:
            continue
        facts = opened.account(title)
        assert number(facts["Peaje"]) == shown(charge)
        assert number(facts["Por MWh"]) == shown(charge / energy if energy else None, 4)
        if len(bill) > 1:
            months = {row["Periodo"]: [shown(row["Cargo"])] for row in bill}
            assert opened.table(f"Peaje por mes: {title}") == months | {"Total": [shown(charge)]}
        expected = {
            _ROWS_APART.get(row["Tramo"], str(row["Tramo"])): with_share(row["Cargo"], row["Cuota_del_tramo"])
            for row in rows(outcome, "Resp_Peajes_Tramos", Agente=agent, Lado=side)
            if row["Tramo"] not in _ROWS_APART or abs(row["Cargo"]) >= 0.005
        }
        assert opened.table(f"Tramos que paga: {title}") == expected | {"Total": with_share(charge, None)}


def check_node(opened, outcome, node, scenario):
    """The selected node against Resp_Nudos and Resp_Tarifas. Its lines add up to its charge."""
    assert opened.title.split(" · ")[0] == str(node)
    (state,) = rows(outcome, "Resp_Nudos", Nudo=node, Escenario=scenario)
    assert number(opened.facts().get("Precio por MWh", "")) == shown(state["Precio"])
    for row in rows(outcome, "Resp_Tarifas", Nudo=node, Metodo=outcome.results.tolls.chosen):
        title = SIDES[row["Lado"]][0]
        facts = opened.account(title)
        assert [number(facts[label]) for label in ("Peaje", "Por MWh", "Por kW-mes", "Punta")] == [
            *(shown(row["Cargo"]), shown(row["Cargo_MWh"], 4)),
            *(shown(row["Cargo_kW_mes"], 4), shown(row["Punta_MW"])),
        ]
        lines = opened.table(f"Tramos que paga: {title}")
        paid = sum(amount for label, (amount, _) in lines.items() if label != "Total")
        assert paid == approx(row["Cargo"], abs=0.005 * (len(lines) + 1))
