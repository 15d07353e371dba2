"""An InfraFair case as a workbook with given flows."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from peajes.importers.findings import Findings, Named
from peajes.importers.formats.infrafair import schema
from peajes.importers.formats.infrafair.control import USUAL_NAME, Control, find_control, read_control
from peajes.importers.to_sheets.system_sheets import as_grid
from peajes.model.notices import Place
from peajes.model.text import figure, fold, typed_identifier
from peajes.model.typical_year import HOURS_A_YEAR
from peajes.workbook.cells.grid import MAX_ROWS, Cell, Grid
from peajes.workbook.cells.sources import Source
from peajes.workbook.reading.tables.input_table import Catalogue, InputTable
from peajes.workbook.reading.tables.locate import read_table
from peajes.workbook.template.content import Content

Record = dict[str, Cell]
_COST_UNIT = 1000  # InfraFair's costs are in thousands


def infrafair_content(book: Source, path: Path, findings: Findings) -> Content:
    control = _control(book, path, findings)
    snapshots = [f"sn{number}" for number in range(1, len(control.hours) + 1)]
    network = read_table(book, schema.network_spec(snapshots), findings)
    flows = read_table(book, schema.flows_spec(snapshots), findings)
    assets = read_table(book, schema.ASSETS_SPEC, findings)
    for table in (network, flows, assets):
        if not len(table):
            table.error(None, "", "la hoja no tiene filas. Complétela.")
    if len(flows) * len(snapshots) >= MAX_ROWS:
        flows.error(
            None, "", "los flujos de todas las instantáneas no caben en una hoja. Use menos instantáneas."
        )
    findings.raise_errors()
    for _, header, place in flows.other_headers():
        if header:
            findings.note_of(Named(str(header), place), "columnas de Flows que no se importan")

    nodes = network.unique_ids("Node")
    keys, asset_rows = _match(flows, assets)
    ends = _ends(flows, keys, Catalogue("el nudo", network.origin.sheet, nodes))
    attributes = _attributes(assets, book, control, findings)
    sheets = _node_sheets(network, book, snapshots)
    sheets["Escenarios"] = [["Escenario", "Horas"], *zip(snapshots, control.hours, strict=True)]
    sheets["Tramos"] = as_grid(line | attributes[row] for line, row in zip(ends, asset_rows, strict=True))
    sheets["Flujos"] = as_grid(
        {"Escenario": snapshot, **line, "Flujo": flow, "Perdidas": loss}
        for snapshot in snapshots
        for line, flow, loss in zip(
            ends, flows.values(f"Flow {snapshot}"), flows.values(f"Losses {snapshot}"), strict=True
        )
    )
    findings.note(
        Place(),
        f"nudos importados: {len(nodes)}; tramos: {len(keys)}; escenarios: {len(snapshots)}. "
        "Cada país es una "
        "Zona, y Ponderacion queda en «energia», que es como InfraFair combina sus instantáneas. "
        "Las columnas "
        "«InfraFair_…» son solo informativas.",
    )
    return Content(sheets, control.parameters | {"Ponderacion": "energia"})


def _control(book: Source, path: Path, findings: Findings) -> Control:
    present = schema.snapshots_in(book)
    if control_path := find_control(path):
        control = read_control(control_path, findings)
        if present > len(control.hours):
            findings.warn(
                Place(schema.FLOWS),
                f"hay {present} instantáneas, pero el archivo de control pide {len(control.hours)}; "
                "las demás se omiten.",
            )
        return control
    findings.warn(
        Place(path.name),
        f"no hay un «{USUAL_NAME}» en su carpeta. "
        "Las instantáneas se reparten el año por igual y no se aplica "
        "ningún umbral de tensión; revise Escenarios, Neteo y Peso_generacion.",
    )
    return Control([HOURS_A_YEAR / max(present, 1)] * max(present, 1))


def _match(flows: InputTable, assets: InputTable) -> tuple[list[tuple[str, str]], list[int]]:
    """Each flow's line and ID, and its row among the assets."""
    both = flows.has("ID") and assets.has("ID")

    def keyed(table: InputTable) -> list[tuple[str, str]]:
        """An ID that only one sheet has cannot match rows, so parallels then go in order."""
        seen: Counter[str] = Counter()
        keys = []
        for line, given in zip(table.texts("Line"), table.texts("ID"), strict=True):
            line = re.sub(r"\s", "", line)
            seen[line] += 1
            keys.append(
                (line, given if both else str(seen[line] if flows.has("ID") or assets.has("ID") else ""))
            )
        table.refuse_repeats([_name(*key) for key in keys], "Line")
        return keys

    flow_keys, asset_keys = keyed(flows), keyed(assets)
    flows.notices.raise_errors()
    for table, keys, other, known in (
        (flows, flow_keys, assets, set(asset_keys)),
        (assets, asset_keys, flows, set(flow_keys)),
    ):
        for row, key in enumerate(keys):
            if key not in known:
                table.error(
                    row, "Line", f"«{_name(*key)}» no está en {other.origin.sheet}. Añádalo allí o bórrelo."
                )
    flows.notices.raise_errors()
    asset_row = {key: row for row, key in enumerate(asset_keys)}
    rows = [asset_row[key] for key in flow_keys]
    asset_ids = assets.texts("ID")
    ids = flows.texts("ID") if flows.has("ID") else [asset_ids[row] for row in rows]
    named = [(line, given) for (line, _), given in zip(flow_keys, ids, strict=True)]
    flows.refuse_repeats([_name(*key) for key in named], "Line")
    return named, rows


