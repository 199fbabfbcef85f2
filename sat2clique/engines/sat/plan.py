"""Which technique of the exact search runs when, and with what share.

The kernel runs one step, reports on it, and asks again. Work is counted and never timed, in units
of roughly 10 ns, so that one thread and one seed give one answer.
"""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Literal, get_args

from sat2clique._kernel import native

Certifying = Literal["parity", "counting", "capacities", "implied_counting"]
Simplifying = Literal["probing", "congruence", "sweeping", "vivification", "elimination"]
Search = Literal["cdcl", "probsat", "ddfw", "tabu", "look_ahead"]
Technique = Literal["lucky", "symmetry", Certifying, Simplifying, Search]

Step = native.Step
Steps = Generator[native.Step, native.State, None]
Plan = Callable[[native.State], Steps]
Shares = dict[Technique, float]


ENDLESS = 2**60
_LARGE, _HUGE = 250_000, 8_000_000  # literals
CERTIFYING: tuple[Technique, ...] = get_args(Certifying)


def planner(plan: Plan, on_step: Callable[[], None] = lambda: None) -> native.Planner:
    """A plan as the kernel takes it, for one search."""
    steps: Steps | None = None

    def next_step(state: native.State) -> native.Step:
        nonlocal steps
        on_step()
        try:
            return steps.send(state) if steps else next(steps := plan(state))
        except StopIteration:
            return Step([], 0)

    return native.Planner(next_step)


def alone(technique: Technique, work: float, growth: int = 0) -> native.Step:
    """A step for one technique, on one thread."""
    return Step([(technique, 1)], int(work), alone=True, growth=growth)


def shared(shares: Shares, work: float, releases: bool = False) -> native.Step:
    """A step for searches that take turns, on every thread.

    It ``releases`` the original clauses if no later step reads them:
    the proof may then delete them.
    """
    return Step(list(shares.items()), int(work), releases=releases)


def measured(state: native.State) -> Steps:
    """The plan that the benchmark favours."""
    if not _looks_random(state.shape):
        yield from rounds(state)
        return
    if state.shape.literals > _LARGE:  # if it is easy, no clause store is ever built
        state = yield alone("probsat", 20 * state.shape.literals)
    # Passes seldom help here, but a structured part may hide among the random clauses.
    shares = _shares_for_random(state.shape)
    state = yield shared(shares, 30_000_000 + 100 * state.shape.literals)
    yield from _Rounds(state, shares).steps()


def rounds(state: native.State) -> Steps:
    """Rounds of growing work, with passes between them.

    It has no look-ahead, which leaves no learned clauses for the next call and finds no core.
    """
    # Many problems are over in less work than any pass would take.
    size = state.shape.literals
    yield alone("cdcl", 200_000 + min(40 * size, 4_000_000 + 4 * size))
    state = yield alone("lucky", 50_000 + 10 * size)
    yield from _Rounds(state).steps()


def once(technique: Technique, work: float) -> Plan:
    """A plan of one step, after which the search ends with no answer."""

    def plan(_: native.State) -> Steps:
        yield alone(technique, work)

    return plan


def simplifying(state: native.State) -> Steps:
    """Once, before a formula is split into cubes."""
    work = 3_000_000 + 100 * state.shape.literals
    if (yield alone("symmetry", work)).symmetric:
        yield alone("symmetry", ENDLESS)
    for technique in ("congruence", "probing", "elimination"):
        yield alone(technique, work)


def search_for_cubes(shape: native.Shape) -> Search:
    is_random = _looks_random(shape) and shape.fits_look_ahead and shape.width == 3
    return "look_ahead" if is_random else "cdcl"


@dataclass
class _Account:
    """A pass earns its share of the search's work as credit, and runs when it has enough."""

    share: float
    credit: float
    least: float = 0


