"""Transformers as branches: one for two windings, a star for three."""

import math

from peajes.importers.dc_model import linearised
from peajes.importers.findings import Named
from peajes.importers.psse.records import Record
from peajes.importers.system import Branch, Bus, System
from peajes.notices import InputError

# The winding, from 0, that each STAT leaves out of a three-winding transformer.
_OPEN_WINDING = {2: 1, 3: 2, 4: 0}


def transformer_branches(system: System, record: Record, base_power: float, dc: str) -> list[Branch]:
    impedances, *windings = record.parts
    ends = [record.bus(name) for name in "IJK"[: len(windings)]]
    name = "-".join([*ends, record.text("CKT", "1")])
    if unknown := [end for end in ends if end not in system.buses]:
        system.report_unknown(unknown[0], record.place)
        return []
    buses = [system.buses[end] for end in ends]
    ratios = [_ratio(record, winding, bus) for winding, bus in zip(windings, buses, strict=True)]
    if any(winding.whole("TAB", 0) for winding in windings):
        system.findings.warn_of(
            Named(name, record.place),
            "transformadores con una tabla de corrección de impedancia, que no se aplica",
            "Llevan su reactancia nominal; corrija X si la toma está lejos de la posición central.",
        )

    def branch(name: str, index: int, end: str, impedance: complex, tap: float, in_service: bool) -> Branch:
        winding = windings[index]
        limit, shift = winding.number("RATE1", 0) or None, winding.number("ANG", 0)
        line = Branch(name, record.place, ends[index], end, impedance.imag, limit, shift, in_service)
        return linearised(line, impedance.real, tap, dc, system.findings)

    if len(windings) == 2:
        # Moving the second ratio to the first winding's side scales the impedance by its square.
        impedance = _impedance(record, impedances, "1-2", base_power) * ratios[1] ** 2
        return [branch(name, 0, ends[1], impedance, ratios[0] / ratios[1], record.is_on())]

    star = Bus(f"T{name}", record.place, more={"Nombre": record.text("NAME"), "Zona": buses[0].more["Zona"]})
    star.isolated = all(bus.isolated for bus in buses)
    system.add_bus(star)
    system.findings.note_of(star, "nudos añadidos como centro de un transformador de tres devanados")
    z12, z23, z31 = (_impedance(record, impedances, pair, base_power) for pair in ("1-2", "2-3", "3-1"))
    status = record.code("STAT", range(5), 1)
    return [
        branch(
            f"{name}/{index + 1}",
            index,
            star.name,
            leg,
            ratios[index],
            status > 0 and _OPEN_WINDING.get(status) != index,
        )
        for index, leg in enumerate((_leg(z12, z31, z23), _leg(z12, z23, z31), _leg(z23, z31, z12)))
    ]


def _leg(one: complex, other: complex, opposite: complex) -> complex:
    """Rounded, so that a leg that cancels out is 0 and not 1e-17."""
    leg = (one + other - opposite) / 2
    return complex(round(leg.real, 12), round(leg.imag, 12))


def _ratio(record: Record, winding: Record, bus: Bus) -> float:
    """Per unit of the bus's base voltage, from that (CW 1), kV (2) or per unit of the winding's own (3)."""
    code, nominal = record.code("CW", (1, 2, 3), 1), winding.number("NOMV", 0)
    if code == 1 or (code == 3 and not nominal):
        ratio = winding.number("WINDV", 1)
    elif not isinstance(base := bus.more["kV"], float):
        raise InputError.at(
            bus.place, f"falta BASKV, que necesita un transformador con CW = {code}. Escríbala."
        )
    else:
        ratio = (winding.number("WINDV", base) if code == 2 else winding.number("WINDV", 1) * nominal) / base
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
