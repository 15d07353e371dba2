"""How long each Python waits for a busy or slow Excel."""

import math
import sys
from types import SimpleNamespace

import pytest

from peajes.addin import excel, server, waiting
from tests.support.busy_excel import (
    CALL_REJECTED,
    EDITING_A_CELL,
    RETRY_LATER,
    Clock,
    ComError,
    busy_excel,
    windows_engine,
)

USES = {
    "get": lambda app: app.Count,
    "set": lambda app: setattr(app, "Count", 1) or 1,
    "method": lambda app: app.Run(),
    "index": lambda app: app(1),
    "name": lambda app: app.Late,
}
every_use = pytest.mark.parametrize("use", USES.values(), ids=USES)
every_refusal = pytest.mark.parametrize("code", [CALL_REJECTED, RETRY_LATER, EDITING_A_CELL])


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(waiting, "time", clock := Clock())
    monkeypatch.setattr(waiting, "_patience_seconds", waiting._patience_seconds)  # to have it put back
    return clock


def loaded(monkeypatch, platform, engine):
    with monkeypatch.context() as patch:
        patch.setattr(excel, "sys", SimpleNamespace(platform=platform, modules={}))
        patch.setattr(excel, "import_module", lambda _: engine)
        return excel.load_xlwings.__wrapped__()


@every_use
@every_refusal
def test_the_formulas_server_gives_up_after_seconds(monkeypatch, clock, code, use):
    engine = windows_engine()
    engine.serve = lambda _: use(engine.COMRetryObjectWrapper(busy_excel(clock, code, math.inf)))
    monkeypatch.setattr(server, "load_xlwings", lambda: loaded(monkeypatch, "win32", engine))
    monkeypatch.setattr(server, "process", SimpleNamespace(claim=lambda: None))
    monkeypatch.setattr(server, "import_module", lambda _: None)
    monkeypatch.chdir(sys.prefix)
    with pytest.raises(waiting.ExcelIsBusy):
        server.serve("")
    assert 5 <= clock.now < 6


@every_use
@every_refusal
def test_a_button_outwaits_a_dialog_that_is_open_for_ten_minutes(monkeypatch, clock, code, use):
    engine = loaded(monkeypatch, "win32", windows_engine())
    assert use(engine.COMRetryObjectWrapper(busy_excel(clock, code, 600))) == 1
    assert 600 <= clock.now < 601


def test_an_error_of_another_kind_is_not_waited_out(monkeypatch, clock):
    engine = loaded(monkeypatch, "win32", windows_engine())
    with pytest.raises(ComError):
        engine.COMRetryObjectWrapper(busy_excel(clock, CALL_REJECTED, 0)).Unknown  # noqa: B018
    assert clock.now < 0.05


def test_no_apple_event_times_out_unless_it_asks_to(monkeypatch):
    class Command:
        """As appscript's, which sends every event: a minute by default, and no limit for 0 or less."""

        def __call__(self, seconds, timeout=60):
            if 0 < timeout < seconds:
                raise TimeoutError(-1712)
            return seconds

    loaded(
        monkeypatch,
        "darwin",
        SimpleNamespace(appscript=SimpleNamespace(reference=SimpleNamespace(Command=Command))),
    )
    assert Command()(3600) == 3600
    with pytest.raises(TimeoutError):
        Command()(3600, timeout=10)
