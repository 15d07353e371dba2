"""peajes quote, sweep and report."""

import argparse
from pathlib import Path

from peajes.cli.console import show
from peajes.cli.options import Subcommands, add_command, add_input, add_new_file, add_workers, calling


def register(subcommands: Subcommands) -> None:
    quote = add_command(
        subcommands, "quote", "cotiza el peaje de una central o un consumidor nuevos, nudo por nudo"
    )
    add_input(quote)
    quote.add_argument("--mw", metavar="MW", required=True, help="su potencia")
    quote.add_argument(
        "--side", metavar="LADO", default="generacion", help="generacion, si se omite, o demanda"
    )
    quote.add_argument(
        "--factor", metavar="F", default=1, help="su factor de planta o de carga, como 0.35; si se omite, 1"
    )
    quote.add_argument(
        "--node",
        metavar="NUDO",
        dest="nodes",
        action="append",
        default=[],
        help="un nudo candidato, por su número o su nombre; se puede repetir",
    )
    quote.add_argument("--min-kv", metavar="KV", help="sin --node, cotiza todos los nudos desde esta tensión")
    quote.add_argument(
        "--map", metavar="MAPA", type=Path, help="escribe además un mapa .html, coloreado con la cotización"
    )
    add_new_file(quote)

    sweep = add_command(subcommands, "sweep", "calcula los peajes con cada valor de un parámetro")
    add_input(sweep)
    sweep.add_argument("parameter", metavar="PARAMETRO", help="su nombre, como Peso_generacion")
    sweep.add_argument("values", metavar="VALOR", nargs="+", help="como se escribiría en Parametros")
    add_new_file(sweep)

    report = add_command(subcommands, "report", "escribe el informe tarifario, en un documento de Word")
    add_input(report)
    add_new_file(report, "el archivo .docx que se escribe", name="INFORME")

    for command, action in ((quote, _quote), (sweep, _sweep), (report, _report)):
        add_workers(command)
        command.set_defaults(action=action)


def _quote(options: argparse.Namespace) -> None:
    from peajes.api.reviewing import quote
    from peajes.results.digest import quotes_digest

    asked = {name: getattr(options, name) for name in ("mw", "side", "factor", "nodes", "min_kv", "map")}
    report = calling(quote, options, options.workbook, options.output, **asked)
    show(report.notices, routine=False)
    print(*quotes_digest(report.tables), f"Cotización escrita en {report.path}", sep="\n")
    if options.map:
        print(f"Mapa escrito en {options.map}")


def _sweep(options: argparse.Namespace) -> None:
    from peajes.api.reviewing import sweep

    report = calling(sweep, options, options.workbook, options.parameter, options.values, options.output)
    show(report.notices, routine=False)
    print(f"Barrido escrito en {report.path}")


def _report(options: argparse.Namespace) -> None:
    from peajes.api.reviewing import report

    written = calling(report, options, options.workbook, options.output)
    show(written.notices, routine=False)
    print(f"Informe escrito en {written.path}")
