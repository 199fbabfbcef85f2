"""Checks against the formula that some XOR constraints have no solution."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, product
from math import prod
from operator import mul

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.sat.certificate import Equations
from sat2clique.engines.sat.propagation import Propagation, Scope, rows, scope_of, verify_near
from sat2clique.errors import CertificateError


def check_equations(formula: native.Ragged, equations: Equations, budget: Budget) -> Scope:
    """Raise CertificateError unless the equations add up to 0 = 1, and the formula has them.

    Each of their clauses must be in the formula, or follow from it by unit propagation. Returns
    the scope of the clauses that the check needed.
    """
    literals = list(chain(*equations.rows))
    occurrences = Counter(map(abs, literals))
    if any(count % 2 for count in occurrences.values()):
        raise _rejected("a variable is left in their sum")
    if (len(equations.rows) + sum(literal < 0 for literal in literals)) % 2 == 0:
        raise _rejected("their sum is 0 = 0")
    missing: set[frozenset[int]] = set()
    for row in equations.rows:
        budget.check()
        missing.update(map(frozenset, odd_clauses(row)))
    missing.difference_update(map(frozenset, rows(formula, budget)))

    def verify(propagation: Propagation) -> None:
        for clause in missing:
            if not propagation.implies(*clause):
                raise _rejected(f"the formula has no clause {sorted(clause)}")

    scope = scope_of(literals)
    if missing:
        scope |= verify_near(formula, chain(*missing), verify, budget)[1]
    return scope


def odd_clauses(literals: Sequence[int]) -> Iterator[Iterator[int]]:
    """The clauses which say that an odd number of the literals hold."""
    return (map(mul, signs, literals) for signs in _even_signs(len(literals)))


@cache
def _even_signs(width: int) -> list[tuple[int, ...]]:
    return [signs for signs in product((1, -1), repeat=width) if prod(signs) > 0]


def _rejected(reason: str) -> CertificateError:
    return CertificateError(f"the XOR constraints are not refuted: {reason}")
