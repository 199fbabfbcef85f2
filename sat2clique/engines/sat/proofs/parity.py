"""The proof that XOR constraints add up to 0 = 1.

The variables have one fixed order, and the XOR of any set of them is defined along the binary trie
of their ranks. Two such tries are added node by node, and a variable that is in both drops out. The
equations are added in pairs, then those sums in pairs, and so on, which takes about n log n steps.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from sat2clique.engines.sat.certificate import Clause, Equations, odd_clauses
from sat2clique.engines.sat.proofs.steps import Steps


class _Xor(NamedTuple):
    """A variable that equals the XOR of those whose ranks begin with the same bits.

    ``low`` and ``high`` go on with a 0 and a 1. It has a definition only if it has both.
    """

    variable: int
    low: _Xor | None = None
    high: _Xor | None = None
    definition: Sequence[Clause] = ()


def refute(equations: Equations, steps: Steps) -> None:
    """Neighbours in the list should share variables, for then their sums stay small."""
    variables = dict.fromkeys(map(abs, chain(*equations.rows)))
    ranks = {variable: rank for rank, variable in enumerate(variables)}
    tries = _Tries(steps)

    def total(rows: list[list[int]]) -> tuple[_Xor | None, bool]:
        """Their sum, and whether it is odd. A unit clause has said so."""
        if len(rows) == 1:
            inputs = [abs(literal) for literal in rows[0]]
            xor, odd = tries.build(inputs, ranks), sum(x < 0 for x in rows[0]) % 2 == 0
            steps.delete(steps.add_by_cases((xor.variable if odd else -xor.variable,), inputs[1:]))
            return xor, odd
        (a, a_odd), (b, b_odd) = total(rows[: len(rows) // 2]), total(rows[len(rows) // 2 :])
        (both, lemmas), odd = tries.add(a, b), a_odd != b_odd
        if both:
            steps.add((both.variable if odd else -both.variable,))
            steps.delete(lemmas)
        return both, odd

    total(equations.rows)


class _Tries:
    def __init__(self, steps: Steps) -> None:
        self.steps = steps

    def build(self, variables: list[int], ranks: dict[int, int]) -> _Xor:
        level = {ranks[variable]: _Xor(variable) for variable in variables}
        for _ in range(len(ranks).bit_length()):
            prefixes = {rank // 2 for rank in level}
            joined = ((at, self.join(level.get(2 * at), level.get(2 * at + 1))) for at in prefixes)
            level = {at: xor for at, xor in joined if xor}
        return level[0]

    def join(self, low: _Xor | None, high: _Xor | None) -> _Xor | None:
        if not (low and high):
            only = low or high
            return only and _Xor(only.variable, low, high)
        variable = self.steps.new_variable()
        definition = odd_clauses((-variable, low.variable, high.variable))
        for clause in definition:
            self.steps.add(clause)
        return _Xor(variable, low, high, definition)

    def add(self, a: _Xor | None, b: _Xor | None) -> tuple[_Xor | None, list[Clause]]:
        """Their XOR, and the lemmas which say that it is. It takes the place of both."""
        if not (a and b):
            return a or b, []
        if not (a.low or a.high):
            return None, []
        (low, low_lemmas), (high, high_lemmas) = self.add(a.low, b.low), self.add(a.high, b.high)
        both = self.join(low, high)
        if not (a.definition or b.definition):
            return both, low_lemmas + high_lemmas  # or the definition of `both` says it
        first, *others = (xor.variable for xor in (a, b, both) if xor)
        lows = {xor.low.variable for xor in (a, b) if xor.low and xor.definition}
        cases = sorted(lows.difference(others, [first]))
        lemmas = odd_clauses((-first, *others))
        used = [*low_lemmas, *high_lemmas, *a.definition, *b.definition]
        for lemma in lemmas:
            used += self.steps.add_by_cases(lemma, cases)
        self.steps.delete(used)
        return both, lemmas
