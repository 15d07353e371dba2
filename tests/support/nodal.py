"""The official run of Programa Nodal for 2023–24: its parameters, and readers of what it published."""

import csv

from tests.support.books import shared_data

CYCLE = {
    "Remuneracion_anual": 39_557_868_170,
    "TUST_regional": 0.9,
    "TUST_factor_demanda": 0.7247,
    "TUST_banda": 0.0798,
    "TUST_descuento": 135_198_417.07,
    "TUST_traspaso": 1_089_854_667.49,
}


def network_file():
    return shared_data("brasil_nodal/entrada/2023-2024.DC")


def official_lines(name):
    return shared_data(f"brasil_nodal/oficial/{name}").read_text("latin-1").splitlines()


def annex(number, column):
    """{bus: tariff} of Resolution 3217/2023."""
    rows = csv.DictReader(official_lines(f"reh3217_anexo{number}.csv"))
    return {int(row["barra"]): float(row[column]) for row in rows}


def by_bus(column):
    """{bus: figure} of the program's report on every bus, without its blanks."""
    rows = csv.DictReader(official_lines("2023-2024.NOS.csv"), delimiter=";")
    return {
        int(row["NÚMERO"]): float(row[column].replace(",", "."))
        for row in rows
        if row["NÚMERO"] and row[column].strip()
    }


def circuit_reports():
    """{(from, to, circuit): (MW, cost in thousands)} in each of the four states, in the program's order."""
    reports = []
    for line in official_lines("2023-2024.RPA"):
        if "Resultados do cálculo da TUST" in line:
            reports.append({})
        elif reports and line[:7].strip().isdecimal():
            key = int(line[:7]), int(line[21:26]), int(line[40:42])
            reports[-1][key] = float(line[42:51]), float(line[51:61])
    return reports
