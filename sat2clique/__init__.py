"""Solve SAT by reduction to clique.

>>> from sat2clique import solve
>>> solve([[1, -2], [2]]).model
[1, 2]
"""

import lazy_loader

# A name's module is loaded on first use, so that a command pays only for what it runs.
__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if not name.startswith("_")]
