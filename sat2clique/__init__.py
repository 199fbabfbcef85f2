"""Solve SAT by reduction to clique.

>>> from sat2clique import solve
>>> solve([[1, -2], [2]]).model
[1, 2]
"""

import os
import sys
from importlib import import_module

from sat2clique._version import __version__ as __version__


def _read_homes() -> dict[str, str]:
    """The module of each public name, from the lines `from MODULE import NAME as NAME`."""
    with open(os.path.join(os.path.dirname(__file__), "__init__.pyi"), encoding="utf-8") as stub:
        imports = [line.split() for line in stub if line.startswith("from ")]
    return {name: module for _, module, _, name, _, _ in imports if not name.startswith("_")}


_HOMES = _read_homes()
__all__ = sorted(_HOMES)

# A pickle names the module of its class. Classes that have moved are found here.
for _former in "views", "views.drawing", "checking.refute", "weighted_formula":
    sys.modules[f"{__name__}.{_former}"] = sys.modules[__name__]


def __getattr__(name: str) -> object:
    """Load a name's module on first use, so that a command pays only for what it runs."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_HOMES[name]), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
