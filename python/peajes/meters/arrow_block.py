"""Rows held by pyarrow, from a CSV or a Parquet file."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from peajes.meters.blocks import Coded, Numbers
from peajes.model.arrays import Floats, Indices
from peajes.workbook.reading.values.dates import stamp
from peajes.workbook.reading.values.numerals import AMBIGUOUS

_SAMPLED = 200


class ArrowBlock:
    def __init__(self, columns: Sequence[Any], lines: Indices) -> None:
        self._columns, self.lines = columns, lines

    def labels(self, column: int) -> Coded:
        return coded(self._columns[column])

    def marked_texts(self, columns: Sequence[int], marks: Collection[str]) -> list[str]:
        found: list[str] = []
        texts = self._texts(columns)
        for mark in marks:
            if len(marked := texts.filter(pc.match_substring(texts, mark))):
                is_ambiguous = pc.match_substring_regex(marked, rf"^\s*{AMBIGUOUS.pattern}\s*$")
                found += marked.filter(is_ambiguous)[:1].to_pylist()
                found += marked.filter(pc.invert(is_ambiguous))[:_SAMPLED].to_pylist()
        return found

    def numbers(self, columns: Sequence[int], decimal: str) -> Numbers:
        if all(_is_numeric(self._columns[column].type) for column in columns):
            plain = np.concatenate([_floats(self._columns[column]) for column in columns])
            return Numbers(plain, np.zeros(0, dtype=np.intp), Coded.of(()))
        texts = self._texts(columns, every=True)
        with suppress(pa.ArrowInvalid):
            if decimal == "." or not pc.any(pc.match_substring(texts, ".")).as_py():
                bare = pc.replace_substring(texts, ",", ".") if decimal == "," else texts
                return Numbers(_floats(bare), np.zeros(0, dtype=np.intp), Coded.of(()))
        texts, grouping = pc.utf8_trim_whitespace(texts), {".": ",", ",": "."}.get(decimal)
        pattern = (
            rf"([0-9]+|[1-9][0-9]{{0,2}}([{grouping}][0-9]{{3}})+)([{decimal}][0-9]+)?"
            if grouping
            else "[0-9]+"
        )
        is_plain = pc.match_substring_regex(texts, f"^-?{pattern}$")
        bare = pc.if_else(is_plain, texts, pa.nulls(len(texts), texts.type))
        if grouping:
            bare = pc.replace_substring(pc.replace_substring(bare, grouping, ""), decimal, ".")
        odd = pc.indices_nonzero(pc.invert(is_plain))
        return Numbers(_floats(bare), _as_numpy(odd, np.uint64).astype(np.intp), coded(texts.take(odd)))

    def _texts(self, columns: Sequence[int], every: bool = False) -> Any:
        chosen = (self._columns[column] for column in columns)
        arrays = [each.cast(pa.string()) for each in chosen if every or not _is_numeric(each.type)]
        return pa.concat_arrays(arrays) if arrays else pa.nulls(0, pa.string())


def _is_numeric(kind: Any) -> bool:
    return bool(pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind))


def coded(column: Any) -> Coded:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_timestamp(column.type):  # Python's own have no nanoseconds
        column = column.cast(pa.timestamp("us", column.type.tz), safe=False)
    encoded = column.dictionary_encode(null_encoding="encode")
    # Within one zone, Python takes the two hours that a clock repeats for equal.
    cells = [stamp(cell) if isinstance(cell, datetime) else cell for cell in encoded.dictionary.to_pylist()]
    return Coded(cells, _as_numpy(encoded.indices, np.int32).astype(np.intp))


def _floats(column: Any) -> Floats:
    cast = column.cast(pa.float64(), safe=False)
    values = _as_numpy(cast, np.float64).copy()
    if cast.null_count:
        values[_as_numpy(pc.indices_nonzero(cast.is_null()), np.uint64)] = np.nan
    return values


def _as_numpy(array: Any, kind: type) -> Any:
    """pyarrow's own conversion would import pandas, which takes longer than the whole file."""
    return (
        np.frombuffer(array.buffers()[1], kind, len(array), array.offset * np.dtype(kind).itemsize)
        if len(array)
        else np.zeros(0, kind)
    )
