"""A rule that moves money, and methods of a user's own."""

import numpy as np

from peajes.engine.bills import rules
from peajes.engine.bills.causes import Cause
from peajes.engine.bills.transfers import Transfer
from peajes.model.parts import Side

AGREED = Cause("Traspaso", "Traspaso pactado", "Por el traspaso pactado entre agentes")


def add_rule(monkeypatch, rule):
    monkeypatch.setattr(rules, "RULES", (*rules.RULES, rule))


def moving(taken, given):
    """The rule that takes an amount a year off A's bill, and adds one to B's."""

    def rule(bills):
        amounts, users = np.zeros_like(bills.charges), bills.dues.case.users
        for name, amount in (("A", -taken), ("B", given)):
            amounts[Side.DEMAND.axis, :, users.ids.index(name)] = amount / amounts.shape[1]
        return Transfer.of(bills, AGREED, amounts)

    return rule


def two_customers():
    """A takes 30 MW by T's line of 6 million, in the north. B takes 10 MW by U's two lines, of 1 and 2."""
    return {
        "Nudos": [["Nudo", "Zona"], [1, "Norte"], [2, "Norte"], [3, "Sur"], [4, "Sur"]],
        "Grupos": [["Grupo", "Nudo", "CVa", "GMAX"], ["G", 1, 10, 100]],
        "Cargas": [["Carga", "Nudo", "Demanda"], ["A", 2, 30], ["B", 4, 10]],
        "Tramos": [
            ["Tramo", "i", "j", "X", "FMAX", "Anualidad", "Propietario"],
            ["a", 1, 2, 0.1, 60, 6e6, "T"],
            ["enlace", 1, 3, 0.1, 40, 1e6, "U"],
            ["b", 3, 4, 0.1, 10, 2e6, "U"],
        ],
    }


def by_square(use):
    return use.mw**2


def along_the_flow(use):
    """Areas of influence, written as a user would."""
    sign = 1 if use.side == "generacion" else -1
    return np.maximum(sign * np.sign(use.flow)[:, None] * use.shift_factors, 0) * use.mw


def install(folder, methods, source, package="tarifas_propias"):
    """A small package in `folder`, laid out as pip leaves it. `methods` gives each one's function."""
    record = folder / f"{package}-1.0.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n", "utf-8")
    offers = "".join(f"{name} = {package}:{function}\n" for name, function in methods.items())
    (record / "entry_points.txt").write_text(f"[peajes.methods]\n{offers}", "utf-8")
    (folder / f"{package}.py").write_text(source, "utf-8")
    return folder
