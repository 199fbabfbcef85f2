"""The proof that demands need more than their places have room for.

Each place counts its true literals among those of the demands so far, and a totalizer adds up the
places. Demand by demand, a lemma says that this total has grown by what the demand needs, until it
is more than all the places hold. A place that no later demand uses counts as full from then on, so
that on a board only the places along the front have variables.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from sat2clique.engines.sat.certificate import NEVER, Adder, Cardinality, HallViolator
from sat2clique.engines.sat.proofs.steps import Clause, Steps
from sat2clique.engines.sat.proofs.unary import ZERO, Arithmetic, Capped, Count, Sum, bit


def refute(violator: HallViolator, steps: Steps) -> None:
    """The violator must have been checked, and the lemmas of that check must have been added."""
    demands, places = _in_order(violator)
    ladders = {at: _Ladder(place, steps) for at, place in enumerate(places) if not place.adders}
    places = [ladders[at].place if at in ladders else place for at, place in enumerate(places)]
    encodings = [_encoding(place.literals, place.adders) for place in places]
    arithmetic, layout = Arithmetic(steps), _Layout(places)
    last_use = {
        place: step
        for step, demand in enumerate(demands)
        for place in layout.group(demand.literals)
    }
    load, total = _Load(layout), _Totalizer(layout.shape)
    met = 0  # a unit clause has said that the total is at least this
    for step, demand in enumerate(demands):
        in_use = [place for place in layout.group(demand.literals) if place in ladders]
        for place in in_use:
            ladders[place].write()
        before, added = total.root, _count_demand(demand, layout, arithmetic)
        total.put(
            (place, Capped(count, encodings[place], full=last_use[place] == step))
            for place, count in load.add(demand.literals)
        )
        if demand.bound > added.high:
            return
        arithmetic.prove_sum(before, met, added, demand.bound, total.root)
        met = max(met + demand.bound, total.root.low)
        if met > total.root.high:
            return
        arithmetic.state(total.root, arithmetic.at_least(total.root, met))
        arithmetic.keep_only([total.root])
        steps.delete(c for at in in_use if last_use[at] == step for c in ladders[at].written)


def _in_order(violator: HallViolator) -> HallViolator:
    """Order them breadth first from a peripheral place, so that few places are in use at once.

    A place's demands come in the order of its encoding, in which they are the cheapest to add.
    """
    demands, places = violator
    demand_of = {x: index for index, demand in enumerate(demands) for x in demand.literals}
    place_of = {x: index for index, place in enumerate(places) for x in place.literals}
    reached: dict[int, None] = {}
    opened: dict[int, None] = {}
    for _ in range(2):
        starts = [*reversed(opened), *range(len(places))]
        reached, opened = {}, {}
        for start in starts:
            queue = [start]
            for place in queue:
                if place in opened:
                    continue
                opened[place] = None
                for demand in (demand_of[x] for x in places[place].literals if x in demand_of):
                    if demand not in reached:
                        reached[demand] = None
                        queue += (place_of[x] for x in demands[demand].literals if x in place_of)
    order = [*reached, *(demand for demand in range(len(demands)) if demand not in reached)]
    steps = {demand: step for step, demand in enumerate(order)}

    def arranged(place: Cardinality) -> Cardinality:
        if place.adders:
            return place
        ordered = sorted(place.literals, key=lambda x: steps.get(demand_of.get(x, -1), len(steps)))
        return place._replace(literals=ordered)

    return HallViolator([demands[at] for at in order], [arranged(places[at]) for at in opened])


class _Ladder:
    """A sequential counter for literals that exclude each other. It is written when first used."""

    def __init__(self, place: Cardinality, steps: Steps) -> None:
        literals, self._steps = place.literals, steps
        # A rung holds if any literal so far does.
        self._rungs = [literals[0], *(steps.new_variable() for _ in literals[1:])]
        adders = tuple(
            Adder(len(literals) + leaf - 2 if leaf > 1 else 0, leaf, {1: rung, 2: NEVER})
            for leaf, rung in enumerate(self._rungs[1:], 1)
        )
        self.place = Cardinality(literals, 1, adders)
        self.written: list[Clause] = []

    def write(self) -> None:
        if self.written:
            return
        for (below, rung), x in zip(pairwise(self._rungs), self.place.literals[1:], strict=True):
            definition = (rung, -below), (rung, -x), (-rung, below, x)
            for clause in definition:
                self._steps.define(clause)
            self._steps.add((-below, -x))
            self.written += (*definition, (-below, -x))


def _encoding(inputs: list[int], adders: Sequence[Adder]) -> Count:
    nodes = [bit(literal) for literal in inputs]
    for left, right, outputs in adders:
        nodes.append(node := Sum(nodes[left], nodes[right]))
        node.outputs = outputs
        node.high = max(outputs) - 1 if outputs[max(outputs)] == NEVER else _UNBOUNDED
    return nodes[-1]


_UNBOUNDED = 1 << 31


class _Shape:
    """A binary tree. Its first nodes are the leaves, and any other comes after its two children."""

    def __init__(self, leaves: int, pairs: Iterable[tuple[int, int]]) -> None:
        self.children = dict(enumerate(pairs, leaves))
        self.parent = {child: node for node, pair in self.children.items() for child in pair}
        self.root = leaves + len(self.children) - 1


def _shape_of(constraint: Cardinality) -> _Shape:
    return _Shape(len(constraint.literals), (adder[:2] for adder in constraint.adders))


def _balanced(leaves: int) -> _Shape:
    pairs: list[tuple[int, int]] = []

    def join(first: int, end: int) -> int:
        if end - first <= 1:
            return first
        middle = (first + end) // 2
        pairs.append((join(first, middle), join(middle, end)))
        return leaves + len(pairs) - 1

    join(0, leaves)
    return _Shape(leaves, pairs)


class _Totalizer:
    """The sum of the leaves of a shape, all zero at first. A new leaf renews only its path."""

    def __init__(self, shape: _Shape) -> None:
        self._shape = shape
        self._counts: dict[int, Count] = {}

    @property
    def root(self) -> Count:
        return self._counts.get(self._shape.root, ZERO)

    def put(self, leaves: Iterable[tuple[int, Count]]) -> Count:
        counts, parent, stale = self._counts, self._shape.parent, set()
        for node, count in leaves:
            counts[node] = count
            while node in parent and (node := parent[node]) not in stale:
                stale.add(node)
        for node in sorted(stale):
            left, right = self._shape.children[node]
            counts[node] = Sum(counts.get(left, ZERO), counts.get(right, ZERO))
        return self.root


class _Layout:
    """The shapes of the places and of their sum, and the leaf that each literal has in them."""

    def __init__(self, places: list[Cardinality]) -> None:
        self.shape, self.shapes = _balanced(len(places)), [*map(_shape_of, places)]
        self._leaves = {
            literal: (index, leaf)
            for index, place in enumerate(places)
            for leaf, literal in enumerate(place.literals)
        }

    def group(self, literals: Iterable[int]) -> dict[int, list[tuple[int, Count]]]:
        """The leaves of these literals, by place. One that has no place is false."""
        groups = defaultdict(list)
        for literal in literals:
            if literal in self._leaves:
                place, leaf = self._leaves[literal]
                groups[place].append((leaf, bit(literal)))
        return groups


class _Load:
    """For each place, how many of a growing set of literals are true there."""

    def __init__(self, layout: _Layout) -> None:
        self._layout = layout
        self._places: dict[int, _Totalizer] = {}

    def add(self, literals: Iterable[int]) -> list[tuple[int, Count]]:
        """Returns the places that have changed, with their new counts."""
        groups = self._layout.group(literals)
        for place in groups.keys() - self._places:
            self._places[place] = _Totalizer(self._layout.shapes[place])
        return [(place, self._places[place].put(leaves)) for place, leaves in groups.items()]


def _count_demand(demand: Cardinality, layout: _Layout, arithmetic: Arithmetic) -> Count:
    """The count of its true literals in the shape of the total, and a unit clause for its bound."""

    def count(literals: list[int]) -> Count:
        return _Totalizer(layout.shape).put(_Load(layout).add(literals))

    if not demand.adders:
        added = count(demand.literals)
        arithmetic.state(added, arithmetic.at_least(added, 1))
        return added

    # Its encoding counts the false literals, in another shape. Literal by literal, lemmas say that
    # the two counts add up to the number so far: true >= t, or else false >= seen - t + 1.
    load, true, false = _Load(layout), _Totalizer(layout.shape), _Totalizer(_shape_of(demand))
    spare, at_least = len(demand.literals) - demand.bound, arithmetic.at_least
    for seen, literal in enumerate(demand.literals, 1):
        negated = [(seen - 1, bit(-literal))]
        old_true, one_true = true.root, count([literal])
        old_false, one_false = false.root, _Totalizer(_shape_of(demand)).put(negated)
        true.put(load.add([literal]))
        false.put(negated)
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
    encoding = _encoding([-literal for literal in demand.literals], demand.adders)
    arithmetic.prove_sum(false.root, spare + 1, ZERO, 0, encoding)
    arithmetic.state(true.root, at_least(true.root, demand.bound))
    return true.root
