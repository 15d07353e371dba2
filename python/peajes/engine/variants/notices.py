"""Telling once what many variants of a case warn of."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from peajes.model.notices import InputError, Level, Notice, Notices
from peajes.model.text import listing

# Notices of one place that begin with the same words are the same finding, with other names and figures.
_TELLING_WORDS = 3


def tell_once(by_variant: Mapping[str, Iterable[Notice]], opening: str, notices: Notices) -> None:
    """A finding is worded as for its first variant, which `opening` and that variant's name introduce."""
    alike = defaultdict[object, dict[str, list[Notice]]](dict)
    for name, found in by_variant.items():
        for notice in map(notices.locate, found):
            words = re.sub(r"«[^»]*»|[^\w\s]|\d", "", notice.message).split()[:_TELLING_WORDS]
            alike[notice.level, notice.sheet, notice.cell, *words].setdefault(name, []).append(notice)
    for found_in in alike.values():
        (first, told), *others = found_in.items()
        same = [first, *(name for name, found in others if found == told)]
        prefix = "" if len(same) == len(by_variant) else f"{opening} {listing(same, 6)}, "
        similar = [name for name in found_in if name not in same]
        suffix = f" Hay un aviso parecido {opening} {listing(similar, 6)}." * bool(similar)
        notices.extend(replace(notice, message=prefix + notice.message + suffix) for notice in told)


@contextmanager
def naming_variant(words: str) -> Iterator[None]:
    """An error raised inside says which variant has it."""
    try:
        yield
    except InputError as problem:
        raise InputError(
            replace(notice, message=f"{words}, {notice.message}") if notice.level is Level.ERROR else notice
            for notice in problem.notices
        ) from None
