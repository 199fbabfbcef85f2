"""The proof that demands need more than their places have room for.

Each place counts its true literals among those of the demands so far, and a totalizer adds up the
places. Demand by demand, a lemma says that this total has grown by what the demand needs, until it
is more than all the places hold. A place that no later demand uses counts as full from then on, so
that on a board only the places along the front have variables.
"""

from collections.abc import Iterable, Mapping
from functools import reduce

from sat2clique.engines.sat.certificate import NEVER, Adder, Cardinality, HallViolator
from sat2clique.engines.sat.proofs.order import breadth_first
from sat2clique.engines.sat.proofs.steps import Steps
from sat2clique.engines.sat.proofs.unary import TRUE, ZERO, Arithmetic, Capped, Count, Sum, bit

_UNBOUNDED = 1 << 31


def refute(violator: HallViolator, steps: Steps) -> None:
    """The violator must have been checked, and the lemmas of that check must have been added."""
    demands, places = _in_order(violator)
    shape, arithmetic = _Shape(_balanced(places)), Arithmetic(steps)
    is_place = set(places).__contains__
    in_use = [[*filter(is_place, shape.above(demand.literals))] for demand in demands]
    last_use = {place: step for step, used in enumerate(in_use) for place in used}
    total = _Totalizer(shape)
    met = 0  # a unit clause has said that the total is at least this
    for step, demand in enumerate(demands):
        before, added = total.root, _count_demand(demand, shape, arithmetic)
        after = total.add(demand.literals, {at: last_use[at] == step for at in in_use[step]})
        if demand.bound > added.high:
            return
        arithmetic.prove_sum(before, met, added, demand.bound, after)
        met = max(met + demand.bound, after.low)
        if met > after.high:
            return
        arithmetic.state(after, arithmetic.at_least(after, met))
        arithmetic.keep_only(after)


def _in_order(violator: HallViolator) -> tuple[list[Cardinality], list[Count]]:
    """The demands, and the places' encodings, in an order that has few places in use at once.

    It is breadth first from a peripheral place. So a place's demands come in the order of its
    encoding, in which they are the cheapest to add.
    """
    count, constraints = len(violator.places), violator.places + violator.demands
    rows = [each.literals for each in constraints]
    order = breadth_first(rows, (at for at in reversed(breadth_first(rows)) if at < count))
    demands = [constraints[at] for at in order if at >= count]
    steps = {literal: step for step, demand in enumerate(demands) for literal in demand.literals}
    return demands, [
        _encoding(literals, adders)
        if adders
        else _at_most_one(sorted(literals, key=lambda x: steps.get(x, len(demands))))
        for literals, _, adders in (constraints[at] for at in order if at < count)
    ]


def _adder(left: Count, right: Count, outputs: dict[int, int]) -> Count:
    node, highest = Sum(left, right), max(outputs)
    node.outputs, node.high = outputs, highest - 1 if outputs[highest] == NEVER else _UNBOUNDED
    return node


def _encoding(inputs: list[int], adders: Iterable[Adder]) -> Count:
    nodes = [bit(literal) for literal in inputs]
    for left, right, outputs in adders:
        nodes.append(_adder(nodes[left], nodes[right], outputs))
    return nodes[-1]


def _at_most_one(literals: list[int]) -> Count:
    """A sequential counter with no variables: a true literal makes those before it false."""
    return reduce(lambda left, x: _adder(left, x, {1: TRUE, 2: NEVER}), map(bit, literals))


def _balanced(counts: list[Count]) -> Count:
    if len(counts) <= 1:
        return counts[0] if counts else ZERO
    return Sum(_balanced(counts[: len(counts) // 2]), _balanced(counts[len(counts) // 2 :]))


class _Shape:
    """The tree below a count of literals, as a pattern for counts of some of them."""

    def __init__(self, root: Count) -> None:
        nodes = [root]
        for node in nodes:
            nodes += node.operands()
        self._rank = {node: rank for rank, node in enumerate(reversed(nodes))}
        self._parent = {operand: node for node in nodes for operand in node.operands()}
        self._leaf = {x: n for n in nodes if not n.operands() for x in n.outputs.values()}

    def above(self, literals: Iterable[int]) -> list[Count]:
        """The nodes from these literals up to the root, each after its operands."""
        nodes = set()
        for node in map(self._leaf.get, literals):
            while node and node not in nodes:
                nodes.add(node)
                node = self._parent.get(node)
        return sorted(nodes, key=self._rank.__getitem__)


class _Totalizer:
    """How many of a growing set of literals are true. A new literal renews only its path."""

    def __init__(self, shape: _Shape) -> None:
        self._shape, self._counts = shape, dict[Count, Count]()
        self.root = ZERO

    def add(self, literals: Iterable[int], full: Mapping[Count, bool] | None = None) -> Count:
        """Returns the new root. A literal that is not in the shape is false.

        The count of each place in ``full`` is capped by its encoding, and is full if that says so.
        """
        counts = self._counts
        for node in self._shape.above(literals):
            count = node
            if node.operands():
                count = Sum(counts.get(node.left, ZERO), counts.get(node.right, ZERO))
            if full and node in full:
                count = Capped(count, node, full[node])
            self.root = counts[node] = count
        return self.root


def _count_demand(demand: Cardinality, shape: _Shape, arithmetic: Arithmetic) -> Count:
    """The count of its true literals in the shape of the total, and a unit clause for its bound."""
    if not demand.adders:
        added = _Totalizer(shape).add(demand.literals)
        arithmetic.state(added, arithmetic.at_least(added, 1))
        return added

    # Its encoding counts the false literals, in another shape. Literal by literal, lemmas say that
    # the two counts add up to the number so far: true >= t, or else false >= seen - t + 1.
    encoding = _encoding([-literal for literal in demand.literals], demand.adders)
    own_shape = _Shape(encoding)
    true, false = _Totalizer(shape), _Totalizer(own_shape)
    spare, at_least = len(demand.literals) - demand.bound, arithmetic.at_least
    for seen, literal in enumerate(demand.literals, 1):
        old_true, one_true = true.root, _Totalizer(shape).add([literal])
        old_false, one_false = false.root, _Totalizer(own_shape).add([-literal])
        true.add([literal])
        false.add([-literal])
        for t in range(max(1, seen - spare), min(seen, demand.bound) + 1):
            for j in 0, 1:
                for old, i, one, new in (
                    (old_true, t - j, one_true, true.root),
                    (old_false, seen - t + 1 - j, one_false, false.root),
                ):
                    if i <= old.high and j <= one.high:
                        arithmetic.prove_sum(old, i, one, j, new)
            either = at_least(true.root, t), at_least(false.root, seen - t + 1)
            arithmetic.state(false.root, *either, literal)
            arithmetic.state(false.root, *either)
    arithmetic.prove_sum(false.root, spare + 1, ZERO, 0, encoding)
    arithmetic.state(true.root, at_least(true.root, demand.bound))
    return true.root
