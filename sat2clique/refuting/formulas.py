"""Satisfiable formulas to try on a suspect."""

import random
from collections.abc import Iterable, Iterator

from sat2clique.formula import Formula
from sat2clique.reference import true_variables
from sat2clique.refuting.shrink import Clauses

SIZES = (2, 3, 4, 6, 8, 11, 14, 18, 22, 27, 33, 40, 50, 65, 85, 110, 150, 200)


def formulas_of(size: int, rng: random.Random) -> Iterator[Clauses]:
    """A few formulas of ``size`` clauses. Setting every variable true satisfies each."""
    for width, clauses_per_variable in ((2, 2.5), (3, 3.0), (3, 4.5)):
        variables = range(1, max(width, round(size / clauses_per_variable)) + 1)

        clauses = [random_clause(variables, width, rng) for _ in range(size)]
        if model := model_of(clauses):
            true = set(model)
            yield [[abs(x) if x in true else -abs(x) for x in clause] for clause in clauses]

        planted: Clauses = []
        while len(planted) < size:
            if max(clause := random_clause(variables, width, rng)) > 0:
                planted.append(clause)
        # With the false literals first, a search that takes vertices in order is led astray.
        yield [sorted(clause, key=lambda x: x > 0) for clause in planted]


def random_clause(variables: range, width: int, rng: random.Random) -> list[int]:
    return [rng.choice((v, -v)) for v in rng.sample(variables, width)]


def renumbered(clauses: Clauses) -> Clauses:
    """The same formula, and so the same graph, on the variables from 1 with none unused."""
    number = {v: i for i, v in enumerate(_variables(clauses), 1)}
    return [[number[x] if x > 0 else -number[-x] for x in clause] for clause in clauses]


def model_of(clauses: Clauses, assumed: Iterable[int] = ()) -> list[int] | None:
    """PySAT's values for the variables that occur, or None if no model has those assumed."""
    occurring = set(variables := _variables(clauses))
    true = true_variables(Formula(clauses + [[x] for x in assumed if abs(x) in occurring]))
    return None if true is None else [v if v in true else -v for v in variables]


def _variables(clauses: Clauses) -> list[int]:
    return sorted({abs(x) for clause in clauses for x in clause})
