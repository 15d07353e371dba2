from contextlib import nullcontext

import pytest

from tests.support.engines import general_engine_only


@pytest.fixture(params=["fast", "general"])
def engine(request):
    """The test runs once with each engine."""
    with general_engine_only() if request.param == "general" else nullcontext():
        yield
