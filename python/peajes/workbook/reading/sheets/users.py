"""Units and loads, from Grupos, Cargas, Nudos and the per-scenario tables."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from peajes.model.agents import Holder, agent_names
from peajes.model.arrays import Floats, Mask
from peajes.model.notices import Notices, Place, Subject
from peajes.model.parts import Loads, Units
from peajes.model.profile import Profile
from peajes.model.text import figure, listing, named
from peajes.workbook.reading.inputs import Inputs
from peajes.workbook.reading.sheets.profiles import (
    ScenarioValues,
    profile,
    read_scenario_values,
)
from peajes.workbook.reading.sheets.scenario_names import ScenarioAxis
from peajes.workbook.reading.sheets.segments import read_unit_values
from peajes.workbook.reading.tables.input_table import Catalogue, InputTable
from peajes.workbook.schema.sheets import AVAILABILITY, COSTS, DEMANDS, GENERATION, LOADS, SCENARIOS, UNITS


@dataclass(frozen=True)
class UserReader:
    inputs: Inputs
    node_table: InputTable
    nodes: Catalogue
    scenarios: ScenarioAxis

    def loads(self, table: InputTable, factor: Floats, elasticity: Floats) -> Loads:
        """Their agents are as typed; `with_agents` names those left blank."""
        ids = table.unique_ids("Carga")
        items = {"Nudo": self.nodes, "Carga": Catalogue("la carga", LOADS.name, ids)}
        typed = read_scenario_values(self.inputs, DEMANDS, items, self.scenarios)
        own_ids, own_agents, own_nodes, own_demand, series = self._node_users("Demanda", typed)
        series |= {len(own_ids) + load: values for load, values in typed.of("Carga").items()}
        demand = profile(np.concatenate([own_demand, table.numbers("Demanda")]), factor, series)
        self._report_idle_factor(demand, typed.place)
        return Loads(
            ids=own_ids + ids,
            node=np.concatenate([np.array(own_nodes, dtype=np.intp), table.references("Nudo", self.nodes)]),
            agents=own_agents + table.grouping("Agente"),
            demand=demand,
            presence=Profile.constant(np.ones(len(own_ids + ids)), self.scenarios.count),
            existence=np.ones((len(own_ids + ids), self.scenarios.period_count)),
            own_count=len(own_ids),
            elasticity=np.concatenate([np.full(len(own_ids), np.nan), elasticity]),
            exchange_count=0,
            **table.attributes(Loads, before=len(own_ids)),
        )

    def _report_idle_factor(self, demand: Profile, place: Place) -> None:
        is_scaled, is_typed = demand.factor != 1, ~np.isnan(demand.overrides)
        typed_bases = is_typed @ (demand.base[demand.overridden] != 0).astype(np.intp)
        is_idle = is_scaled & is_typed.any(axis=1) & (typed_bases == np.count_nonzero(demand.base))
        if names := [self.scenarios.ids[scenario] for scenario in np.flatnonzero(is_idle)]:
            self.inputs.notices.warn(
                Subject(SCENARIOS.name, names[0], "Factor_demanda"),
                f"Factor_demanda no tiene efecto en {named('el escenario', 'los escenarios', names, 6)}: "
                "todas sus demandas están en la hoja Demandas, y se toman tal cual. Cámbielas allí.",
            )
        elif is_typed[is_scaled].any():
            self.inputs.notices.note(
                place,
                "las demandas de esta hoja se toman tal cual: "
                "Factor_demanda solo multiplica las de Nudos y Cargas.",
            )

    def units(self, table: InputTable, is_dispatched: bool) -> Units:
        ids = table.unique_ids("Grupo")
        self.inputs.name_rows(UNITS.name, table.origin, ids)
        if not ids and is_dispatched:
            table.error(
                None,
                "",
                "no hay grupos de generación. "
                "Escríbalos en la hoja Grupos, o dé los flujos en la hoja Flujos.",
            )
        by_unit = {"Grupo": Catalogue("el grupo", UNITS.name, ids)}
        available, costs, metered = (
            read_unit_values(self.inputs, spec, table, by_unit | others, self.scenarios)
            for spec, others in ((AVAILABILITY, {}), (COSTS, {}), (GENERATION, {"Nudo": self.nodes}))
        )
        for offers in (available, costs):
            if offers.series and not is_dispatched:
                self.inputs.notices.note(
                    offers.place, "con flujos dados o medidas no hay despacho, y esta hoja no tiene efecto."
                )
        running = np.array(table.values("En_servicio"), dtype=bool)
        minimum, maximum = table.numbers("GMIN"), table.numbers("GMAX")
        self._check_limits(table, minimum, maximum, available)
        self._check_availability(table, maximum, running, available)

        own_ids, own_agents, own_nodes, own_output, own_series = self._node_users("Generacion", metered)
        unused_nodal_output = bool(own_ids) and is_dispatched
        if unused_nodal_output:
            own_ids, own_agents, own_nodes, own_output, own_series = (), (), [], own_output[:0], {}
        stopped = [
            ids[unit]
            for unit, output in metered.of("Grupo").items()
            if not running[unit] and np.nansum(np.abs(output))
        ]
        if stopped and not is_dispatched:
            self.inputs.notices.error(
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
            agents=table.grouping("Agente") + own_agents,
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
            presence=Profile.constant(np.ones(len(ids + own_ids)), self.scenarios.count),
            existence=np.ones((len(ids + own_ids), self.scenarios.period_count)),
            own_count=len(own_ids),
            **table.attributes(Units, after=len(own_ids)),
        )

    def _node_users(
        self, column: str, typed: ScenarioValues
    ) -> tuple[tuple[str, ...], tuple[str, ...], list[int], Floats, dict[int, Floats]]:
        """Names, agents, nodes, base MW and series of the nodes that are users in their own right."""
        base, series = self.node_table.numbers(column), typed.of("Nudo")
        nodes = sorted({*np.flatnonzero(base).tolist(), *series})
        ids = self.node_table.texts("Nudo")
        agents = self.node_table.grouping("Agente")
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
            self.inputs.notices.warn(
                available.place,
                f"la disponibilidad queda por debajo de GMIN en {listing(derated)}. "
                "En esos escenarios, el mínimo baja hasta lo disponible.",
            )

    def _check_availability(
        self, table: InputTable, maximum: Floats, running: Mask, available: ScenarioValues
    ) -> None:
        ids, typed = table.texts("Grupo"), available.of("Grupo")
        if stopped := [
            ids[unit] for unit, values in typed.items() if not running[unit] and (values > 0).any()
        ]:
            self.inputs.notices.warn(
                available.place,
                f"hay grupos fuera de servicio con disponibilidad, que no se usa: {listing(stopped)}. "
                "Corrija En_servicio o estos valores.",
            )
        above = [
            f"{ids[unit]} ({figure(np.nanmax(values))} frente a {figure(maximum[unit])} MW)"
            for unit, values in typed.items()
            if running[unit] and (values > maximum[unit] + 1e-6).any()
        ]
        if above:
            self.inputs.notices.warn(
                available.place,
                f"la disponibilidad supera la GMAX de Grupos en {listing(above)}. Se despacha con la "
                "disponibilidad; corrija la cifra que sea errónea.",
            )


def with_agents(units: Units, loads: Loads, notices: Notices) -> tuple[Units, Loads, dict[str, str]]:
    """Every user with the name of its agent, and the typed name of each that had to take a longer one."""
    kinds: list[Any] = ["Grupo"] * (len(units.ids) - units.own_count) + ["Nudo"] * (
        units.own_count + loads.own_count
    )
    kinds += ["Carga"] * (len(loads.ids) - loads.own_count)
    holders = list(map(Holder, kinds, units.ids + loads.ids, units.agents + loads.agents))
    names = agent_names(holders)
    renamed = {
        name: holder.name
        for name, holder in zip(names, holders, strict=True)
        if name != (holder.agent or holder.name)
    }
    if renamed:
        notices.note(
            Place(),
            "hay usuarios sin Agente que se llaman igual que otro, y en los resultados son "
            f"{listing(list(renamed), 6)}. Si son una misma empresa, escríbala en su columna Agente.",
        )
    count = len(units.ids)
    return replace(units, agents=tuple(names[:count])), replace(loads, agents=tuple(names[count:])), renamed
