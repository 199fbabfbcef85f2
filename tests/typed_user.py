"""A user's program, as their type checker sees it. `make lint` runs mypy on it; nothing runs it.

Under strict, an ignore that is not needed is an error, so each one pins a refusal.
"""

import gzip
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import networkx
import numpy
from typing_extensions import assert_type

import sat2clique
from sat2clique import (
    Clique,
    Formula,
    Graph,
    Reduction,
    Solution,
    Solver,
    Status,
    check,
    count_maximal_cliques,
    draw,
    explain,
    find_clique,
    maximal_cliques,
    maximum_clique,
    maximum_cliques,
    maximum_weight_clique,
    models,
    read_graph,
    reduce_to_clique,
    refute,
    solve,
    unsatisfiable_core,
    write_cnf,
    write_graph,
)


class Cnf:
    """As PySAT's, which has no types of its own."""

    nv: int
    clauses: list[list[int]]


def formulas(path: Path) -> None:
    assert_type(solve([[1, -2], (2, 3)]), Solution)
    assert_type(solve(path, engine="two-phase").status, Status)
    assert_type(solve(gzip.GzipFile(path)).model, list[int] | None)
    assert_type(solve(Formula(Cnf())).engine, Literal["exact", "two-phase"] | None)
    assert_type(reduce_to_clique(Cnf()), Reduction)
    assert_type(sat2clique.__version__, str)
    solve([1, -2])  # type: ignore[list-item]
    solve(path, engine="fast")  # type: ignore[arg-type]
    write_cnf(path, "copy.cnf")  # type: ignore[arg-type]
    sat2clique.sovle(path)  # type: ignore[attr-defined]


def graphs(graph: Graph, friends: "networkx.Graph[str]") -> None:
    assert_type(maximum_clique(graph), Clique[int])
    assert_type(maximum_weight_clique(graph).weight, int)
    assert_type(maximum_weight_clique(friends, "age").vertices, list[str])
    assert_type(maximum_cliques(friends), Iterator[list[str]])
    assert_type(maximum_clique(friends).vertices, list[str])
    assert_type(find_clique(read_graph("g.clq"), 3).vertices, list[int])
    assert_type(find_clique(friends, 3, engine="auto"), Clique[str])
    assert_type(maximal_cliques(graph, containing=0), Iterator[list[int]])
    assert_type(maximal_cliques(friends, containing="Ada"), Iterator[list[str]])
    assert_type(count_maximal_cliques(friends), int)
    assert_type(Graph.from_networkx(graph.to_networkx()), Graph)
    assert_type(maximum_clique({"Ada": ["Bo"]}).vertices, list[str])
    assert_type(maximum_clique(numpy.eye(3)), Clique[Any])
    assert_type(maximal_cliques(numpy.eye(3)), Iterator[list[Any]])
    assert_type(count_maximal_cliques(numpy.eye(3)), int)
    write_graph(friends, "friends.csv")
    maximum_clique([(0, 1)])  # type: ignore[arg-type]
    maximal_cliques(graph, containing="Ada")  # type: ignore[misc]


def questions(formula: Formula) -> None:
    assert_type(solve(formula, assumptions=[1, -4]).core, list[int] | None)
    assert_type(models(formula, over=range(1, 4)), Iterator[list[int]])
    assert_type(unsatisfiable_core("f.cnf"), list[int] | None)
    with Solver(bootstrap_with=Cnf()) as solver:
        assert_type(solver.solve(assumptions=[1]), bool)
        assert_type(solver.solve_limited(), bool | None)


def size(clique: Clique) -> int:
    """The vertex type may be left out."""
    return len(clique.vertices)


def teaching(reduction: Reduction) -> None:
    assert_type(draw(reduction, solve(reduction.formula), lines="conflicts").svg, str)
    assert_type(refute(find_clique).formula, Formula | None)
    assert_type(refute(lambda graph, k: range(k), "f.cnf").minimal, bool)
    assert_type(reduction.decode(scores=numpy.ones(3)).model, list[int])
    assert_type(reduction.decode(scores={0: True}).cost, int | None)
    assert_type(explain(reduction, names={1: "rain"}).html, str)
    draw(reduction, lines="dotted")  # type: ignore[arg-type]
    refute(lambda graph, k: True)  # type: ignore[arg-type, return-value]


def batches(folder: Path) -> list[str]:
    return [row.file for row in check(folder) if row.verdict == "agreed"]  # type: ignore[comparison-overlap]
