"""Solve SAT by reduction to clique.

>>> from sat2clique import solve
>>> solve([[1, -2], [2]]).model
[1, 2]
"""

import sys
from importlib import import_module

from sat2clique._version import __version__ as __version__

TYPE_CHECKING = False  # importing it would delay the point from which Ctrl-C is handled

if TYPE_CHECKING:
    from sat2clique.checking.batch import check
    from sat2clique.checking.rows import CheckRow
    from sat2clique.cliques import (
        Clique,
        count_maximal_cliques,
        find_clique,
        maximal_cliques,
        maximum_clique,
    )
    from sat2clique.errors import (
        ArgumentError,
        CertificateError,
        InputError,
        LimitError,
        MissingDependencyError,
        OutputError,
        Sat2CliqueError,
        Sat2CliqueWarning,
        TimeLimitError,
    )
    from sat2clique.explaining.drawing import Drawing, draw
    from sat2clique.formats.cnf import read_cnf, write_cnf
    from sat2clique.formats.graphs.any_format import read_graph, write_graph
    from sat2clique.formula import Formula
    from sat2clique.graph import Graph
    from sat2clique.pipeline import reduce_to_clique, solve
    from sat2clique.reduction import Reduction
    from sat2clique.refuting.inquiry import Refutation, refute
    from sat2clique.solution import Solution, Status

__all__ = [
    "ArgumentError",
    "CertificateError",
    "CheckRow",
    "Clique",
    "Drawing",
    "Formula",
    "Graph",
    "InputError",
    "LimitError",
    "MissingDependencyError",
    "OutputError",
    "Reduction",
    "Refutation",
    "Sat2CliqueError",
    "Sat2CliqueWarning",
    "Solution",
    "Status",
    "TimeLimitError",
    "check",
    "count_maximal_cliques",
    "draw",
    "find_clique",
    "maximal_cliques",
    "maximum_clique",
    "read_cnf",
    "read_graph",
    "reduce_to_clique",
    "refute",
    "solve",
    "write_cnf",
    "write_graph",
]

# A name's module is loaded on first use, so that a command pays only for what it runs.
# The exceptions are in `errors`.
_HOMES = {
    "checking.batch": ["check"],
    "refuting.inquiry": ["Refutation", "refute"],
    "checking.rows": ["CheckRow"],
    "cliques": [
        "Clique",
        "count_maximal_cliques",
        "find_clique",
        "maximal_cliques",
        "maximum_clique",
    ],
    "formats.cnf": ["read_cnf", "write_cnf"],
    "formats.graphs.any_format": ["read_graph", "write_graph"],
    "formula": ["Formula"],
    "graph": ["Graph"],
    "pipeline": ["reduce_to_clique", "solve"],
    "reduction": ["Reduction"],
    "solution": ["Solution", "Status"],
    "explaining.drawing": ["Drawing", "draw"],
}

# A pickle names the module of its class. Those of 0.1.0 find Drawing and Refutation here.
for _former in "views", "views.drawing", "checking.refute":
    sys.modules[f"{__name__}.{_former}"] = sys.modules[__name__]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = next((home for home, names in _HOMES.items() if name in names), "errors")
        value = globals()[name] = getattr(import_module(f"{__name__}.{home}"), name)
        return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
