"""Karp's reduction from SAT to clique, and the maps between cliques and models.

Make one vertex for each occurrence of a literal. Join two vertices unless they are in the same
clause or are opposite literals. Let k be the number of clauses.

A k-clique then takes one literal from each clause, and never both x and -x, so making those
literals true satisfies the formula. Conversely, a model makes a literal of each clause true, and
those literals form a k-clique.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, pairwise, repeat
from typing import TYPE_CHECKING, Any, SupportsIndex

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import Budget, unlimited
from sat2clique.errors import CertificateError, LimitError
from sat2clique.formats.files.source import Source, is_source, open_input
from sat2clique.formula import (
    Formula,
    Model,
    WeightedFormula,
    WeightedLike,
    packed_clauses,
    to_formula,
    to_weighted,
)
from sat2clique.graph import Graph, kernel_graph, require_vertex, shift_hint, wrap_graph
from sat2clique.interop.protocols import Scores
from sat2clique.wording import counted

if TYPE_CHECKING:
    import networkx

    from sat2clique.decoding import Decoding


def reduce_to_clique(formula: WeightedLike | Source) -> Reduction:
    """Karp's reduction: a graph that has a k-clique exactly if the formula is satisfiable.

    ``formula`` is a Formula, lists of integers, a PySAT formula, or a CNF file by its path or open.
    It may also be a WeightedFormula, a PySAT WCNF or a WCNF file. The hard clauses then come first,
    the vertices have weights, and a heaviest clique is a best model.

    Returns a Reduction. Raises InputError if the formula cannot be read.

    >>> reduction = reduce_to_clique([[1, -2], [2, 3]])
    >>> reduction.graph, reduction.k
    (<Graph: 4 vertices, 3 edges>, 2)
    """
    from sat2clique.interop.names import atom_names  # `solve` starts sooner without it

    return replace(reduce_either(formula, Budget()), _names=atom_names(formula))


def reduce_either(
    source: Any, budget: Budget, *, lenient: bool = False, strict: bool = False
) -> Reduction:
    """Reduce a file or a formula, with its weights if it has any. Raises TimeUp."""
    from sat2clique.formats.wcnf import parse_either  # `solve` starts sooner without it

    if is_source(source):
        with open_input(source, budget, lenient=lenient, strict=strict) as opened:
            source = parse_either(opened)
    if hasattr(source, "soft"):
        return weighted_karp(to_weighted(source, budget.control), budget.control)
    return karp(to_formula(source, budget.control), budget.control)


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
    return Reduction(formula, wrap_graph(graph, nodes_from_0=True), literal_of_class)


@dataclass(frozen=True, eq=False)
class Reduction:
    """A formula and its graph, which has a k-clique exactly if the formula is satisfiable.

    ``reduce_to_clique`` makes one. The vertices of ``graph`` count from 0, and are the literals of
    ``formula`` in order.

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
    _names: dict[int, str] | None = field(default=None, repr=False, kw_only=True)

    @property
    def k(self) -> int:
        """The number of clauses."""
        return len(packed_clauses(self.formula))

    def occurrence(self, vertex: int) -> tuple[int, int]:
        """The index of a vertex's clause, from 0, and its literal.

        Raises ArgumentError if the graph has no such vertex.

        >>> reduce_to_clique([[1, -2], [2, 3]]).occurrence(1)
        (0, -2)
        """
        rows, vertex = packed_clauses(self.formula), require_vertex(self.graph, vertex)
        return rows.row_of(vertex), rows.values[vertex]

    def to_assignment(self, clique: Iterable[int]) -> list[int]:
        """The model that a k-clique stands for, as a signed integer for every variable.

        The vertices count from 0. Variables that they leave free are false. Raises
        CertificateError if they are not a k-clique; ``decode`` takes any vertices.

        >>> reduce_to_clique([[1, -2], [2, 3]]).to_assignment([0, 3])
        [1, -2, 3]
        """
        return lift(self, _integers(clique, "a clique"), unlimited()).literals()

    def to_clique(self, model: Iterable[int]) -> list[int]:
        """The k-clique made of each clause's first true literal, as vertices from 0.

        ``model`` is signed integers. Variables that it leaves out are false. Raises
        CertificateError if it does not satisfy the formula.

        >>> reduce_to_clique([[1, -2], [2, 3]]).to_clique([1, -2, 3])
        [0, 3]
        """
        literals = set(_integers(model, "a model").tolist())
        if 0 in literals:
            raise CertificateError("not a model: 0 is not a literal")
        for literal in literals:
            if -literal in literals:
                raise CertificateError(f"not a model: it holds both {literal} and {-literal}")
        true_variables = native.IntArray(x for x in literals if 0 < x <= self.formula.variables)
        return true_literals(self, true_variables, unlimited()).tolist()

    def decode(
        self, vertices: Iterable[SupportsIndex] | None = None, *, scores: Scores | None = None
    ) -> Decoding:
        """Turn any answer for the graph, a clique or not, into an assignment.

        Give either ``vertices``, counted from 0, or ``scores``: a number or Boolean for each
        vertex, in a sequence, an array or a mapping. A higher score is better. The vertices with
        the lowest score are left out if it is 0 or less, as the 0s of a 0/1 vector are.

        The best vertices that fit together are kept, and each variable that they leave free takes
        the value that does most for the other clauses. So a clique of s vertices gives at least s
        true clauses. There is no search and no randomness, and the time is about linear.

        Returns a Decoding, with ``model``, ``clique``, ``unsatisfied`` and ``cost``. Raises
        ArgumentError for a vertex out of range, a wrong number of scores, or NaN.

        >>> reduction = reduce_to_clique([[1, -2], [2, 3], [-3]])
        >>> best = reduction.decode(scores=[0.9, 0.2, 0.6, 0.1, 0.8])
        >>> best.model, best.clique, best.unsatisfied
        ([1, 2, -3], [0, 2, 4], [])
        >>> reduction.decode([1, 3]).unsatisfied
        [2]
        """
        from sat2clique.decoding import decode_scores
        from sat2clique.interop.scores import by_vertex  # `solve` starts sooner without these

        given = by_vertex(vertices, scores, self.graph.vertex_count)
        best = decode_scores(self.formula, self._soft_weights(), given)
        judge_clique(self, native.IntArray(best.clique), unlimited())
        return best

    def _soft_weights(self) -> Sequence[int]:
        return [1] * self.k

    def to_networkx(self, *, complement: bool = False) -> networkx.Graph[Hashable]:
        """The graph in NetworkX, with nodes from 0, as ``to_assignment`` and ``decode`` take them.

        Each node has the attributes ``clause``, an index from 0, and ``literal``; and ``weight``
        if the formula has weights. The graph has the attribute ``k``. With ``complement``, the
        edges and non-edges change places, so cliques become independent sets.

        Raises LimitError past 10 million edges.

        >>> graph = reduce_to_clique([[1, -2], [2, 3]]).to_networkx()
        >>> graph.nodes[1], graph.graph["k"]
        ({'clause': 0, 'literal': -2}, 2)
        """
        graph = (self.graph.complement() if complement else self.graph).to_networkx()
        graph.graph["k"] = self.k
        for vertex, attributes in enumerate(graph.nodes.values()):
            attributes["clause"], attributes["literal"] = self.occurrence(vertex)
        return graph


