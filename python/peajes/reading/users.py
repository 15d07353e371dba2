"""Units and loads, from Grupos, Cargas, Nudos and the per-scenario tables."""

from dataclasses import dataclass

import numpy as np

from peajes.arrays import Floats
from peajes.case import Loads, Units
from peajes.hosts import Source
from peajes.notices import Notices
from peajes.reading.locate import read_table
from peajes.reading.profiles import ScenarioNames, ScenarioValues, profile, read_scenario_values
from peajes.reading.table import Catalogue, InputTable
from peajes.schema.fields import Field, Kind, SheetSpec
from peajes.schema.sheets import AVAILABILITY, COSTS, DEMANDS, GENERATION, LOADS, UNITS
from peajes.text import figure, listing


@dataclass(frozen=True)
class UserReader:
    source: Source
    node_table: InputTable
    nodes: Catalogue
    scenarios: ScenarioNames
    notices: Notices

    def loads(self, factor: Floats) -> Loads:
        table = read_table(self.source, LOADS, self.notices)
        ids = table.unique_ids("Carga")
        items = {"Nudo": self.nodes, "Carga": Catalogue("la carga", LOADS.name, ids)}
        typed = self._by_scenario(DEMANDS, "Demanda", "MW", items)
        own_ids, own_agents, own_nodes, own_demand, series = self._node_users("Demanda", typed)
        series |= {len(own_ids) + load: values for load, values in typed.of("Carga").items()}
        if any((~np.isnan(values) & (factor != 1)).any() for values in series.values()):
            self.notices.note(
                typed.place,
                "las demandas de esta hoja se toman tal cual: "
                "Factor_demanda solo multiplica las de Nudos y Cargas.",
            )
        return Loads(
            ids=own_ids + ids,
            node=np.concatenate([np.array(own_nodes, dtype=np.intp), table.references("Nudo", self.nodes)]),
            agents=own_agents + _agents(table, ids),
            demand=profile(np.concatenate([own_demand, table.numbers("Demanda")]), factor, series),
            own_count=len(own_ids),
        )

    def units(self, flows_given: bool) -> Units:
        table = read_table(self.source, UNITS, self.notices, ("CVa", "GMAX") if flows_given else ())
        ids = table.unique_ids("Grupo")
        if not ids and not flows_given:
            table.error(
                None,
                "",
                "no hay grupos de generación. "
                "Escríbalos en la hoja Grupos, o dé los flujos en la hoja Flujos.",
            )
        by_unit = {"Grupo": Catalogue("el grupo", UNITS.name, ids)}
        available = self._by_scenario(AVAILABILITY, "GMAX", "MW", by_unit)
        costs = self._by_scenario(COSTS, "CVa", "$/MWh", by_unit)
        metered = self._by_scenario(GENERATION, "Generacion", "MW", by_unit | {"Nudo": self.nodes})
        running = np.array(table.values("En_servicio"), dtype=bool)
        minimum, maximum = table.numbers("GMIN"), table.numbers("GMAX")
        self._check_limits(table, minimum, maximum, available)

        own_ids, own_agents, own_nodes, own_output, own_series = self._node_users("Generacion", metered)
        unused_nodal_output = bool(own_ids) and not flows_given
        if unused_nodal_output:
            own_ids, own_agents, own_nodes, own_output, own_series = (), (), [], own_output[:0], {}
        stopped = [
            ids[unit]
            for unit, output in metered.of("Grupo").items()
            if not running[unit] and np.nansum(np.abs(output))
        ]
        if stopped and flows_given:
            self.notices.error(
                metered.place,
                f"hay grupos fuera de servicio con generación: {listing(stopped)}. "
                "Corrija En_servicio o estos valores.",
            )

        def padded(values: Floats, off: float | Floats = 0.0) -> Floats:
            return np.concatenate([np.where(running, values, off), np.full(len(own_ids), np.nan)])

        ones = np.ones(self.scenarios.count)
        cost, firm = table.numbers("CVa"), table.numbers("Potencia_firme")
        return Units(
            ids=ids + own_ids,
            node=np.concatenate([table.references("Nudo", self.nodes), np.array(own_nodes, dtype=np.intp)]),
            agents=_agents(table, ids) + own_agents,
            cost=profile(padded(cost, off=cost), ones, costs.of("Grupo")),
            maximum=profile(
                padded(maximum),
                ones,
                {unit: values for unit, values in available.of("Grupo").items() if running[unit]},
            ),
            minimum=padded(minimum),
            firm=padded(np.where(np.isnan(firm), np.maximum(maximum, 0), firm)),
            metered=profile(
                np.concatenate([np.zeros(len(ids)), own_output]),
                ones,
                metered.of("Grupo") | {len(ids) + unit: values for unit, values in own_series.items()},
            ),
            unused_nodal_output=unused_nodal_output,
            origin=table.origin,
        )

    def _by_scenario(
        self, spec: SheetSpec, name: str, unit: str, items: dict[str, Catalogue]
    ) -> ScenarioValues:
        value = Field(name, Kind.NUMBER, "", unit=unit, minimum=0 if spec is AVAILABILITY else None)
        return read_scenario_values(self.source, spec, value, items, self.scenarios, self.notices)

    def _node_users(
        self, column: str, typed: ScenarioValues
    ) -> tuple[tuple[str, ...], tuple[str, ...], list[int], Floats, dict[int, Floats]]:
        """Names, agents, nodes, base MW and series of the nodes that are users in their own right."""
        base, series = self.node_table.numbers(column), typed.of("Nudo")
        nodes = sorted({*np.flatnonzero(base).tolist(), *series})
        ids = self.node_table.texts("Nudo")
        agents = _agents(self.node_table, ids)
        by_user = {user: series[node] for user, node in enumerate(nodes) if node in series}
        return (
            tuple(ids[node] for node in nodes),
            tuple(agents[node] for node in nodes),
            nodes,
            base[nodes],
            by_user,
        )

    def _check_limits(
        self, table: InputTable, minimum: Floats, maximum: Floats, available: ScenarioValues
    ) -> None:
        for unit in np.flatnonzero(minimum > maximum).tolist():
            table.error(
                unit,
                "GMIN" if minimum[unit] else "GMAX",
                f"GMIN ({figure(minimum[unit])}) es mayor que GMAX ({figure(maximum[unit])}). "
                "Corrija uno de los dos.",
            )
        ids = table.texts("Grupo")
        if derated := [
            ids[unit] for unit, values in available.of("Grupo").items() if (values < minimum[unit]).any()
        ]:
            self.notices.warn(
                available.place,
                f"la disponibilidad queda por debajo de GMIN en {listing(derated)}. "
                "En esos escenarios, el mínimo baja hasta lo disponible.",
            )


def _agents(table: InputTable, ids: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(agent or name for agent, name in zip(table.grouping("Agente"), ids, strict=True))
