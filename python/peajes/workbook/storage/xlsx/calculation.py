"""Whether the values stored beside a workbook's formulas were ever calculated, and asking for new ones."""

import re

from peajes.workbook.storage.xlsx.markup import child_in_order, children, is_true
from peajes.workbook.storage.xlsx.workbook import BEFORE_NAMES, Workbook

# The engines that XlsxWriter, its ports and PhpSpreadsheet claim to be. The first is also Excel 2007's.
_CLAIMED_ENGINES = ("124519", "999999")
_WRITTEN_BY_POI = re.compile(rb"Application>Apache POI")


def may_hold_placeholders(workbook: Workbook) -> bool:
    """Whether the workbook comes from a library that stores 0 for a formula that it has not calculated."""
    package = workbook.package
    about = package.related("", "extended-properties")
    if about and about.target in package and _WRITTEN_BY_POI.search(package.read(about.target, 4096)):
        return True
    # Excel lists the formulas that it calculates, and no library does.
    has_chain = package.related(workbook.part, "calcChain") is not None
    return any(
        settings.get("calcId") in _CLAIMED_ENGINES
        and (
            is_true(settings.get("fullCalcOnLoad"))
            or not is_true(settings.get("calcCompleted", "1"))
            or not (is_true(settings.get("calcOnSave", "1")) or has_chain)
        )
        for settings in children(package.view(workbook.part), "calcPr")
    )


def recalculate_on_opening(workbook: Workbook) -> None:
    package = workbook.package
    was_doubtful = may_hold_placeholders(workbook)
    settings = child_in_order(package.edit(workbook.part), "calcPr", (*BEFORE_NAMES, "definedNames"))
    settings.set("fullCalcOnLoad", "1")
    # With that mark, Excel 2007's workbook would pass for XlsxWriter's in the next run.
    if not was_doubtful and settings.get("calcId") in _CLAIMED_ENGINES:
        del settings.attrib["calcId"]
    drop_chain(workbook)


def drop_chain(workbook: Workbook) -> None:
    """Excel rebuilds the chain of calculation, but calls the file corrupt if it lists a lost formula."""
    if chain := workbook.package.related(workbook.part, "calcChain"):
        workbook.package.unrelate(workbook.part, chain)
