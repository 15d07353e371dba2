"""argparse, speaking Spanish. Its own translations are global to the process, so they are left alone."""

import argparse
import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any, NoReturn

from peajes.model.text import suggestion

_BAD_USAGE = 2
_MESSAGES = (
    (r"the following arguments are required: ([^,]*)", r"falta \1."),
    (r"the following arguments are required: (.*)", r"faltan \1."),
    (
        r"unrecognized arguments: (.*)",
        r"no se entiende «\1». Si un nombre lleva espacios, póngalo entre comillas.",
    ),
    (r"argument (\S+): expected (?:one|at least one) argument", r"falta el valor de \1."),
    (r"argument (\S+): ignored explicit argument .*", r"\1 no lleva ningún valor."),
    (r"argument (\S+): not allowed with argument (.*)", r"\1 no se puede usar junto con \2."),
    (r"argument (\S+): invalid \S+ value: (.*)", r"\1 no admite el valor \2."),
    (r"ambiguous option: (.*) could match (.*)", r"la opción \1 es ambigua: puede ser \2."),
    (r"one of the arguments (.*) is required", r"falta una de estas opciones: \1."),
    (r"argument (\S+): (.*?)\.?", r"\1: \2."),
)


class _Formatter(argparse.HelpFormatter):
    def add_usage(
        self, usage: str | None, actions: Any, groups: Iterable[Any], prefix: str | None = None
    ) -> None:
        super().add_usage(usage, actions, groups, "uso: " if prefix is None else prefix)


class SpanishParser(argparse.ArgumentParser):
    """Its subcommands are of this class too."""

    def __init__(self, **options: Any) -> None:
        super().__init__(add_help=False, formatter_class=_Formatter, **options)
        self._positionals.title, self._optionals.title = "argumentos", "opciones"
        self._is_retrying = False
        # Plain argparse takes -2% and -0,5 for options.
        self._negative_number_matcher = re.compile(r"-[.,]?[0-9]")
        self.add_argument("-h", "--help", action="help", help="muestra esta ayuda")

    def parse_known_args(self, args: Sequence[str] | None = None, namespace: Any = None) -> Any:  # type: ignore[override]
        """An optional name may come after the options, which plain argparse takes for a stray."""
        options, strays = super().parse_known_args(args, namespace)
        if not strays or self._is_retrying or self._subparsers:
            return options, strays
        self._is_retrying = True
        try:
            return self.parse_known_intermixed_args(args)
        finally:
            self._is_retrying = False

    def error(self, message: str) -> NoReturn:
        for english, spanish in _MESSAGES:
            if found := re.fullmatch(english, message, re.DOTALL):
                message = found.expand(spanish)
                break
        self.print_usage(sys.stderr)
        self.exit(_BAD_USAGE, f"{self.prog}: {message} Vea «{self.prog} --help».\n")

    def _check_value(self, action: argparse.Action, value: Any) -> None:
        if action.choices is not None and value not in action.choices:
            choices = list(map(str, action.choices))
            raise argparse.ArgumentError(
                action,
                f"«{value}» no existe.{suggestion(str(value), choices)} Elija entre {', '.join(choices)}",
            )
