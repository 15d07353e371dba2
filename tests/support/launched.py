"""Runs first in a Python that the add-in's own command line starts, to give it LibreOffice for Excel."""

import atexit
import json
import os
import sys
from functools import cache


@cache  # a virtual environment reads its .pth files twice
def attach():
    """Leaves what happened on standard output, for the test."""
    if "--from_xl=1" not in sys.orig_argv:
        return  # a worker
    from peajes.process import THREAD_LIMITS

    limits = [os.environ.get(name) for name in THREAD_LIMITS]
    import xlwings as xw

    import peajes.engine.workers
    from tests.support.formula_cells import FormulaCells
    from tests.support.office import Office
    from tests.support.uno_engine import App

    office = Office(os.environ["OFFICE_PIPE"])
    excel = App(office, office.documents()["peajes.xlam"], FormulaCells(None))
    excel.active_name = os.environ["OFFICE_BOOK"]
    xw.App(impl=excel).books["peajes.xlam"].set_mock_caller()
    asked = []

    class TwoWorkers(peajes.engine.workers.Workers):
        """The case is too small for more processes to start by themselves."""

        def __init__(self, jobs, **options):
            asked.append(jobs)
            super().__init__(2, **options)

        def __exit__(self, *failure):
            asked.append(self._executor.submit(eval, "__import__('sys').path").result())
            super().__exit__(*failure)

    peajes.engine.workers.Workers = TwoWorkers
    atexit.register(
        lambda: print(json.dumps([limits, excel.logged("alert") + excel.dialogs, sys.path, *asked]))
    )