def own_names(reduction: Reduction) -> dict[int, str]:
    """The names of variables that came with the formula."""
    return reduction._names or {}  # noqa: SLF001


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
    """Raise CertificateError if the vertices are no clique. Its message counts from ``first``."""
    try:
        if not (clash := kernel_graph(reduction.graph).find_clash(vertices, control)):
            return
    except ValueError:
        count = reduction.graph.vertex_count
        stray = next(v for v in vertices.tolist() if not 0 <= v < count)
        reason = f"there is no vertex {stray + first} (the graph has {count}, counted from {first})"
    else:
        u, v = sorted(clash)
        (clause, literal), (other_clause, other_literal) = map(reduction.occurrence, (u, v))
        pair = f"vertices {u + first} and {v + first}"
        if u == v:
            reason = f"vertex {u + first} is given twice"
        elif clause == other_clause:
            reason = f"{pair} are both in clause {clause + first}"
        else:
            reason = f"{pair} are the opposite literals {literal} and {other_literal}"
    hint = shift_hint(reduction.graph, vertices.tolist(), first)
    raise CertificateError(f"not a clique: {reason}{hint}")


def true_literals(
    reduction: Reduction, true_variables: native.IntArray, control: native.Control
) -> native.IntArray:
    """The k-clique of the first true literal of each clause. Raises CertificateError."""
    rows = packed_clauses(reduction.formula)
    vertices = native.first_true_literals(rows, true_variables, control)
    if len(vertices) < reduction.k:
        index = native.false_clauses(rows, true_variables, control)[0]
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
    graph = wrap_graph(kernel_graph(plain.graph), weights=weights, nodes_from_0=True)
    return WeightedReduction(plain.formula, graph, class_literals(plain), problem, top)


@dataclass(frozen=True, eq=False)
class WeightedReduction(Reduction):
    """``formula`` has all the clauses of the ``problem``. ``top`` is the weight of a hard one."""

    problem: WeightedFormula
    top: int

    def _soft_weights(self) -> Sequence[int]:
        return self.problem.weights
