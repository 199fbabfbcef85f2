"""The lower bound, by OLL (Morgado, Dodaro and Marques-Silva 2014).

Assume the wishes. A core is a set of them that cannot all be granted, so its least weight is lost
for sure. That much is taken from each member, and put on a new wish: that only one of them fails.
When that wish is in a core in turn, its weight moves on to "only two fail", and so on. Once all
the wishes can be granted, the model is a best one.
"""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple

from sat2clique.maxsat.counts import Count, count_of
from sat2clique.maxsat.exclusions import merge_exclusive
from sat2clique.maxsat.oracle import Oracle, Task, Turns

_BRIEF, _GLANCE = 500, 100  # dead ends, for questions that may go unanswered


class Refinements(NamedTuple):
    """Tests turn them on one at a time."""

    exclusions: bool = True  # merge the wishes that conflict in pairs
    strata: bool = True  # assume the heavy wishes first
    hardening: bool = True  # a wish that no better model can lose becomes a clause
    minimising: bool = True  # make each core smaller
    exhaustion: bool = True  # see at once whether more of a core must fail


class CoreSearch:
    """Each model that beats the best one costs ``sure``, and at least the wishes that it loses."""

    def __init__(self, task: Task, oracle: Oracle, uses: Refinements) -> None:
        self.task, self.oracle, self.uses = task, oracle, uses
        self.weights = dict(task.wishes.weights)
        self.sure = task.wishes.unavoidable
        self.assumed: dict[int, None] = {}  # an ordered set: the wishes that weigh at least `least`
        self.least = self.heaviest = 0  # and none weighs more than `heaviest`
        self.credit = 2_000_000  # the work that minimising may still spend
        self.limits: dict[int, tuple[Count, int]] = {}  # the wish that a count be at most so much
        # Cores wait for their counts until no other is left (Berg and Järvisalo 2017).
        self.waiting: list[tuple[list[int], int]] = []

    def turns(self) -> Turns:
        bounds, oracle = self.task.bounds, self.oracle
        if self.uses.exclusions:
            own = bounds.formula.variables
            units = [wish for wish in self.weights if abs(wish) <= own]
            self.lose(merge_exclusive(self.weights, oracle, units))
        self.assume(self.stratum_below(None))
        conflicts = 1000
        oracle.prefer(self.weights.keys())
        while not bounds.closed:
            yield oracle.spent
            if self.uses.hardening and self.heaviest >= bounds.upper - self.sure:
                self.harden()
            before = oracle.spent
            answer = oracle.ask(self.assumed.keys(), conflicts)
            self.credit += 2 * (oracle.spent - before)
            conflicts = conflicts + conflicts // 4 if answer is None else 1000
            if answer is False:
                core = oracle.core()
                self.split((yield from self.minimised(core)) if self.uses.minimising else core)
            elif answer and self.waiting:
                while self.waiting:
                    yield from self.count(*self.waiting.pop())
                self.assume(self.least)
            elif answer and len(self.assumed) < len(self.weights):
                self.assume(self.stratum_below(self.least))
            elif answer:
                return

    def assume(self, least: int) -> None:
        """From now on, assume the wishes of at least this weight, the heaviest first."""
        heavy = [wish for wish, weight in self.weights.items() if weight >= least]
        heavy.sort(key=self.weights.__getitem__, reverse=True)
        self.least, self.assumed = least, dict.fromkeys(heavy)
        self.heaviest = max(self.weights.values(), default=0)
        self.oracle.charge(4 * len(self.weights))

    def lose(self, weight: int) -> None:
        self.sure += weight
        self.task.bounds.exclude_below(self.sure)

    def stratum_below(self, ceiling: int | None) -> int:
        """The least weight to assume next: over half of the greatest that is not assumed yet."""
        below = (w for w in self.weights.values() if ceiling is None or w < ceiling)
        return max(below, default=0) // 2 + 1 if self.uses.strata else 1

    def harden(self) -> None:
        gap = self.task.bounds.upper - self.sure
        needed = [wish for wish, weight in self.weights.items() if weight >= gap]
        for wish in needed:
            self.oracle.clauses.append((wish,))
            self.assumed.pop(wish, None)
            del self.weights[wish]
        self.heaviest = max(self.weights.values(), default=0)
        self.oracle.charge(len(self.weights) + 4 * len(needed))

    def minimised(self, core: list[int]) -> Generator[int, None, list[int]]:
        """Try without each wish, the lightest first. Without credit, only propagation tries."""
        oracle, bounds = self.oracle, self.task.bounds
        needed: list[int] = []
        untried = sorted(core, key=self.weights.__getitem__, reverse=True)
        self.credit += 40_000
        lightest = min(map(self.weights.__getitem__, core), default=0)
        while untried and len(needed) + len(untried) > 1 and self.sure + lightest < bounds.upper:
            yield (before := oracle.spent)
            wish = untried.pop()
            if self.credit < 0 and len(needed) + len(untried) > 50:
                return [*needed, *untried, wish]
            if oracle.ask(needed + untried, _GLANCE if self.credit > 0 else 0) is False:
                blamed = set(oracle.core())
                needed, untried = ([w for w in part if w in blamed] for part in (needed, untried))
            else:
                needed.append(wish)
            self.credit -= oracle.spent - before
        return needed + untried

    def split(self, core: list[int]) -> None:
        """Take the core's least weight from each of its wishes."""
        if not core:  # hardening has left no model, so none beats the best one
            self.task.bounds.exclude_below(self.task.bounds.upper)
            return
        least = min(map(self.weights.__getitem__, core))
        self.lose(least)
        for wish in core:
            self.weights[wish] -= least
            if self.weights[wish] < self.least:
                del self.assumed[wish]
            if not self.weights[wish]:
                del self.weights[wish]
        self.waiting.append((core, least))

    def count(self, core: list[int], weight: int) -> Turns:
        """Make the wishes that stand for the weight which was taken from a core."""
        for wish in core:
            if wish in self.limits:
                count, most = self.limits[wish]
                self.add_weight(self.at_most(count, most + 1), weight)
        # In one order, related wishes are counted side by side, and alike in every count.
        self.oracle.clauses.append(lost := [-wish for wish in sorted(core, key=abs)])
        count, most = count_of(lost), 1
        while (limit := self.at_most(count, most)) and self.uses.exhaustion:
            yield self.oracle.spent
            if self.oracle.ask([limit], _BRIEF) is not False:
                break
            self.lose(weight)
            self.oracle.clauses.append((-limit,))
            most += 1
        self.add_weight(limit, weight)

    def at_most(self, count: Count, most: int) -> int | None:
        """The wish that a count be at most so much, or None if it always is."""
        if most >= count.most:
            return None
        count.extend(most + 1, self.oracle)
        self.limits[wish := -count.digits[most]] = count, most
        return wish

    def add_weight(self, wish: int | None, weight: int) -> None:
        if wish:
            self.weights[wish] = self.weights.get(wish, 0) + weight
