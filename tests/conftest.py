import os

import pytest
from hypothesis import settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def register(monkeypatch):
    """`peajes.register_method`, for this test alone."""
    import peajes

    monkeypatch.setattr("peajes.engine.methods.registry._registered", {})
    return peajes.register_method
