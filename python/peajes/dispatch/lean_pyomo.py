"""Importing Pyomo without the SciPy subpackages that it loads just in case: half of a small run's time."""

import sys
from importlib import import_module
from types import ModuleType

_UNUSED = ("scipy.stats", "scipy.integrate", "scipy.spatial")


def import_pyomo() -> None:
    """The stand-ins last only for this import; SciPy loads the real ones if anybody asks for them later."""
    import_module("scipy.sparse")
    stand_ins = {name: ModuleType(name) for name in _UNUSED if name not in sys.modules}
    sys.modules.update(stand_ins)
    try:
        import_module("pyomo.common.dependencies")
    finally:
        for name in stand_ins:
            del sys.modules[name]
