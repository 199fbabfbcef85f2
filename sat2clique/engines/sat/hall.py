"""Checks a Hall violator against the formula.

Demands with no literal in common each need true literals of their own. If all those literals lie in
places that together have room for fewer, then some demand is not met.
"""

from collections import defaultdict
from itertools import chain

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.sat.certificate import NEVER, Adder, Cardinality, HallViolator
from sat2clique.engines.sat.propagation import Propagation, Scope, verify_near
from sat2clique.errors import CertificateError

Lemmas = list[tuple[int, ...]]


def check_violator(
    formula: native.Ragged, violator: HallViolator, budget: Budget
) -> tuple[Lemmas, Scope]:
    """Raise CertificateError unless the formula makes these demands and has these places.

    A literal that is in no place must fail by unit propagation. Returns the clauses that a proof
    has to state first: those failures, and each exclusion that propagates in one direction only.
    With them comes the scope of the clauses that the check needed.
    """
    demands, places = violator
    needed, room = (sum(each.bound for each in side) for side in violator)
    if room >= needed:
        raise _rejected(f"{room} places are enough for {needed} demands")
    placed = {literal for place in places for literal in place.literals}
    wanted = [literal for demand in demands for literal in demand.literals]
    if len(placed.intersection(wanted)) != sum(literal in placed for literal in wanted):
        raise _rejected("two of its demands share a literal")

    def verify(propagation: Propagation) -> Lemmas:
        lemmas: Lemmas = [(-literal,) for literal in dict.fromkeys(wanted) if literal not in placed]
        for (negated,) in lemmas:
            if not propagation.implies(negated):
                raise _rejected(f"literal {-negated} has no place, and may be true")
        for literals, bound, adders in demands:
            if adders:
                _verify_encoding(propagation, [-x for x in literals], len(literals) - bound, adders)
            elif bound > 1 or not propagation.implies(*literals):
                raise _rejected(f"the formula has no clause {sorted(literals)}")
        for place in places:
            if place.adders:
                _verify_encoding(propagation, *place)
            else:
                lemmas += _verify_exclusions(propagation, place)
        return lemmas

    adders = (adder for each in chain(demands, places) for adder in each.adders)
    outputs = (literal for adder in adders for literal in adder.outputs.values())
    return verify_near(formula, chain(wanted, placed, outputs), verify, budget)


def _verify_exclusions(propagation: Propagation, place: Cardinality) -> Lemmas:
    if place.bound < 1:
        raise _rejected("a place has no room")
    group = set(place.literals)
    spared = {literal: propagation.spares(literal, group) for literal in group}
    for literal, others in spared.items():
        for other in others:
            if literal in spared[other]:
                raise _rejected(f"literals {literal} and {other} may both be true")
    return [(-literal, -other) for literal, others in spared.items() for other in others]


def _verify_encoding(
    propagation: Propagation, inputs: list[int], most: int, adders: tuple[Adder, ...]
) -> None:
    """More than ``most`` true inputs must lead to a conflict, from one adder to the next."""
    outputs, sizes = [{1: literal} for literal in inputs], [1] * len(inputs)
    operands = sorted(node for adder in adders for node in (adder.left, adder.right))
    if operands != list(range(len(inputs) + len(adders) - 1)):
        raise _rejected("a counter is not a tree")
    for left, right, each in adders:
        if max(left, right) >= len(sizes):
            raise _rejected("a counter is not in order")
        outputs.append(each)
        sizes.append(sizes[left] + sizes[right])
    if most < 0 or outputs[-1].get(most + 1) != NEVER:
        raise _rejected(f"a counter allows more than {most}")

    # From the root down, so that only the outputs which the conflict needs are checked.
    needed = defaultdict(set, {len(sizes) - 1: {most + 1}})

    def output(node: int, count: int) -> int:
        highest = max(outputs[node], default=0)
        if count > highest and outputs[node].get(highest) == NEVER:
            count = highest
        if count not in outputs[node]:
            raise _rejected("a counter lacks an output")
        needed[node].add(count)
        return outputs[node][count]

    for node, (left, right, each) in reversed(list(enumerate(adders, len(inputs)))):
        for total in needed[node]:
            for count in range(max(0, total - sizes[right]), min(total, sizes[left]) + 1):
                split = (left, count), (right, total - count)
                premises = [output(*operand) for operand in split if operand[1]]
                clause = [-x for x in premises] + [each[total]] * (each[total] != NEVER)
                if NEVER not in premises and not propagation.implies(*clause):
                    raise _rejected(f"a counter lacks the clause {clause}")


def _rejected(reason: str) -> CertificateError:
    return CertificateError(f"the counting bound does not hold: {reason}")
