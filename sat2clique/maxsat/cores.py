"""Core-guided search, which raises the lower bound: OLL (Morgado, Dodaro and Marques-Silva 2014).

Assume the soft literals. A core is a set of them that cannot all be true, so every model pays its
least weight. That much is taken from each member, and put on a new soft literal, the output of a
totalizer: "at most one of them is false". When that is in a core in turn, its weight moves on to
"at most two", and so on. Once all soft literals can be true, the model is a best one.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Sequence
from typing import NamedTuple

from sat2clique._kernel import native
from sat2clique.engines.scheduling import Job
from sat2clique.maxsat.at_most_one import adapt_at_most_ones
from sat2clique.maxsat.oracle import Oracle, Task
from sat2clique.maxsat.regions import Clauses, Regions
from sat2clique.maxsat.soft_literals import SoftLiterals

_FIRST_CONFLICTS, _EXHAUSTION_CONFLICTS, _MINIMISATION_CONFLICTS = 1000, 500, 100  # for one call


class Refinements(NamedTuple):
    """Tests turn them on one at a time."""

    at_most_ones: bool = True  # merge the soft literals that exclude each other
    stratification: bool = True  # assume the heavy ones first
    hardening: bool = True  # one that every better model has becomes a hard clause
    minimisation: bool = True  # make each core smaller
    exhaustion: bool = True  # see at once whether more of a core must be false
    regions: int = 2000  # with many cores, search regions that start from so many literals


class Totalizer:
    """How many of the inputs are true, in unary: if at least k, then ``outputs[k - 1]`` is true.

    No clause is made until it is extended. See Martins, Joshi, Manquinho and Lynce, "Incremental
    cardinality constraints for MaxSAT" (2014).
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


