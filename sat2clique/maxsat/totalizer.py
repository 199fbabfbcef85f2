"""The incremental totalizer: clauses that count true literals, made as higher counts are needed.

See Martins, Joshi, Manquinho and Lynce, "Incremental cardinality constraints for MaxSAT" (2014).
"""

from collections.abc import Sequence

from sat2clique.maxsat.oracle import Oracle


class Totalizer:
    """How many of the inputs are true, in unary: if at least k, then ``outputs[k - 1]`` is true.

    No clause is made until it is extended.
    """

    def __init__(self, inputs: Sequence[int]) -> None:
        self.size, half = len(inputs), len(inputs) // 2
        self._terms = [Totalizer(inputs[:half]), Totalizer(inputs[half:])] if half else []
        self.outputs = [] if half else list(inputs)

    def extend(self, length: int, oracle: Oracle) -> None:
        """Make the outputs up to ``length``."""
        length, made = min(length, self.size), len(self.outputs)
        if length <= made:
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
