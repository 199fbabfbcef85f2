"""A minimal unsatisfiable set of clauses.

Each clause gets a selector, a new variable that switches it on. One clause after another is left
out. If the rest still has no model, the clause goes, and with it all that the refutation did not
use. If there is a model, the clause is necessary, and that model often shows the same of others
(Marques-Silva and Lynce 2011; Belov and Marques-Silva 2011).
"""

from collections import defaultdict
from collections.abc import Iterator

from sat2clique._kernel import native
from sat2clique.budget import Budget, in_time, no_partial_answer
from sat2clique.engines.sat.session import Session
from sat2clique.formats.cnf import load
from sat2clique.formats.files.source import Source
from sat2clique.formula import Formula, FormulaLike, packed_clauses

CUT_SHORT = "the time limit cut the search for a minimal core short"


def unsatisfiable_core(
    formula: FormulaLike | Source,
    *,
    timeout: float | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> list[int] | None:
    """Find clauses that have no model, but have one if any of them is left out (a MUS).

    ``formula`` is a Formula, lists of signed integers, a PySAT CNF, or a DIMACS file as a path or
    an open file. ``threads`` defaults to the usable cores. On one thread, the same ``seed`` gives
    the same core. A smaller core may exist.

    Returns the indices of the clauses, ascending and from 0, or None if the formula has a model.
    Raises TimeLimitError after ``timeout`` seconds, InputError if the formula cannot be read, and
    ArgumentError for a senseless argument.

    >>> unsatisfiable_core([[1, 2], [3], [-1], [-2]])
    [0, 2, 3]
    """
    budget = Budget(timeout, seed, threads)
    with no_partial_answer(CUT_SHORT):
        return minimal_core(load(formula, budget), budget)


def minimal_core(formula: Formula, budget: Budget) -> list[int] | None:
    """The same for a loaded formula. Raises TimeUp."""
    budget.begin("shrinking the core", "conflicts")
    return _Deletion(formula, budget).run()


class _Deletion:
    """Variables are numbered anew from 1, and a clause is known by its selector."""

    def __init__(self, formula: Formula, budget: Budget) -> None:
        parts, names = native.number_literals(packed_clauses(formula), budget.control)
        self.budget, self.variables = budget, len(names) // 2
        literal_of = [sign * v for v in range(1, self.variables + 1) for sign in (1, -1)]
        self.clauses: dict[int, list[int]] = {}  # those that have not gone
        for index in in_time(range(len(parts)), budget):
            self.clauses[self.variables + 1 + index] = [literal_of[c] for c in parts[index]]
        self.search = Session(budget.seed)
        self.search.add_clauses(
            ([*clause, -selector] for selector, clause in self.clauses.items()), budget.control
        )
        self.undecided = dict.fromkeys(self.clauses)
        self.holding: defaultdict[int, list[int]] = defaultdict(list)

    def run(self) -> list[int] | None:
        search = self.search
        if search.solve(list(self.undecided), self.budget):
            return None
        self.keep_only(search.core())
        for selector, clause in self.clauses.items():
            for literal in set(clause):
                self.holding[literal].append(selector)
        while self.undecided:
            selector, _ = self.undecided.popitem()
            if search.solve([*self.undecided, -selector], self.budget):
                necessary = [selector, *self.rotate(selector, set(search.model(self.variables)))]
                for each in necessary:
                    search.add_clause([each])
            else:
                self.undecided[selector] = None
                self.keep_only([each for each in search.core() if each > 0])
        return [selector - self.variables - 1 for selector in self.clauses]

    def keep_only(self, core: list[int]) -> None:
        kept = dict.fromkeys(core)
        gone = [selector for selector in self.undecided if selector not in kept]
        self.undecided = kept
        self.search.add_clauses(([-selector] for selector in gone), self.budget.control)
        for selector in gone:
            del self.clauses[selector]

    def rotate(self, failed: int, true: set[int]) -> Iterator[int]:
        """More clauses that are necessary, from values that fail only this one.

        If flipping one of its variables fails exactly one other clause, that is necessary too.
        """
        stack = [(0, iter(self.clauses[failed]))]
        while stack:
            for literal in stack[-1][1]:
                true ^= {literal, -literal}
                sole = self.sole_failure(-literal, true)
                if sole:
                    self.budget.check()
                    del self.undecided[sole]
                    yield sole
                    stack.append((literal, iter(self.clauses[sole])))
                    break
                true ^= {literal, -literal}
            else:
                if flipped := stack.pop()[0]:
                    true ^= {flipped, -flipped}

    def sole_failure(self, literal: int, true: set[int]) -> int:
        """The only clause with this literal that fails, if that is undecided. Otherwise 0."""
        clauses, sole = self.clauses, 0
        for selector in self.holding[literal]:
            if selector in clauses and true.isdisjoint(clauses[selector]):
                if sole or selector not in self.undecided:
                    return 0
                sole = selector
        return sole
