"""No call from Python, however wrong its arguments, may crash the interpreter."""

import inspect
import random
from contextlib import suppress

import pytest

from sat2clique import Formula, Graph, reduce_to_clique
from sat2clique._kernel import native
from sat2clique.engines.sat.plan import measured, planner
from sat2clique.graph import kernel_graph


def strange_values():
    reduction = reduce_to_clique([[1, -2], [2, 3], [], [-1, -1]])
    arrays = [[], [0], [0, 1], [3, 3], [-1, 5], [1, 0, 2], [-(2**31), 2**31 - 1], [-2, -1, 0]]
    arrays = [native.IntArray(items) for items in arrays]
    control = native.Control(5)
    rows = [[], [[]], [[0, 1], [2]], [[-7, 2**31 - 1]], [[-(2**31)]]]
    graphs = [reduction.graph, Graph(0), Graph(4, [(0, 1), (1, 2), (0, 2)])]
    return [
        *(None, "x", 1.5, float("nan"), (), [[1]], object(), True, False),
        *(-(2**31), -1, 0, 1, 2, 3, 70, 2**64),
        *(b"", b"1 -2 0\n", b"\xff\0 9", b"e 1 2\n3 4 5\n"),
        *arrays,
        *(native.Ragged.from_rows(some, control) for some in rows),
        *(kernel_graph(g) for graph in graphs for g in (graph, graph.complement())),
        *(control, native.Control(0), "cdcl", "drat", planner(measured)),
    ]


def callables_of(owner):
    names = [n for n in dir(owner) if not n.startswith("_") or n in ("__getitem__", "__setstate__")]
    found = [
        getattr(owner, name) for name in names if name not in ("limit_vectors", "check_invariants")
    ]
    return [f for f in found if callable(f) and "nanobind" in f"{type(f)}{type(type(f))}"]


def parameter_types(function):
    """From the signature that nanobind puts in the docstring."""
    target = function.__init__ if inspect.isclass(function) else function
    inside = (target.__doc__ or "").partition("(")[2].partition(") ->")[0]
    return [
        part.rpartition(".")[2].rpartition(": ")[2] for part in inside.split(", ") if ":" in part
    ]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_the_kernel_survives_any_arguments():
    rng, values, returned = random.Random(0), strange_values(), 0
    functions = callables_of(native) + [f for value in values for f in callables_of(value)]
    for _ in range(30_000):
        function, arguments = rng.choice(functions), []
        for kind in parameter_types(function):
            fitting = [value for value in values if type(value).__name__ in kind.split(" | ")]
            arguments.append(rng.choice(fitting if fitting and rng.random() < 0.95 else values))
        with suppress(
            TypeError, ValueError, IndexError, OverflowError, StopIteration, native.TimeUp
        ):
            result = function(*arguments)
            returned += 1
            if len(functions) < 2000:
                functions += callables_of(result)
    assert returned > 5000


@pytest.mark.parametrize("kind", [Formula, Graph, native.Graph, native.IntArray, native.Ragged])
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_an_object_that_was_never_initialised(kind):
    blank = kind.__new__(kind)
    with pytest.raises((AttributeError, TypeError)):
        _ = (
            len(blank)
            if hasattr(kind, "__len__")
            else getattr(blank, "edge_count", None) or blank.clauses
        )
