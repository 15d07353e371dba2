"""Telling the add-in's functions from their namesakes, and writing a value as a formula's constant."""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property

from peajes.workbook.cells.grid import BrokenCell, Cell, Grid
from peajes.workbook.formulas.arithmetic import NeedsExcel
from peajes.workbook.formulas.syntax import Token, our_function
from peajes.workbook.freezing.links import is_addin, linked_files
from peajes.workbook.storage.xlsx.workbook import Workbook

_VBA_FUNCTION = re.compile(r"^[ \t]*(?:Public +)?(?:Static +)?Function +(\w+)", re.IGNORECASE | re.MULTILINE)


class Spelling:
    def __init__(self, workbook: Workbook, names: Mapping[tuple[str, str | None], str]) -> None:
        self._workbook, self._links = workbook, linked_files(workbook)
        self._lambdas = {name.upper() for (name, _), text in names.items() if "LAMBDA(" in text.upper()}

    def function(self, token: Token) -> str | None:
        """The add-in's function that the token calls. None for that of another file, or of this workbook."""
        if not (name := our_function(token)):
            return None
        owner = token.value.rpartition("!")[0]
        if link := re.fullmatch(r"\[([0-9]+)\]", owner):
            # A program that drops the links leaves their numbers in the formulas.
            owner = self._links.get(int(link[1]), "peajes.xlam" if int(link[1]) else "this workbook")
        if owner:
            return name if is_addin(owner) else None
        is_bare = token.value.upper() == f"{name}("
        return None if is_bare and (name in self._lambdas or name in self._macros) else name

    @cached_property
    def _macros(self) -> set[str]:
        """The worksheet functions of the workbook's own VBA, which Excel prefers to an add-in's."""
        package = self._workbook.package
        if not (project := package.related(self._workbook.part, "vbaProject")):
            return set()
        from pyopenvba.cfb import CFB
        from pyopenvba.vba import VBAModuleKind, parse_vba_project

        with suppress(Exception):  # a project that cannot be read is still copied whole
            modules = parse_vba_project(CFB.from_bytes(package.read(project.target))).modules
            sources = (module.source for module in modules if module.kind is VBAModuleKind.standard)
            return {name.upper() for source in sources for name in _VBA_FUNCTION.findall(source)}
        return set()


def constant(values: Grid) -> str:
    if len(values) > 1 or len(values[0]) > 1:
        return "{" + ";".join(",".join(map(_literal, row)) for row in values) + "}"
    text = _literal(values[0][0])
    return f"({text})" if text.startswith("-") else text


def _literal(value: Cell) -> str:
    if isinstance(value, BrokenCell):
        return value.error
    if not isinstance(value, float):
        raise NeedsExcel
    return repr(float(value)).removesuffix(".0").upper()
