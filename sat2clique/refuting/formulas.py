"""Formulas to try: satisfiable ones for a clique algorithm, and as cnfuzz makes for a solver."""

import math
import random
from collections.abc import Iterable, Iterator
from itertools import combinations, product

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


def fuzzed(size: int, rng: random.Random) -> Iterator[Clauses]:
    """One formula of each family, with about ``size`` clauses. About half of them have a model."""
    for family in _uniform, _untidy, _circuit, _pigeons, _parity:
        clauses = family(size, rng)
        rng.shuffle(clauses)
        yield clauses


def _uniform(size: int, rng: random.Random) -> Clauses:
    """Near the threshold between satisfiable and unsatisfiable."""
    width, ratio = rng.choice([(2, 1.5), (3, 4.3), (4, 9.9), (5, 21)])
    variables = range(1, min(max(width, round(size / ratio)), 120) + 1)
    return [random_clause(variables, width, rng) for _ in range(size)]


def _untidy(size: int, rng: random.Random) -> Clauses:
    """With units, long and empty clauses, repeated and opposite literals, and unused variables."""
    variables = rng.sample(range(1, size + 2), size // 3 + 1)
    widths = rng.choices([0, 1, 2, 3, 4, 6, 12], [1 / size, 1, 4, 8, 3, 1, 1], k=size)
    return [[rng.choice((v, -v)) for v in rng.choices(variables, k=width)] for width in widths]


def _circuit(size: int, rng: random.Random) -> Clauses:
    """AND, XOR and if-then-else gates over earlier signals, with the last few outputs fixed."""
    signals = 3 + math.isqrt(size) // 2
    clauses: Clauses = []
    while len(clauses) < size:
        a, b, c = random_clause(range(1, signals + 1), 3, rng)
        out = signals = signals + 1
        conjunction = [[-out, a], [-out, b], [out, -a, -b]]
        choice = [[-out, -a, b], [-out, a, c], [out, -a, -b], [out, a, -c]]
        clauses += rng.choice([conjunction, choice, _xor([out, a, b])])
    return clauses + [[rng.choice((v, -v))] for v in range(signals - rng.randrange(4), signals + 1)]


def _pigeons(size: int, rng: random.Random) -> Clauses:
    """As many pigeons as holes, or one more."""
    holes = min(round(size ** (1 / 3)), 6)
    pigeons = range(holes + rng.randrange(2))
    places = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in pigeons]
    return places + [
        [-a, -b] for hole in zip(*places, strict=True) for a, b in combinations(hole, 2)
    ]


def _parity(size: int, rng: random.Random) -> Clauses:
    """About as many XOR constraints as variables."""
    variables = range(1, min(3 + size // 4, 30) + 1)
    count = min(size // 4 + rng.randint(1, 4), 32)
    return [clause for _ in range(count) for clause in _xor(random_clause(variables, 3, rng))]


def _xor(literals: list[int]) -> Clauses:
    """An even number of the literals is true."""
    signs = (signs for signs in product((1, -1), repeat=len(literals)) if math.prod(signs) < 0)
    return [[sign * x for sign, x in zip(some, literals, strict=True)] for some in signs]
