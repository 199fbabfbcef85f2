"""From scored vertices of Karp's graph to an assignment, in two greedy passes and no search.

A vertex is an index into the literals of all the clauses, taken in order.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, takewhile

from sat2clique._kernel import native
from sat2clique.budget import unlimited
from sat2clique.formula import Formula, Model, packed_clauses
from sat2clique.wording import counted

Clauses = Sequence[Sequence[int]]

# Chances are whole multiples of 2**-_BITS, since floats would round large weights.
_BITS = 64


@dataclass(frozen=True, eq=False, repr=False)
class Decoding:
    """An assignment that ``Reduction.decode`` made of a solver's answer.

    ``model`` has a signed integer for every variable. ``clique`` has a vertex of each true clause,
    and ``unsatisfied`` the index of each false one, both from 0. ``cost`` is the weight of the
    false clauses, or None if a hard one is false. Without weights, each clause weighs 1.
    """

    clique: list[int]
    unsatisfied: list[int]
    cost: int | None
    _model: Model

    @cached_property
    def model(self) -> list[int]:
        """A signed integer for every variable, as in PySAT."""
        return self._model.literals()

    def __repr__(self) -> str:
        clauses = counted(len(self.clique) + len(self.unsatisfied), "clause")
        return f"<Decoding: {len(self.clique):,} of {clauses} true, cost {self.cost}>"


def decoded_model(decoding: Decoding) -> Model:
    """The model as it is stored, so that it can be streamed."""
    return decoding._model  # noqa: SLF001


def decode_scores(
    formula: Formula, soft_weights: Sequence[int], scores: Mapping[int, float]
) -> Decoding:
    """Keep the best vertices that fit together, of those with a score, and set the other variables.

    ``soft_weights`` belong to the last clauses. Any clauses before those are hard.
    """
    clauses = list(formula.clauses)
    hard = len(clauses) - len(soft_weights)
    weights = [sum(soft_weights) + 1] * hard + list(soft_weights)

    true, kept = _keep_what_fits(clauses, weights, scores)
    _assign_free_variables(clauses, weights, true)

    rows, variables = packed_clauses(formula), native.IntArray(sorted(x for x in true if x > 0))
    firsts = native.first_true_literals(rows, variables, unlimited()).tolist()
    clique = [kept.get(rows.row_of(vertex), vertex) for vertex in firsts]
    false = native.false_clauses(rows, variables, unlimited()).tolist()
    cost = None if false and false[0] < hard else sum(weights[index] for index in false)
    return Decoding(clique, false, cost, Model(formula.variables, variables))


def _keep_what_fits(
    clauses: Clauses, weights: Sequence[int], scores: Mapping[int, float]
) -> tuple[set[int], dict[int, int]]:
    """Take the vertices from the best score down, and keep each that is adjacent to those kept.

    Returns their literals, and the kept vertex of each clause that has one.
    """
    literals = list(chain.from_iterable(clauses))
    clause_of = [index for index, clause in enumerate(clauses) for _ in clause]
    ranked = sorted(sorted(scores), key=scores.__getitem__, reverse=True)

    # All the picks of a 0/1 vector tie for the top score. A literal goes first among those if more
    # clauses picked it than its opposite, so that one stray vertex cannot shut out several others.
    top = list(takewhile(lambda vertex: scores[vertex] == scores[ranked[0]], ranked))
    votes: defaultdict[int, int] = defaultdict(int)
    for vertex in top:
        votes[literals[vertex]] += weights[clause_of[vertex]]
    ranked[: len(top)] = sorted(top, key=lambda v: votes[-literals[v]] - votes[literals[v]])

    true: set[int] = set()
    kept: dict[int, int] = {}
    for vertex in ranked:
        if (index := clause_of[vertex]) not in kept and -literals[vertex] not in true:
            kept[index] = vertex
            true.add(literals[vertex])
    return true, kept


def _assign_free_variables(clauses: Clauses, weights: Sequence[int], true: set[int]) -> None:
    """Add a literal to ``true`` for each free variable of a clause that does not hold yet.

    This is Johnson's algorithm for MaxSAT. A clause with n free literals would fail with chance
    2**-n if coins were tossed, and each variable takes the value that lowers the expected loss.
    """
    free_count: dict[int, int] = {}  # of each clause that does not hold yet
    clauses_with: defaultdict[int, list[int]] = defaultdict(list)
    for index, clause in enumerate(clauses):
        if true.isdisjoint(clause):
            free = {literal for literal in clause if -literal not in true}
            if free.isdisjoint([-literal for literal in free]):  # or else it holds either way
                free_count[index] = len(free)
                for literal in free:
                    clauses_with[literal].append(index)

    def at_stake(literal: int) -> int:
        """The expected loss from the clauses that this literal would satisfy."""
        waiting = filter(free_count.__contains__, clauses_with.get(literal, ()))
        return sum((weights[index] << _BITS) >> free_count[index] for index in waiting)

    for variable in sorted(set(map(abs, clauses_with))):
        literal = variable if at_stake(variable) > at_stake(-variable) else -variable
        true.add(literal)
        for index in clauses_with.get(literal, ()):
            free_count.pop(index, None)
        for index in clauses_with.get(-literal, ()):
            if index in free_count:
                free_count[index] -= 1
