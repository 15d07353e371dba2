"""Transformers as branches: one for two windings, a star for three."""

import math

from peajes.importers.findings import Findings, Named
from peajes.importers.formats.psse.corrections import Corrections
from peajes.importers.formats.psse.records import Record
from peajes.importers.grid.elements import Branch, Bus, BusKind
from peajes.importers.grid.system import System
from peajes.model.notices import InputError

# The winding, from 0, that each STAT leaves out of a three-winding transformer.
_OPEN_WINDING = {2: 1, 3: 2, 4: 0}


def transformer_branches(system: System, record: Record, corrections: Corrections) -> list[Branch]:
    impedances, *windings = record.parts
    buses = [system.find_bus(record.bus(name), record.place) for name in "IJK"[: len(windings)]]
    item = Named("-".join([*(bus.name for bus in buses), record.text("CKT", "1")]), record.place)
    pairs = list(zip(windings, buses, strict=True))
    ratios = [_ratio(record, winding, bus, item, system.findings) for winding, bus in pairs]
    factors = [corrections.factor(item, *pair) for pair in zip(windings, ratios, strict=True)]
    magnetising = _magnetising(record, buses[0], system.base_power)

    def branch(name: str, index: int, end: Bus, impedance: complex, ratio: float, in_service: bool) -> Branch:
        winding = windings[index]
        return Branch(
            name,
            record.place,
            buses[index].name,
            end.name,
            impedance.imag,
            winding.number("RATE1", 0) or None,
            winding.number("ANG", 0),
            in_service,
            resistance=impedance.real,
            ratio=ratio,
            start_shunt=0j if index else magnetising,
            is_transformer=True,
        )

    if len(windings) == 2:
        # Moving the second ratio to the first winding's side scales the impedance by its square.
        impedance = _impedance(record, impedances, "1-2", system.base_power) * factors[0] * ratios[1] ** 2
        return [branch(item.name, 0, buses[1], impedance, ratios[0] / ratios[1], record.is_on())]

    star, status = _add_star(system, record, item, buses), record.code("STAT", range(5), 1)
    between = [_impedance(record, impedances, pair, system.base_power) for pair in ("1-2", "2-3", "3-1")]
    if record.code("ZCOD", (0, 1), 0):  # the tables correct the impedances between buses
        legs = _legs(*(impedance * factor for impedance, factor in zip(between, factors, strict=True)))
    else:
        legs = [leg * factor for leg, factor in zip(_legs(*between), factors, strict=True)]
    serving = [status > 0 and _OPEN_WINDING.get(status) != index for index in range(3)]
    return [
        branch(f"{item.name}/{index + 1}", index, star, legs[index], ratios[index], serving[index])
        for index in range(3)
    ]


def _add_star(system: System, record: Record, transformer: Named, buses: list[Bus]) -> Bus:
    star = Bus(
        f"T{transformer.name}", record.place, label=record.text("NAME"), area=buses[0].area, is_star=True
    )
    if star.name in system.buses:  # a repeated transformer, which is reported with its windings
        star.name += f"#{len(system.buses)}"
    if all(bus.kind is BusKind.ISOLATED for bus in buses):
        star.kind = BusKind.ISOLATED
    system.add_bus(star)
    system.findings.note_of(star, "nudos añadidos como centro de un transformador de tres devanados")
    return star


def _legs(z12: complex, z23: complex, z31: complex) -> list[complex]:
    """Rounded, so that a leg that cancels out is 0 and not 1e-17."""
    legs = ((z12 + z31 - z23) / 2, (z12 + z23 - z31) / 2, (z23 + z31 - z12) / 2)
    return [complex(round(leg.real, 12), round(leg.imag, 12)) for leg in legs]


def _ratio(record: Record, winding: Record, bus: Bus, transformer: Named, findings: Findings) -> float:
    """Per unit of the bus's base voltage, from that (CW 1), kV (2) or per unit of the winding's own (3)."""
    code, nominal, stated = (
        record.code("CW", (1, 2, 3), 1),
        winding.number("NOMV", 0),
        winding.number("WINDV", 0),
    )
    if not stated and winding.has_number("WINDV"):
        findings.warn_of(transformer, "transformadores con WINDV = 0, que se toman en su relación nominal")
    if code == 1 or (code == 3 and not nominal):
        ratio = stated or 1.0
    elif not bus.kilovolts:
        raise InputError.at(
            bus.place, f"falta BASKV, que necesita un transformador con CW = {code}. Escríbala."
        )
    else:
        ratio = ((stated or bus.kilovolts) if code == 2 else (stated or 1) * nominal) / bus.kilovolts
    if not 0.01 < ratio < 10:
        raise InputError.at(
            winding.place,
            f"la relación de transformación resulta ser {ratio:.4g} por unidad. Revise WINDV y CW.",
        )
    return ratio


def _impedance(record: Record, impedances: Record, pair: str, base_power: float) -> complex:
    """On the system's base, from that (CZ 1), the winding's base (2), or watts of loss and a modulus (3)."""
    code = record.code("CZ", (1, 2, 3), 1)
    resistance, reactance = impedances.number(f"R{pair}", 0), impedances.number(f"X{pair}")
    if code == 1:
        return complex(resistance, reactance)
    if (own_base := impedances.number(f"SBASE{pair}", base_power)) <= 0:
        raise InputError.at(impedances.place, f"SBASE{pair} debe ser mayor que 0. Corrija el valor.")
    if code == 3:
        resistance /= 1e6 * own_base
        if abs(resistance) > reactance:
            raise InputError.at(
                impedances.place,
                f"con CZ = 3, las pérdidas R{pair} no caben en la impedancia X{pair}. Revíselas.",
            )
        reactance = math.sqrt(reactance**2 - resistance**2)
    return complex(resistance, reactance) * base_power / own_base


def _magnetising(record: Record, bus: Bus, base_power: float) -> complex:
    """On the system's base, from that (CM 1), or from watts of loss and the exciting current (2)."""
    first, second = record.number("MAG1", 0), record.number("MAG2", 0)
    if record.whole("CM", 1) != 2:
        return complex(first, second)
    impedances, winding = record.parts[:2]
    conductance = first / 1e6 / base_power
    modulus = second * impedances.number("SBASE1-2", base_power) / base_power
    nominal = winding.number("NOMV", 0)
    to_bus = bus.kilovolts / nominal if nominal and bus.kilovolts else 1.0
    susceptance = -math.sqrt(max(modulus * modulus - conductance * conductance, 0))
    return complex(conductance, susceptance) * to_bus * to_bus
