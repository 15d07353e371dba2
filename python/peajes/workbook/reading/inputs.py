"""One reading of a workbook's inputs, which remembers what was read and where it lay."""

from collections.abc import Collection, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from peajes.model.arrays import Floats
from peajes.model.fields import Field
from peajes.model.notices import PARAMETER_TABLE, Notice, Notices, Place, Subject
from peajes.workbook.cells.sources import Source
from peajes.workbook.reading.frames import FrameSource
from peajes.workbook.reading.parameters import Overrides, Parameters, checked_overrides
from peajes.workbook.reading.tables.input_table import InputTable
from peajes.workbook.reading.tables.locate import read_table
from peajes.workbook.reading.tables.margins import InUse
from peajes.workbook.reading.tables.origin import Origin
from peajes.workbook.schema.spec import SheetSpec


@dataclass
class _Items:
    origin: Origin
    ids: Sequence[str] = ()

    @cached_property
    def index(self) -> dict[str, int]:
        """A row of the table goes before an item of the same name that was added after the rows."""
        return {name: index for index, name in reversed(list(enumerate(self.ids)))}


@dataclass
class Readings:
    """The values that were read, by the schema's names. The fingerprint is taken of these."""

    columns: dict[str, dict[Field, Sequence[Any]]] = field(default_factory=dict)  # by sheet
    series: dict[tuple[str, str, str], Floats] = field(default_factory=dict)  # by sheet, kind and item
    scenarios: Sequence[str] = ()


class Inputs:
    """From its creation on, the notices get the cell of whatever they name."""

    def __init__(self, source: Source, notices: Notices, overrides: Overrides | None = None) -> None:
        self.source, self.notices = source, notices
        self.readings = Readings()
        self._items: dict[str, _Items] = {}
        self._wanted: Collection[str] = ()
        self.optional: Collection[str] = ()
        self._labelled = source.labelled if isinstance(source, FrameSource) else None
        notices.locate = self._located
        self.parameters = Parameters(source, checked_overrides(overrides), notices)

    def table(
        self,
        spec: SheetSpec,
        optional: Collection[str] = (),
        in_use: InUse | None = None,
        wanted: Collection[str] = (),
    ) -> InputTable:
        """`wanted` names the columns, among those read on demand, that the options need."""
        spec = spec.with_only((*wanted, *self._wanted))
        table = read_table(self.source, spec, self.notices, (*optional, *self.optional), in_use)
        for name in filter(table.has, self._wanted):
            table.values(name)
        self._items[spec.name] = _Items(table.origin)
        if not spec.open_ended:
            self.readings.columns[spec.name] = table.readings
        return table

    def every_column(self, spec: SheetSpec) -> dict[Field, Sequence[Any]]:
        """What was read of a table, and its other columns too. In those, a bad value counts as blank."""
        read = self.readings.columns.get(spec.name, {})
        present = self._items[spec.name].origin.columns if spec.name in self._items else ()
        if not (unread := [spec[name] for name in present if spec[name] not in read]):
            return read
        table = read_table(self.source, spec.with_only(present), Notices(), present)
        return read | {field: table.values(field.name) for field in unread if table.has(field.name)}

    def name_rows(self, table: str, origin: Origin, ids: Sequence[str]) -> None:
        """Say which item each row of a table is, so that a notice about an item finds its row."""
        self._items[table] = _Items(origin, ids)

    def through(self, source: Source) -> Self:
        """The same reading, continued on another view of the workbook."""
        view = copy(self)
        view.source = source
        return view

    def telling(self, notices: Notices) -> Self:
        """The same reading, with what it finds from now on kept apart."""
        view = copy(self)
        view.notices, notices.locate = notices, self._located
        return view

    def asking_for(self, wanted: Collection[str], optional: Collection[str] = ()) -> Self:
        """The same reading, which also takes these columns of any table, and does without those."""
        view = copy(self)
        view._wanted, view.optional = wanted, optional
        return view

    def column(self, spec: SheetSpec, name: str, rows: int) -> Sequence[Any]:
        """A column that has been read, or its default in each row if the table lacks it."""
        field = spec[name]
        return self.readings.columns[spec.name].get(field, [field.default] * rows)

    def place(self, subject: Subject) -> Place:
        if subject.table == PARAMETER_TABLE:
            return self.parameters.places.get(subject.item or "", Place(PARAMETER_TABLE))
        items = self._items.get(subject.table) or _Items(Origin(subject.table))
        origin, column = items.origin, subject.field
        if subject.item is None and not column:
            return Place(origin.sheet)
        if column not in origin.columns:
            column = "VNR" if column == "Anualidad" else column  # the other way to give a cost
            if subject.missing:
                return origin.place(None, column)
        return origin.place(items.index.get(subject.item or ""), column)

    def _located(self, notice: Notice) -> Notice:
        if notice.subject:
            sheet, cell = self.place(notice.subject)
            notice = replace(notice, sheet=sheet, cell=cell, subject=None)
        return self._labelled(notice) if self._labelled else notice
