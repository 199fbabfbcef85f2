"""Better models, by flipping one variable at a time, as in NuWLS (Chu, Cai and Luo 2023).

Each clause has a pressure, and a flip should relieve more of it than it causes. Where none does,
the pressure rises on the false hard clauses, or if there are none on the false soft ones.
"""

from __future__ import annotations

import random
from itertools import chain, repeat

from sat2clique._kernel import native
from sat2clique.formula import halves, packed_clauses
from sat2clique.maxsat.oracle import Task, Turns
from sat2clique.maxsat.wishes import in_time

_UNIT = 64  # the rise in pressure for a soft clause of average weight
_HARD_START = 5  # a hard clause starts at so many of those rises
_MOST_RISES = 20  # for a soft clause
_SAMPLE = 15  # of the flips that relieve pressure, the best of so many is made


def flip(task: Task) -> Turns:
    bounds = task.bounds
    size = sum(len(packed_clauses(half).values) for half in halves(bounds.formula))
    yield (set_up := 40 * size)
    walk, turn = _Walk(task), 20_000 + 10 * size
    while True:
        walk.advance(turn)
        if walk.least < bounds.upper:
            bounds.offer(walk.best())
        yield set_up + walk.work


class _Walk:
    def __init__(self, task: Task) -> None:
        formula, self.budget = task.bounds.formula, task.budget
        self.rng = random.Random(task.budget.seed)
        self.true = set(task.bounds.model().literals())
        self.cost = self.least = task.bounds.upper
        self.strayed: set[int] = set()  # the variables that differ from the model of least cost
        self.work, self.flips = 0, 2

        count = formula.variables + 1
        self.holders: list[list[int]] = [[] for _ in range(2 * count)]  # the clauses, by literal
        self.gains = [0] * count
        self.hopeful: list[int] = []  # has every variable with a gain, among others
        self.flipped_at = [0] * count
        # By clause. A hard one has the weight 0. Where one variable is true, `sums` tells which.
        self.members: list[list[int]] = []
        self.weights: list[int] = []
        self.rises: list[int] = []
        self.pressures: list[int] = []
        self.counts: list[int] = []
        self.sums: list[int] = []
        self.false: tuple[set[int], set[int]] = set(), set()  # the hard and the soft

        total, soft = sum(formula.weights), zip(formula.soft, formula.weights, strict=True)
        clauses = chain(zip(formula.hard, repeat(0)), (pair for pair in soft if all(pair)))
        for clause, weight in in_time(clauses, self.budget):
            rise = 1 + _UNIT * weight * len(formula.weights) // total if weight else _UNIT
            self._add(set(clause), weight, rise)

    def _add(self, literals: set[int], weight: int, rise: int) -> None:
        clause, members = len(self.members), list(set(map(abs, literals)))
        if len(members) < len(literals):
            return  # it always holds
        for literal in literals:
            self.holders[literal].append(clause)
        true = literals & self.true
        self.members.append(members)
        self.weights.append(weight)
        self.rises.append(rise)
        self.pressures.append(pressure := rise if weight else _HARD_START * rise)
        self.counts.append(len(true))
        self.sums.append(sum(map(abs, true)))
        if not true:
            self.false[weight > 0].add(clause)
            self._gain(members, pressure)
        elif len(true) == 1:
            self.gains[self.sums[clause]] -= pressure

    def best(self) -> native.IntArray:
        return native.IntArray({x for x in self.true if x > 0} ^ self.strayed)

    def advance(self, work: int) -> None:
        until = self.work + work
        while self.work < until and any(self.false):
            self.budget.check()
            self._flip(self._relieving() or self._forced())
            if self.cost < self.least and not self.false[0]:
                self.least = self.cost
                self.strayed.clear()

    def _relieving(self) -> int:
        gains, hopeful, sample = self.gains, self.hopeful, list[int]()
        while hopeful and len(sample) < _SAMPLE:
            place = int(self.rng.random() * len(hopeful))
            hopeful[place], hopeful[-1] = hopeful[-1], hopeful[place]
            if gains[variable := hopeful.pop()] > 0 and variable not in sample:
                sample.append(variable)
            self.work += 50
        hopeful += sample
        rested = self.flips - self.rng.randint(1, 2)
        return self._choose([v for v in sample if self.flipped_at[v] <= rested])

    def _forced(self) -> int:
        false = list(self.false[0] or self.false[1])
        for clause in false:
            if (
                not self.weights[clause]
                or self.pressures[clause] < _MOST_RISES * self.rises[clause]
            ):
                self.pressures[clause] += self.rises[clause]
                self._gain(self.members[clause], self.rises[clause])
        self.work += 50 * len(false)
        members = self.members[self.rng.choice(false)]
        return self._choose([v for v in members if self.flipped_at[v] < self.flips] or members)

    def _choose(self, variables: list[int]) -> int:
        gains, flipped_at = self.gains, self.flipped_at
        self.work += 20 * len(variables)
        return max(variables, key=lambda v: (gains[v], -flipped_at[v]), default=0)

    def _gain(self, variables: list[int], amount: int) -> None:
        gains = self.gains
        for variable in variables:
            gains[variable] += amount
            if 0 < gains[variable] <= amount:
                self.hopeful.append(variable)

    def _flip(self, variable: int) -> None:
        gains, counts, sums, pressures = self.gains, self.counts, self.sums, self.pressures
        old, gain = variable if variable in self.true else -variable, gains[variable]
        self.true ^= {old, -old}
        self.strayed ^= {variable}
        for clause in self.holders[-old]:
            if counts[clause] == 0:
                self._gain(self.members[clause], -pressures[clause])
                self.false[self.weights[clause] > 0].remove(clause)
                self.cost -= self.weights[clause]
            elif counts[clause] == 1:
                self._gain([sums[clause]], pressures[clause])
            counts[clause] += 1
            sums[clause] += variable
        for clause in self.holders[old]:
            counts[clause] -= 1
            sums[clause] -= variable
            if counts[clause] == 0:
                self._gain(self.members[clause], pressures[clause])
                self.false[self.weights[clause] > 0].add(clause)
                self.cost += self.weights[clause]
            elif counts[clause] == 1:
                gains[sums[clause]] -= pressures[clause]
        gains[variable] = 0
        self._gain([variable], -gain)
        self.work += 400 + 50 * (len(self.holders[old]) + len(self.holders[-old]))
        self.flipped_at[variable] = self.flips = self.flips + 1