def _name(line: str, circuit: str) -> str:
    return f"{line}-{circuit}" if circuit else line


def _ends(flows: InputTable, keys: list[tuple[str, str]], nodes: Catalogue) -> list[Record]:
    lines: list[Record] = []
    for row, (line, circuit) in enumerate(keys):
        ends = line.split("-")
        if len(ends) != 2 or not all(ends) or ends[0] == ends[1]:
            flows.error(
                row,
                "Line",
                f"«{line}» no nombra dos nudos distintos. Escríbalo como «1-2», en formato de texto.",
            )
            continue
        for end in ends:
            nodes.find(end, flows.place(row, "Line"), flows.notices)
        lines.append(
            {"Tramo": _name(line, circuit), "i": typed_identifier(ends[0]), "j": typed_identifier(ends[1])}
        )
    flows.notices.raise_errors()
    return lines


def _node_sheets(network: InputTable, book: Source, snapshots: list[str]) -> dict[str, Grid]:
    nodes = [typed_identifier(node) for node in network.texts("Node")]
    columns: dict[str, Sequence[Cell]] = {"Nudo": nodes}
    sheets: dict[str, Grid] = {}
    for side, column, sheet in (
        ("Demand", "Demanda", "Demandas"),
        ("Generation", "Generacion", "Generaciones"),
    ):
        powers = [network.values(f"{side} {snapshot}") for snapshot in snapshots]
        if len(snapshots) == 1:
            columns[column] = powers[0]
        else:
            sheets[sheet] = [
                ["Nudo", *snapshots],
                *(row for row in zip(nodes, *powers, strict=True) if any(row[1:])),
            ]
        if any(power < 0 for values in powers for power in values):
            network.notices.note(
                network.place(None, f"{side} sn1"),
                "hay valores negativos. Una demanda negativa cuenta aquí como generación, y al revés.",
            )
    columns |= {"Zona": network.texts("Country"), **schema.other_columns(network, book)}
    return sheets | {"Nudos": as_grid(_records(columns))}


def _attributes(assets: InputTable, book: Source, control: Control, findings: Findings) -> list[Record]:
    costs = [None if cost is None else cost * _COST_UNIT for cost in assets.values("Cost")]
    voltages, states = assets.values("Voltage"), assets.texts("Exist/Planned")
    capacities, regional = assets.values("Capacity"), assets.values("Regional Assets")
    owners = [
        " / ".join(dict.fromkeys(filter(None, pair)))
        for pair in zip(assets.texts("SO Owner 1"), assets.texts("SO Owner 2"), strict=True)
    ]
    for row, (line, circuit) in enumerate(zip(assets.texts("Line"), assets.texts("ID"), strict=True)):
        item = Named(_name(line, circuit), assets.place(row, "Line"))
        if costs[row] and voltages[row] is not None and voltages[row] < control.voltage_threshold:
            costs[row] = 0.0
            findings.warn_of(
                item, f"tramos de menos de {figure(control.voltage_threshold)} kV, cuya Anualidad queda en 0"
            )
        if costs[row] and control.regional_only and regional[row] == 0:
            costs[row] = 0.0
            findings.warn_of(item, "tramos no regionales, cuya Anualidad queda en 0")
        if costs[row] and "Coste_asignado" in control.parameters and not capacities[row]:
            assets.error(
                row, "Capacity", "falta Capacity, que necesita la opción de reparto elegida. Escríbala."
            )
        if fold(states[row]) == "planned":
            findings.note_of(
                item, "tramos «Planned», que quedan como existentes porque en InfraFair llevan flujo"
            )
        if " / " in owners[row]:
            findings.warn_of(
                item, "tramos con dos propietarios, que figuran como uno conjunto, sin sus porcentajes"
            )
    if any(costs):
        findings.warn(
            assets.place(None, "Cost"),
            "InfraFair da el coste en miles y lo reparte entero, así que Anualidad = Cost × 1000. Si es la "
            "inversión y no el coste de un año, pase esos valores de Anualidad a VNR.",
        )
    columns: dict[str, Sequence[Cell]] = {
        "Tipo_tramo": [control.kinds.get(code) for code in assets.texts("Type")],
        "X": assets.values("React"),
        "FMAX": [capacity or None for capacity in capacities],
        "Anualidad": costs,
        "km": assets.values("Length"),
        "Propietario": owners,
        "InfraFair_Type": list(map(typed_identifier, assets.texts("Type"))),
        "InfraFair_Cost": assets.values("Cost"),
        "InfraFair_Voltage": voltages,
        "InfraFair_Exist/Planned": states,
        "InfraFair_Regional": regional,
    }
    return _records(columns | schema.other_columns(assets, book))


def _records(columns: Mapping[str, Sequence[Cell]]) -> list[Record]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