class _Rounds:
    def __init__(self, state: native.State, for_random: Shares | None = None) -> None:
        self.state, self.for_random = state, for_random
        self.is_circuit = False
        # There every step misses the caches, so elimination comes first, and sweeping late.
        self.is_huge = state.shape.literals > _HUGE
        self.first_work = 300_000 + 20 * state.shape.literals
        self.accounts: dict[Technique, _Account] = {}
        self.begin_simplifying()

    def begin_simplifying(self) -> None:
        self.growth, work = 0, self.first_work  # the clauses that eliminating a variable may add
        self.accounts |= {
            "congruence": _Account(0.02, work),
            "probing": _Account(0.02, work / 4),
            "sweeping": _Account(0.1, work / 2, work) if self.is_huge else _Account(0.1, 2 * work),
            "vivification": _Account(0.03, 0),
            "elimination": _Account(0.1, (2 if self.is_huge else 4) * work),
        }

    def steps(self) -> Steps:
        work: float = self.first_work
        yield from self.congruence()
        for technique in (*CERTIFYING, "symmetry"):
            self.accounts[technique] = self.account_to_certify(technique)
        while True:
            for technique in CERTIFYING:
                yield from self.certifying(technique)
            yield from self.symmetry()
            if self.is_huge:
                yield from self.elimination()
            yield from self.turn("probing")
            yield from self.search(work)
            yield from self.sweeping()
            yield from self.turn("vivification")
            yield from self.elimination()
            yield from self.search(work)
            yield from self.congruence()
            work = min(1.4 * work, ENDLESS // 64)

    def account_to_certify(self, technique: Technique) -> _Account:
        """Counting, parity and symmetry are costly, and seldom help an industrial formula.

        So they start late on one: a large formula that had variables to fix or merge, with fewer
        than 64 literals for each variable. Totalizers alone can make a formula that large, so the
        capacities pass starts late only on one that is also a circuit or nearly all binary.
        """
        shape = self.state.shape
        late = _LARGE < shape.literals < 64 * shape.variables
        late = late and self.state.variables < shape.variables
        binary = shape.width == 2 and shape.same_width > 0.9 * shape.clauses
        if technique == "capacities" and not (late and (self.is_circuit or binary)):
            return _Account(0.02, 500_000 + 80 * shape.literals)  # used only if it finds counters
        if late:
            return _Account(0.005, 0, least=10 * shape.literals)
        return _Account(0.02, 500_000 + (5 if self.is_circuit else 20) * shape.literals)

    def turn(self, technique: Technique) -> Generator[native.Step, native.State, bool]:
        """Run a pass if its credit is worth a walk over all clauses, and say whether it ran."""
        account = self.accounts.get(technique)
        if account is None or account.credit < max(account.least, 1000 + 4 * self.state.literals):
            return False
        self.state = yield alone(technique, account.credit, self.growth)
        account.credit -= self.state.spent
        if self.state.finished:  # what it saved now would pay for a needless turn at once
            account.credit = min(account.credit, self.first_work)
        return True

    def search(self, work: float) -> Steps:
        if self.for_random:
            self.state = yield shared(self.for_random, 10 * work)
        else:
            needs_original = self.accounts.keys() & {"sweeping", "symmetry", *CERTIFYING}
            self.state = yield shared(self.shares(work), work, releases=not needs_original)
        for account in self.accounts.values():
            account.credit += account.share * work

    def congruence(self) -> Steps:
        """Merging and probing may lay other gates bare, so it goes on while it merges many."""
        variables = self.state.variables
        while (yield from self.turn("congruence")):
            self.is_circuit = self.is_circuit or 3 * self.state.outputs > variables
            account = self.accounts["congruence"]
            if 10 * self.state.merged <= variables:
                account.credit, account.least = 0, self.state.spent
                return
            account.credit += self.state.spent
            yield from self.turn("probing")
            variables = self.state.variables

    def certifying(self, technique: Technique) -> Steps:
        """Parity and counting start afresh each time, so one that was cut short wants more work.

        One that finishes without an answer may suggest phases, for a lucky guess to follow.
        """
        if not (yield from self.turn(technique)):
            return
        self.accounts[technique].least = 2 * self.state.spent
        if self.state.finished:
            del self.accounts[technique]
            if self.state.suggested:
                self.state = yield alone("lucky", self.first_work)

    def symmetry(self) -> Steps:
        """Once it has found some, it gets most of the work. At its end the store starts anew."""
        if not (yield from self.turn("symmetry")):
            return
        if self.state.symmetric:
            self.accounts["symmetry"].share, self.accounts["symmetry"].least = 2, 0
        if self.state.finished:
            del self.accounts["symmetry"]
            if self.state.symmetric:
                self.begin_simplifying()

    def sweeping(self) -> Steps:
        """Its share follows what it proves. On a miter it goes on until it is through."""
        while (yield from self.turn("sweeping")):
            if self.state.finished:
                del self.accounts["sweeping"]
                return
            account = self.accounts["sweeping"]
            gain = 20_000 * self.state.proved / self.state.spent
            account.share = min(max(gain, 0.1), 1.5)
            if gain > 5:
                account.credit += 2 * self.state.spent

    def elimination(self) -> Steps:
        """Once it is through, the next turn may add more clauses. If it did little, that waits."""
        variables = self.state.variables
        if (yield from self.turn("elimination")) and self.state.finished:
            self.growth = min(max(2 * self.growth, 1), 16)
            paid = self.state.variables < 0.97 * variables
            self.accounts["elimination"].least = self.state.spent * (0.5 if paid else 2)

    def shares(self, work: float) -> Shares:
        """Local search is lost in circuits, and worth more if it has come near in a short run.

        On a large formula it would also need more memory than CDCL, so it starts late there.
        """
        fewest = self.state.fewest_false
        shares: Shares = {"cdcl": 1.0}
        if self.is_circuit or (fewest is None and self.state.shape.literals > _LARGE):
            shares["ddfw"] = 0.005
        elif fewest is not None and fewest <= 4:
            share = min(max(50_000_000 / work, 0.03), 0.3)
            shares |= {"ddfw": share, "probsat": share / 10}
        else:
            shares["ddfw"] = 0.2 if fewest is None else 0.03
        if self.state.shape.plain_choice:
            shares["tabu"] = 0.2
        return shares


def _looks_random(shape: native.Shape) -> bool:
    """Nearly all clauses have one width above two, and few share all their variables.

    Encodings of gates, parities and constraints do neither.
    """
    uniform = 3 <= shape.width <= 16 and shape.same_width >= 0.95 * shape.clauses
    return uniform and shape.repeated < 0.2 and shape.dispersion < 10


def _shares_for_random(shape: native.Shape) -> Shares:
    if not shape.fits_look_ahead:
        return {"cdcl": 0.1, "probsat": 0.9}
    if shape.width > 3:
        return {"cdcl": 0.3, "probsat": 0.3, "look_ahead": 0.4}
    # Past some 400 variables a refutation takes minutes, so the hope is in finding a model.
    walk = min(max((shape.variables - 250) / 300, 0.1), 0.8)
    return {"cdcl": 0.04, "probsat": walk, "look_ahead": 0.96 - walk}
