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
from itertools import chain, pairwise, repeat

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique._support.wording import counted
from sat2clique.budget import Budget, unlimited
from sat2clique.errors import CertificateError, LimitError
from sat2clique.formats.cnf import load
from sat2clique.formats.files.source import Source
from sat2clique.formula import Formula, FormulaLike, Model, WeightedFormula, cost_of, packed_clauses
from sat2clique.graph import Graph, kernel_graph, require_vertex, wrap_graph


def reduce_to_clique(formula: FormulaLike | Source) -> Reduction:
    """Karp's reduction of a Formula, a CNF file, lists of integers or a PySAT CNF."""
    budget = Budget()
    return karp(load(formula, budget), budget.control)


def karp(formula: Formula, control: native.Control) -> Reduction:
    """Reduce a formula, in time and memory linear in its size.

    The graph is nearly complete, so it is described by the edges that it lacks.
    """
    # Each clause is a part: no two of its vertices are adjacent.
    # Each literal is a twin class, which all its occurrences belong to.
    parts, literal_of_class = native.number_literals(packed_clauses(formula), control)
    # Classes 2i and 2i + 1 are x and -x. So the non-adjacent pairs are (0, 1), (2, 3), ...
    non_edges = native.IntArray.count_to(len(literal_of_class))
    graph = native.Graph.from_parts(parts, len(literal_of_class), non_edges, control)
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


def weighted_karp(problem: WeightedFormula, control: native.Control) -> WeightedReduction:
    """The reduction for MaxSAT, hard clauses first. Each vertex weighs what its clause does.

    A clique is a set of clauses that can hold together. A hard clause weighs more than all the soft
    ones, so the heaviest clique meets every hard clause if any does, and is then a best model.
    """
    plain = karp(Formula(chain(problem.hard, problem.soft), problem.variables), control)
    top = sum(problem.weights) + 1
    sizes = (end - start for start, end in pairwise(packed_clauses(plain.formula).starts.tolist()))
    of_clauses = chain(repeat(top, len(problem.hard)), problem.weights)
    weights = tuple(chain.from_iterable(map(repeat, of_clauses, sizes)))
    if (total := sum(weights)) > limits.TOTAL_WEIGHT:
        raise LimitError(
            f"the weights of its graph would add up to {total:,}, past the limit of "
            f"{limits.TOTAL_WEIGHT:,}: scale the weights down, or use `sat2clique maxsat`"
        )
    graph = wrap_graph(kernel_graph(plain.graph), weights=weights)
    return WeightedReduction(plain.formula, graph, class_literals(plain), problem, top)


@dataclass(frozen=True, eq=False)
class WeightedReduction(Reduction):
    """``formula`` has all the clauses of the ``problem``. ``top`` is the weight of a hard one."""

    problem: WeightedFormula
    top: int

    def model_and_cost(self, clique: native.IntArray) -> tuple[Model, int]:
        """Variables that the clique leaves free are false. Raises CertificateError for no model."""
        true = native.positive_variables(packed_clauses(self.formula), clique, unlimited())
        return Model(self.formula.variables, true), cost_of(self.problem, true)

    def true_vertices(self, true_variables: Iterable[int]) -> list[int]:
        """The clique of the first true literal of each clause that has one."""
        true, rows = set(true_variables), packed_clauses(self.formula)
        firsts = (
            next((start + i for i, x in enumerate(clause) if (abs(x) in true) == (x > 0)), None)
            for start, clause in zip(rows.starts.tolist(), self.formula.clauses, strict=False)
        )
        return [vertex for vertex in firsts if vertex is not None]

    def softened(self) -> WeightedFormula:
        """The problem that the graph poses: a hard clause may fail too, at its weight."""
        hard = list(filter(None, self.problem.hard))
        weights = [self.top] * len(hard) + list(self.problem.weights)
        return WeightedFormula((), [*hard, *self.problem.soft], weights)