class CoreSearch:
    """A model that beats the best one costs at least ``lower``, plus its false ``weights``."""

    def __init__(self, task: Task, oracle: Oracle, uses: Refinements) -> None:
        self.task, self.oracle, self.uses = task, oracle, uses
        self.weights = dict(task.soft.weights)
        self.lower = task.soft.offset
        self.assumed: dict[int, None] = {}  # an ordered set: the literals of `stratum` or more
        self.stratum = self.heaviest = 0  # no literal weighs more than `heaviest`
        self.credit = 2_000_000  # the work that minimisation may still spend
        self.sums: dict[int, tuple[Totalizer, int]] = {}  # a literal says "this is at most that"
        # Weight-aware core extraction (Berg and Järvisalo 2017): cores wait for their totalizers
        # until no other core is left.
        self.waiting: list[tuple[list[int], int]] = []
        self.cores = 0  # how many were found

    def run(self, work: float = math.inf) -> Job:
        """Search until the oracle has a best model, or has spent so much work."""
        bounds, oracle = self.task.bounds, self.oracle
        if self.uses.at_most_ones:
            self.pay(adapt_at_most_ones(self.task, self.weights, oracle))
        self.assume(self.stratum_below(None))
        # Regions are for a formula that fills several of them, once it has shown a few cores.
        conflicts, many_cores = _FIRST_CONFLICTS, self.uses.regions // 400
        oracle.prefer(self.weights.keys())
        while not bounds.closed and oracle.spent < work:
            yield oracle.report()
            if self.cores > many_cores and 0 < self.uses.regions <= 2 * len(self.weights):
                yield from self.search_regions()
                many_cores = 2 * self.cores
                continue
            if self.uses.hardening and self.heaviest >= bounds.upper - self.lower:
                self.harden()
            before = oracle.spent
            answer = oracle.solve(self.assumed.keys(), conflicts)
            self.credit += 2 * (oracle.spent - before)
            conflicts = conflicts + conflicts // 4 if answer is None else _FIRST_CONFLICTS
            if answer is False:
                core = oracle.core()
                if self.uses.minimisation:
                    core = yield from self.minimised(core)
                if not core:  # hardening has left no model, so none beats the best one
                    bounds.raise_lower(bounds.upper)
                    return
                self.waiting.append((core, self.pay_for(core)))
                self.cores += 1
            elif answer and self.waiting:
                yield from self.relax_waiting()
            elif answer and len(self.assumed) < len(self.weights):
                self.assume(self.stratum_below(self.stratum))
            elif answer:
                return

    def search_regions(self) -> Job:
        """Search one region after another, for as long as that finds cores with less work."""
        oracle = self.oracle
        yield from self.relax_waiting()
        allowed, work_per_core = 2 * oracle.spent + 10_000_000, oracle.spent // self.cores
        regions = Regions(self.task, oracle, self.weights)
        self.pay_for_choices(regions)
        for clauses in regions.around_false_clauses(self.uses.regions):
            local, work = self.hand_over(clauses, regions), allowed - oracle.spent
            yield from local.run(work)
            self.take_back(local)
            if local.oracle.spent >= work or self.task.bounds.closed:
                break
            regions.repair(clauses, local.oracle, local.weights)
            allowed += work_per_core * local.cores
        if not regions.false_clauses():
            self.task.bounds.offer(native.IntArray(x for x in regions.assignment if x > 0))
        oracle.prefer(regions.assignment)
        self.assume(self.stratum)

    def pay_for_choices(self, regions: Regions) -> None:
        """Take the cores that need neither a search nor a totalizer.

        A clause of negated soft literals is a core as it stands. If its literals also exclude each
        other, no model pays twice for it. Weighted constraint solvers call this node consistency.
        """
        until = self.oracle.spent + 5000 * len(self.weights)
        for clause in regions.false_clauses():
            core = [-literal for literal in dict.fromkeys(clause)]
            priced = all(x in self.weights and x not in self.sums for x in core)
            if priced and self.oracle.spent < until and self.at_most_one_is_false(core):
                regions.assign({-min(core, key=self.weights.__getitem__)})
                self.pay_for(core)

    def at_most_one_is_false(self, core: list[int]) -> bool:
        """Whether unit propagation shows that."""
        implied = (set(self.oracle.propagate(-literal)) for literal in core[:-1])
        return all(true.issuperset(core[index + 1 :]) for index, true in enumerate(implied))

    def hand_over(self, clauses: Clauses, regions: Regions) -> CoreSearch:
        """A search of these clauses, which takes their soft literals from this one."""
        literals = regions.assigned_in(clauses)
        weights = {x: self.weights.pop(x) for x in literals if x in self.weights}
        soft = SoftLiterals(self.oracle.last_variable, self.lower, weights, self.task.soft.relaxed)
        task = self.task._replace(soft=soft)
        uses = self.uses._replace(at_most_ones=False, hardening=False, regions=0)
        local = CoreSearch(task, Oracle(task, clauses), uses)
        local.sums = self.sums
        local.oracle.prefer(literals)
        return local

    def take_back(self, local: CoreSearch) -> None:
        self.lower, self.waiting = local.lower, local.waiting
        self.cores += local.cores
        self.oracle.absorb(local.oracle)
        for literal, weight in local.weights.items():
            self.add_weight(literal, weight)

    def assume(self, stratum: int) -> None:
        """From now on, assume the soft literals of at least this weight, the heaviest first."""
        heavy = [literal for literal, weight in self.weights.items() if weight >= stratum]
        heavy.sort(key=self.weights.__getitem__, reverse=True)
        self.stratum, self.assumed = stratum, dict.fromkeys(heavy)
        self.heaviest = max(self.weights.values(), default=0)
        self.oracle.charge(4 * len(self.weights))

    def pay(self, weight: int) -> None:
        self.lower += weight
        self.task.bounds.raise_lower(self.lower)

    def stratum_below(self, ceiling: int | None) -> int:
        """The least weight to assume next: over half of the greatest that is not assumed yet."""
        below = (w for w in self.weights.values() if ceiling is None or w < ceiling)
        return max(below, default=0) // 2 + 1 if self.uses.stratification else 1

    def harden(self) -> None:
        gap = self.task.bounds.upper - self.lower
        needed = [literal for literal, weight in self.weights.items() if weight >= gap]
        for literal in needed:
            self.oracle.clauses.append((literal,))
            self.assumed.pop(literal, None)
            del self.weights[literal]
        self.heaviest = max(self.weights.values(), default=0)
        self.oracle.charge(len(self.weights) + 4 * len(needed))

    def minimised(self, core: list[int]) -> Generator[int, None, list[int]]:
        """Try without each literal, the lightest first. Without credit, only propagation tries."""
        oracle, bounds = self.oracle, self.task.bounds
        needed: list[int] = []
        untried = sorted(core, key=self.weights.__getitem__, reverse=True)
        self.credit += 40_000
        lightest = min(map(self.weights.__getitem__, core), default=0)
        while untried and len(needed) + len(untried) > 1 and self.lower + lightest < bounds.upper:
            yield oracle.report()
            literal, before = untried.pop(), oracle.spent
            if self.credit < 0 and len(needed) + len(untried) > 50:
                return [*needed, *untried, literal]
            conflicts = _MINIMISATION_CONFLICTS if self.credit > 0 else 0
            if oracle.solve(needed + untried, conflicts) is False:
                smaller = set(oracle.core())
                needed, untried = ([x for x in old if x in smaller] for old in (needed, untried))
            else:
                needed.append(literal)
            self.credit -= oracle.spent - before
        return needed + untried

    def pay_for(self, core: list[int]) -> int:
        """Move the core's least weight from each of its literals to the bound, and return it."""
        least = min(map(self.weights.__getitem__, core))
        self.pay(least)
        for literal in core:
            self.weights[literal] -= least
            if self.weights[literal] < self.stratum:
                self.assumed.pop(literal, None)
            if not self.weights[literal]:
                del self.weights[literal]
        return least

    def relax_waiting(self) -> Job:
        while self.waiting:
            yield from self.relax(*self.waiting.pop())
        self.assume(self.stratum)

    def relax(self, core: list[int], weight: int) -> Job:
        """Make the soft literals that stand for the weight which was taken from a core."""
        for literal in core:
            if literal in self.sums:
                totalizer, most = self.sums[literal]
                self.add_weight(self.at_most(totalizer, most + 1), weight)
        # In one order, related literals are counted side by side, and alike in every totalizer.
        self.oracle.clauses.append(inputs := [-literal for literal in sorted(core, key=abs)])
        totalizer, most = Totalizer(inputs), 1
        while (limit := self.at_most(totalizer, most)) and self.uses.exhaustion:
            yield self.oracle.report()
            if self.oracle.solve([limit], _EXHAUSTION_CONFLICTS) is not False:
                break
            self.pay(weight)
            self.oracle.clauses.append((-limit,))
            most += 1
        self.add_weight(limit, weight)

    def at_most(self, totalizer: Totalizer, most: int) -> int | None:
        """The literal which says that a sum is at most so much, or None if it always is."""
        if most >= totalizer.size:
            return None
        totalizer.extend(most + 1, self.oracle)
        self.sums[literal := -totalizer.outputs[most]] = totalizer, most
        return literal

    def add_weight(self, literal: int | None, weight: int) -> None:
        if literal:
            self.weights[literal] = self.weights.get(literal, 0) + weight
