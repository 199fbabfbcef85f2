"""Karp's reduction from SAT to clique, and the maps between cliques and models.

Make one vertex for each occurrence of a literal. Join two vertices unless they are in the same
clause or are opposite literals. Let k be the number of clauses.

A k-clique then takes one literal from each clause, and never both x and -x, so making those
literals true satisfies the formula. Conversely, a model makes a literal of each clause true, and
those literals form a k-clique.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from sat2clique._kernel import native
from sat2clique.budget import unlimited
from sat2clique.errors import CertificateError
from sat2clique.formula import Formula, packed_clauses
from sat2clique.graph import Graph, kernel_graph, require_vertex, wrap_graph
from sat2clique.wording import counted


def karp(formula: Formula, control: native.Control) -> Reduction:
    """Reduce a formula, in time and memory linear in its size.

    The graph is nearly complete, so it is described by the edges that it lacks.
    """
    # Each clause is a part: no two of its vertices are adjacent.
    # Each literal is a twin class, which all its occurrences belong to.
    parts, literal_of_class = native.number_literals(packed_clauses(formula), control)
    # Classes 2i and 2i + 1 are x and -x. They conflict, so the pairs are (0, 1), (2, 3) and so on.
    conflicts = native.IntArray.count_to(len(literal_of_class))
    graph = native.Graph.from_parts(parts, len(literal_of_class), conflicts, control)
    return Reduction(formula, wrap_graph(graph), literal_of_class)


@dataclass(frozen=True, eq=False)
class Reduction:
    """A formula and its graph, which has a k-clique exactly if the formula is satisfiable.

    >>> from sat2clique import reduce_to_clique
    >>> reduction = reduce_to_clique([[1, -2], [2, 3]])
    >>> reduction.k, list(reduction.graph.edges())
    (2, [(0, 2), (0, 3), (1, 3)])
    >>> reduction.to_assignment([1, 3])
    [-1, -2, 3]
    >>> reduction.to_clique([1, 2, -3])
    [0, 2]
    """

    formula: Formula
    graph: Graph
    _literal_of_class: native.IntArray = field(repr=False)

    @property
    def k(self) -> int:
        """The number of clauses."""
        return len(packed_clauses(self.formula))

    def occurrence(self, vertex: int) -> tuple[int, int]:
        """The index of a vertex's clause, from 0, and its literal."""
        rows, vertex = packed_clauses(self.formula), require_vertex(self.graph, vertex)
        return rows.row_of(vertex), rows.values[vertex]

    def to_assignment(self, clique: Iterable[int]) -> list[int]:
        """The model that a k-clique stands for. Variables that it leaves free are false.

        Raises CertificateError if the vertices are not a k-clique.
        """
        return lift(self, _integers(clique, "a clique"), unlimited()).literals()

    def to_clique(self, model: Iterable[int]) -> list[int]:
        """The k-clique made of each clause's first true literal.

        Variables that the model leaves out are false. Raises CertificateError if it is no model.
        """
        literals = set(_integers(model, "a model").tolist())
        if 0 in literals:
            raise CertificateError("not a model: 0 is not a literal")
        for literal in literals:
            if -literal in literals:
                raise CertificateError(f"not a model: it holds both {literal} and {-literal}")
        true_variables = native.IntArray(x for x in literals if 0 < x <= self.formula.variables)
        return true_literals(self, true_variables, unlimited()).tolist()


@dataclass(frozen=True, eq=False)
class Model:
    """A value for every variable, stored as the true ones so that unused numbers cost nothing."""

    variables: int
    true_variables: native.IntArray

    def literals(self) -> list[int]:
        literals = list(range(-1, -self.variables - 1, -1))
        for variable in self.true_variables.tolist():
            literals[variable - 1] = variable
        return literals


def class_literals(reduction: Reduction) -> native.IntArray:
    """The literal that each twin class of the graph stands for."""
    return reduction._literal_of_class  # noqa: SLF001


def lift(reduction: Reduction, clique: native.IntArray, control: native.Control) -> Model:
    """Check the clique against the graph, and its model against the formula."""
    judge_clique(reduction, clique, control)
    if len(clique) != reduction.k:
        size = counted(len(clique), "vertex")
        raise CertificateError(f"not a k-clique: it has {size}, and k is {reduction.k}")
    true_variables = native.positive_variables(packed_clauses(reduction.formula), clique, control)
    true_literals(reduction, true_variables, control)
    return Model(reduction.formula.variables, true_variables)


def judge_clique(
    reduction: Reduction, vertices: native.IntArray, control: native.Control, first: int = 0
) -> None:
    """Say why vertices are no clique, counting vertices and clauses from ``first``."""
    try:
        clash = kernel_graph(reduction.graph).find_clash(vertices, control)
    except ValueError:
        count = reduction.graph.vertex_count
        stray = next(v for v in vertices.tolist() if not 0 <= v < count)
        raise CertificateError(
            f"not a clique: there is no vertex {stray + first} "
            f"(the graph has {count}, counted from {first})"
        ) from None
    if clash is None:
        return
    u, v = sorted(clash)
    clause, literal = reduction.occurrence(u)
    other_clause, other_literal = reduction.occurrence(v)
    pair = f"vertices {u + first} and {v + first}"
    if u == v:
        reason = f"vertex {u + first} is given twice"
    elif clause == other_clause:
        reason = f"{pair} are both in clause {clause + first}"
    else:
        reason = f"{pair} are the opposite literals {literal} and {other_literal}"
    raise CertificateError(f"not a clique: {reason}")


def true_literals(
    reduction: Reduction, true_variables: native.IntArray, control: native.Control
) -> native.IntArray:
    """The k-clique of the first true literal of each clause. Raises CertificateError."""
    rows = packed_clauses(reduction.formula)
    vertices = native.first_true_literals(rows, true_variables, control)
    if (index := len(vertices)) < reduction.k:
        clause = reduction.formula.clauses[index]
        shown = clause if len(clause) <= 20 else f"of {len(clause)} literals"
        raise CertificateError(f"not a model: clause {index}, {shown}, has no true literal")
    return vertices


def _integers(items: Iterable[int], what: str) -> native.IntArray:
    try:
        return native.IntArray(items)
    except (TypeError, OverflowError):
        hint = ": give its .vertices" if hasattr(items, "vertices") else ""
        raise CertificateError(
            f"not {what}: expected a list of 32-bit integers, "
            f"and this {type(items).__name__} is none{hint}"
        ) from None
