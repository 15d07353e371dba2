"""The files in the repository that derive from the declarations: templates/ and docs/reference.md."""

import sys
from pathlib import Path

from peajes.examples import example_content, example_names
from peajes.model.fields import Field, Kind
from peajes.workbook.schema.catalogue import ALL_PARAMETERS, ALL_SHEETS
from peajes.workbook.schema.spec import as_cell, listed_choices
from peajes.workbook.template.content import BLANK_TEMPLATE, Content
from peajes.workbook.template.writer import write_workbook


def templates() -> dict[str, Content]:
    return {"plantilla.xlsx": BLANK_TEMPLATE} | {
        f"ejemplo_{name}.xlsx": example_content(name) for name in example_names()
    }


def reference_page() -> str:
    lines = [
        "# Reference: sheets, columns and parameters",
        "",
        "Generated from the declarations by `python build.py`. The help is quoted in Spanish, as users",
        "read it in the workbook. [The workbook](workbook.md) explains how the sheets fit together.",
        "",
        "## Parameters",
        *_table("Parameter", ALL_PARAMETERS),
    ]
    for sheet in ALL_SHEETS:
        also = f" Also named {_code(sheet.aliases)}." if sheet.aliases else ""
        lines += ["", f"## {sheet.name}", "", sheet.help + also, *_table("Column", sheet.columns)]
    return "\n".join(lines) + "\n"


def _table(noun: str, fields: tuple[Field, ...]) -> list[str]:
    rows = [
        f"| `{field.name}` | {_values(field)} | {_default(field)} | {field.help} | {_code(field.aliases)} |"
        for field in fields
    ]
    return ["", f"| {noun} | Values | Default | Help | Also named |", "|---|---|---|---|---|", *rows]


def _values(field: Field) -> str:
    if choices := listed_choices(field):
        return ("list of " if field.kind is Kind.CHOICES else "") + _code(choices)
    low = "> 0" if field.positive else "" if field.minimum is None else f"≥ {field.minimum:g}"
    high = "" if field.maximum is None else f"≤ {field.maximum:g}"
    return ", ".join(filter(None, (field.kind.value, field.unit, low, high)))


def _default(field: Field) -> str:
    if field.default is None:
        return "required" if field.required else ""
    value = as_cell(field, field.default)
    return f"{value:g}" if isinstance(value, float) else f"`{value}`"


def _code(names: tuple[str, ...]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def regenerate(root: Path) -> None:
    (root / "templates").mkdir(exist_ok=True)
    for name, content in templates().items():
        write_workbook(root / "templates" / name, content)
    (root / "docs" / "reference.md").write_text(reference_page(), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    regenerate(Path(sys.argv[1]))
