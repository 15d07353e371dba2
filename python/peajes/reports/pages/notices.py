"""The notices of a page that is not the main calculation's, which alone has Resp_Avisos."""

from collections.abc import Iterable

from peajes.model.notices import Level, Notice
from peajes.workbook.layout.page import REMARK, Page, Style

WARNING = Style(color="9C3A00")


def list_notices(page: Page, notices: Iterable[Notice], if_none: str) -> None:
    told = sorted(notices, key=lambda notice: list(Level).index(notice.level))
    page.section("Avisos")
    if not told:
        page.line(if_none, REMARK, audited=False)
    for notice in told:
        page.line(
            f"{notice.level.capitalize()}: {notice}",
            REMARK if notice.level is Level.NOTE else WARNING,
            audited=False,
        )
