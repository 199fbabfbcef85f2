"""Checks a certificate against the formula, and trusts nothing of the pass that found it.

The argument is checked here. It rests on clauses, each of which must be in the formula or follow
from it by unit propagation. Those can be millions, so `native.Implications` checks them.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.sat.certificate import (
    NEVER,
    Adder,
    Certificate,
    Clause,
    Equations,
    HallViolator,
    odd_clauses,
)
from sat2clique.errors import CertificateError


class CheckedCertificate:
    """Raises CertificateError unless the certificate refutes the formula."""

    def __init__(self, formula: native.Ragged, certificate: Certificate, budget: Budget) -> None:
        self._formula, self._certificate = formula, certificate
        implied = check(formula, certificate, budget)
        self._lemmas, self._unused = implied.lemmas, implied.unused

    def prove(self, tracer: native.Tracer, budget: Budget) -> None:
        """Write the steps up to the empty clause."""
        from sat2clique.engines.sat.proofs import counting, narrow, parity
        from sat2clique.engines.sat.proofs.steps import Steps

        steps = Steps(tracer, budget)
        # drat-trim visits every clause for each definition, so those that play no part go first.
        steps.delete(self._formula[index] for index in self._unused.tolist())
        for lemma in self._lemmas:
            steps.add(lemma)
        if narrow.refute(self._certificate, steps, budget):
            return
        if isinstance(self._certificate, Equations):
            parity.refute(self._certificate, steps)
        else:
            counting.refute(self._certificate, steps)


def check(formula: native.Ragged, certificate: Certificate, budget: Budget) -> native.Implications:
    """Raise CertificateError unless it refutes the formula. Returns what its clauses rest on."""
    control = budget.control
    implied = native.Implications(formula, native.IntArray(_literals(certificate)), control)

    def require(clauses: Iterable[Iterable[int]] | native.Ragged, flaw: str) -> None:
        if not isinstance(clauses, native.Ragged):
            clauses = native.Ragged.from_rows(clauses, control)
        if (clause := implied.first_unimplied(clauses, control)) is not None:
            raise _rejected(f"{flaw}: the formula has no clause {sorted(clause)}")

    if isinstance(certificate, Equations):
        _check_sum(certificate)
        require(chain.from_iterable(map(odd_clauses, certificate.rows)), "an XOR may be false")
        return implied
    require([[-x] for x in _check_room(certificate)], "a literal that has no place may be true")
    for literals, bound, adders in certificate.demands:
        if adders:
            false = [-literal for literal in literals]
            require(_encoding(false, len(literals) - bound, adders), "a demand may be unmet")
        elif bound > 1:
            raise _rejected("a clause demands more than one literal")
        else:
            require([literals], "a demand may be unmet")
    for literals, bound, adders in certificate.places:
        if adders:
            require(_encoding(literals, bound, adders), "a place may overflow")
        elif bound < 1:
            raise _rejected("a place has no room")
        else:
            require(implied.missing_exclusions(literals, control), "two literals may both be true")
    return implied


def _literals(certificate: Certificate) -> Iterator[int]:
    if isinstance(certificate, Equations):
        yield from chain(*certificate.rows)
        return
    for literals, _, adders in chain(*certificate):
        yield from chain(literals, *(adder.outputs.values() for adder in adders))


def _check_sum(equations: Equations) -> None:
    literals = list(chain(*equations.rows))
    if any(count % 2 for count in Counter(map(abs, literals)).values()):
        raise _rejected("a variable is left in the sum of its XORs")
    if (len(equations.rows) + sum(literal < 0 for literal in literals)) % 2 == 0:
        raise _rejected("its XORs agree, for their sum is 0 = 0")


def _check_room(violator: HallViolator) -> list[int]:
    """Demands with no literal in common each need true literals of their own.

    So some demand is not met if the places have room for fewer, and if the literals that have no
    place are false. Returns those literals.
    """
    needed, room = (sum(each.bound for each in side) for side in violator)
    if room >= needed:
        raise _rejected(f"{room} places are enough for {needed} demands")
    placed = {literal for place in violator.places for literal in place.literals}
    wanted = Counter(literal for demand in violator.demands for literal in demand.literals)
    if any(wanted[literal] > 1 for literal in placed):
        raise _rejected("two of its demands share a literal")
    return [literal for literal in wanted if literal not in placed]


def _encoding(inputs: list[int], most: int, adders: tuple[Adder, ...]) -> Iterator[Clause]:
    """The clauses by which more than ``most`` true inputs lead to a conflict. A 0 in one is false.

    It goes from the root down, and takes only the outputs that the conflict needs.
    """
    outputs, sizes = [{1: literal} for literal in inputs], [1] * len(inputs)
    operands = sorted(node for adder in adders for node in (adder.left, adder.right))
    if operands != list(range(len(inputs) + len(adders) - 1)):
        raise _rejected("a counter is not a tree")
    for left, right, each in adders:
        if max(left, right) >= len(sizes):
            raise _rejected("a counter is not in order")
        outputs.append(each)
        sizes.append(sizes[left] + sizes[right])
    if not 0 <= most < len(inputs) or outputs[-1].get(most + 1) != NEVER:
        raise _rejected(f"a counter allows more than {most}")
    needed = {len(sizes) - 1: range(most + 1, most + 2)}

    def premises(node: int, totals: range, sibling: int) -> list[tuple[int, int]]:
        """Each count with which the node can make one of the totals, and its negated output."""
        own, highest = outputs[node], max(outputs[node], default=0)
        counts = range(max(totals[0] - sizes[sibling], 0), min(totals[-1], sizes[node]) + 1)
        if own.get(highest) == NEVER and counts[-1] > highest > 0:
            counts = range(min(counts[0], highest), highest + 1)
        needed[node] = range(max(counts[0], 1), counts.stop)
        if not all(map(own.__contains__, needed[node])):
            raise _rejected("a counter lacks an output")
        return [(0, 0)] * (0 in counts) + [(i, -own[i]) for i in needed[node] if own[i] != NEVER]

    for node, (left, right, own) in reversed(list(enumerate(adders, len(inputs)))):
        totals = needed[node]
        lefts, rights = premises(left, totals, right), premises(right, totals, left)
        yield from ((x, y, own[i + j]) for j, y in rights for i, x in lefts if i + j in totals)


def _rejected(reason: str) -> CertificateError:
    return CertificateError(f"the certificate does not hold: {reason}")
