"""The incremental totalizer: clauses that count true literals, made as higher counts are needed.

See Martins, Joshi, Manquinho and Lynce, "Incremental cardinality constraints for MaxSAT" (2014).
"""

from __future__ import annotations

from collections.abc import Sequence

from sat2clique.maxsat.oracle import Oracle


class Totalizer:
    """A sum up to ``size``, in unary: if it is at least k, then ``outputs[k - 1]`` is true."""

    def __init__(self, outputs: list[int], terms: tuple[Totalizer, Totalizer] | None = None):
        self.outputs, self._terms = outputs, terms
        self.size: int = terms[0].size + terms[1].size if terms else len(outputs)

    def extend(self, length: int, oracle: Oracle) -> None:
        """Make the outputs up to ``length``."""
        length, made = min(length, self.size), len(self.outputs)
        if self._terms is None or length <= made:
            return
        for term in self._terms:
            term.extend(length, oracle)
        left, right = ([(), *[(-output,) for output in term.outputs]] for term in self._terms)
        for total in range(made + 1, length + 1):
            self.outputs.append(output := oracle.new_variable())
            splits = range(max(0, total - len(right) + 1), min(total + 1, len(left)))
            oracle.clauses += [(output, *left[i], *right[total - i]) for i in splits]
            oracle.charge(40 + 6 * len(splits))
        oracle.prefer([-output for output in self.outputs[made:]])


def totalizer_of(inputs: Sequence[int]) -> Totalizer:
    """How many of the literals are true. No clause is made until it is extended."""
    if len(inputs) <= 1:
        return Totalizer(list(inputs))
    half = len(inputs) // 2
    return Totalizer([], (totalizer_of(inputs[:half]), totalizer_of(inputs[half:])))
