"""Clauses that count true literals: the totalizer, which grows as higher counts are asked for.

See Martins, Joshi, Manquinho and Lynce, "Session cardinality constraints for MaxSAT" (2014).
"""

from __future__ import annotations

from collections.abc import Sequence

from sat2clique.maxsat.oracle import Oracle


class Count:
    """A number up to ``most``, in unary: if it is at least k, then ``digits[k - 1]`` is true."""

    def __init__(self, digits: list[int], terms: tuple[Count, Count] | None = None) -> None:
        self.digits, self._terms = digits, terms
        self.most: int = terms[0].most + terms[1].most if terms else len(digits)

    def extend(self, length: int, oracle: Oracle) -> None:
        """Make the digits up to ``length``."""
        length = min(length, self.most)
        if self._terms is None or length <= len(self.digits):
            return
        for term in self._terms:
            term.extend(length, oracle)
        left, right = ([(), *[(-digit,) for digit in term.digits]] for term in self._terms)
        for total in range(len(self.digits) + 1, length + 1):
            self.digits.append(digit := oracle.new_variable())
            oracle.prefer([-digit])
            splits = range(max(0, total - len(right) + 1), min(total + 1, len(left)))
            oracle.clauses += [(digit, *left[i], *right[total - i]) for i in splits]
            oracle.charge(40 + 6 * len(splits))


def count_of(literals: Sequence[int]) -> Count:
    """How many of the literals are true. No clause is made until it is extended."""
    if len(literals) <= 1:
        return Count(list(literals))
    half = len(literals) // 2
    return Count([], (count_of(literals[:half]), count_of(literals[half:])))
