"""Numbers in unary, defined in a proof as in a totalizer, and lemmas about their sums."""

from __future__ import annotations

from collections.abc import Iterator

from sat2clique.engines.sat.certificate import Clause
from sat2clique.engines.sat.proofs.steps import Steps

TRUE = 1 << 62
FALSE = -TRUE


class Count:
    """A number from ``low`` to ``high``. ``outputs[k]`` is a literal for "it is at least k"."""

    __slots__ = ("clauses", "high", "left", "low", "outputs", "right")
    left: Count
    right: Count

    def __init__(self, low: int, high: int, outputs: dict[int, int]) -> None:
        self.low, self.high, self.outputs = low, high, outputs
        self.clauses: list[Clause] = []  # those that are deleted with it

    def operands(self) -> tuple[Count, ...]:
        return ()


ZERO = Count(0, 0, {})
ZERO.left = ZERO.right = ZERO


def bit(literal: int) -> Count:
    return Count(0, 1, {1: literal})


class Sum(Count):
    """Its outputs are defined when they are first needed, unless an encoding has given them."""

    __slots__ = ()

    def __init__(self, left: Count, right: Count) -> None:
        super().__init__(left.low + right.low, left.high + right.high, {})
        self.left, self.right = left, right

    def operands(self) -> tuple[Count, ...]:
        return self.left, self.right


class Capped(Count):
    """The ``inner`` count, which an ``encoding`` of the same shape keeps within its ``high``.

    A ``full`` one stands for that bound instead, and needs no variables.
    """

    __slots__ = ("encoding", "inner")

    def __init__(self, inner: Count, encoding: Count, full: bool) -> None:
        high = min(inner.high, encoding.high)
        super().__init__(high if full else 0, high, inner.outputs)
        self.inner, self.encoding = inner, encoding

    def operands(self) -> tuple[Count, ...]:
        return (self.inner,)


def _splits(count: Count, total: int) -> range:
    """The values of its left operand with which it can be ``total``."""
    left, right = count.left, count.right
    return range(max(left.low, total - right.high), min(left.high, total - right.low) + 1)


class Arithmetic:
    """Writes definitions and lemmas. Sequential counters are deep, so nothing here recurses."""

    def __init__(self, steps: Steps) -> None:
        self.steps = steps
        self._stated: set[Clause] = set()
        self._owners: list[Count] = []

    def at_least(self, count: Count, k: int) -> int:
        """The literal for ``count >= k``, which may be TRUE or FALSE."""
        if k <= count.low:
            return TRUE
        if k > count.high:
            return FALSE
        if k not in count.outputs:
            _run(self._define(count.inner if isinstance(count, Capped) else count, k))
        return count.outputs[k]

    def prove_sum(self, x: Count, i: int, y: Count, j: int, z: Count) -> None:
        """State that ``x >= i`` and ``y >= j`` give ``z >= i + j``.

        The three must be trees of one shape, and each leaf of x or y must be a leaf of z.
        """
        _run(self._prove(x, i, y, j, z, i + j))

    def state(self, owner: Count, *literals: int) -> None:
        """Add a clause for as long as ``owner`` lives, unless it is trivial or already there."""
        if clause := self._unstated(literals):
            self._stated.add(clause)
            self.steps.add(clause)
            if not owner.clauses:
                self._owners.append(owner)
            owner.clauses.append(clause)

    def keep_only(self, root: Count) -> None:
        """Delete the clauses of every count that this one does not depend on."""
        reached = [root]
        for count in reached:
            if count.low < count.high:
                reached += count.operands()
        live = set(reached)
        for owner in self._owners:
            if owner not in live:
                self.steps.delete(owner.clauses)
                self._stated.difference_update(owner.clauses)
                owner.clauses.clear()
        self._owners = [owner for owner in self._owners if owner.clauses]

    def _unstated(self, literals: Clause) -> Clause | None:
        clause: list[int] = []
        for literal in literals:
            if literal == TRUE or -literal in clause:
                return None
            if literal != FALSE and literal not in clause:
                clause.append(literal)
        return None if tuple(clause) in self._stated else tuple(clause)

    def _define(self, count: Count, k: int) -> _Task:
        left, right, at_least = count.left, count.right, self.at_least
        for i in _splits(count, k):
            for operand, n in (left, i), (right, k - i):
                if n > operand.low and n not in operand.outputs:
                    yield self._define(operand.inner if isinstance(operand, Capped) else operand, n)
        for constant, other in (left, right), (right, left):
            if constant.low == constant.high:
                count.outputs[k] = other.outputs[k - constant.low]
                return
        output = count.outputs[k] = self.steps.new_variable()
        for i in _splits(count, k):
            self.state(count, output, -at_least(left, i), -at_least(right, k - i))
        for i in _splits(count, k - 1):
            self.state(count, -output, at_least(left, i + 1), at_least(right, k - i))
        for higher in k, k + 1:
            if higher in count.outputs and higher - 1 in count.outputs:
                self.state(count, -count.outputs[higher], count.outputs[higher - 1])

    def _prove(self, x: Count, i: int, y: Count, j: int, z: Count, k: int) -> _Task:
        """The same lemma for any ``k <= i + j``, from those for the operands.

        Once it is known how y splits, unit propagation tries each split of x in turn.
        """
        while isinstance(z, Sum) and z.right is ZERO:
            x, y, z = x.left, y.left, z.left
        at_least, k = self.at_least, min(k, z.high + 1)
        if k <= z.low:
            return
        if x is z:  # then the clauses between neighbouring outputs are enough
            for between in range(k, i + 1):
                at_least(x, between)
            return
        lemma = -at_least(x, i), -at_least(y, j), at_least(z, k)
        if self._unstated(lemma) is None:
            return
        owner = x if y is ZERO else y
        if isinstance(z, Capped):
            yield self._prove(x.inner if isinstance(x, Capped) else x, i, y, j, z.inner, k)
            if z.high < k <= z.inner.high:
                yield self._prove(z.inner, k, ZERO, 0, z.encoding, k)
        else:
            cases = _splits(y, j)
            for y_left in reversed(cases):
                for x_left in _splits(x, i):
                    z_left = max(min(x_left + y_left, k - z.right.low), z.left.low)
                    yield self._prove(x.left, x_left, y.left, y_left, z.left, z_left)
                    yield self._prove(x.right, i - x_left, y.right, j - y_left, z.right, k - z_left)
                if y_left > cases[0]:
                    self.state(owner, *lemma, -at_least(y.left, y_left))
        self.state(owner, *lemma)


_Task = Iterator["_Task"]


def _run(task: _Task) -> None:
    """Run a generator, and each one that it yields before it goes on."""
    stack = [task]
    while stack:
        if subtask := next(stack[-1], None):
            stack.append(subtask)
        else:
            stack.pop()
