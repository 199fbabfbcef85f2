"""Which technique of the exact search runs when, and with what share.

The kernel measures the shape of what is left, runs one step, and asks again. Work is counted and
never timed, in units of roughly 10 ns, so that one thread and one seed give one answer.
"""

from collections.abc import Callable, Generator

from sat2clique._kernel import native

Step, Technique = native.Step, native.Technique
Steps = Generator[native.Step, native.State, None]
Plan = Callable[[native.State], Steps]
Shares = dict[native.Technique, float]

ENDLESS = 2**60
CERTIFYING = (Technique.parity, Technique.counting, Technique.implied_counting)


def planner(plan: Plan) -> Callable[[], Callable[[native.State], native.Step]]:
    """A plan as the kernel takes it: each search gets a function from a state to the next step."""

    def begin() -> Callable[[native.State], native.Step]:
        steps: Steps | None = None

        def next_step(state: native.State) -> native.Step:
            nonlocal steps
            return steps.send(state) if steps else next(steps := plan(state))

        return next_step

    return begin


def alone(technique: native.Technique, work: float, growth: int = 0) -> native.Step:
    """A step for one technique, on one thread."""
    return Step([(technique, 1)], int(work), alone=True, growth=growth)


def shared(shares: Shares, work: float) -> native.Step:
    """A step for searches that take turns, on every thread."""
    return Step(list(shares.items()), int(work))


def measured(state: native.State) -> Steps:
    """The plan that the benchmark favours."""
    while _looks_random(state.shape):
        yield shared(_shares_for_random(state.shape), ENDLESS)
    yield from rounds(state)


def rounds(state: native.State) -> Steps:
    """Rounds of growing work, with passes between them.

    It has no look-ahead, which leaves no learned clauses for the next question and finds no core.
    """
    # Many problems are over in less work than any pass would take.
    size, plain, circuit = state.shape.literals, False, False
    yield alone(Technique.cdcl, 200_000 + min(40 * size, 4_000_000 + 4 * size))
    yield alone(Technique.lucky, 50_000 + 10 * size)
    wanted = dict.fromkeys(CERTIFYING, 0.0)
    least = 300_000 + 20 * size
    work, growth = 2 * least, 0
    while True:
        side = least + work / 16
        state = yield alone(Technique.congruence, 8 * side)
        circuit = circuit or 3 * state.outputs > state.shape.variables
        yield from _certifying(wanted, 500_000 + (5 if circuit else 20) * size + work / 16, least)
        state = yield alone(Technique.probing, side)
        plain = plain or state.shape.plain_choice  # the tabu search keeps the graph that it saw
        yield shared(_shares(state, plain, circuit), work)
        yield from _sweeping(2 * side)
        state = yield alone(Technique.elimination, 10 * side, growth)
        yield shared(_shares(state, plain, circuit), 3 * work)
        work, growth = min(3 * work, ENDLESS // 64), min(2 * growth + 2, 16)


def _certifying(wanted: dict[native.Technique, float], allowed: float, for_luck: float) -> Steps:
    """Parity and counting start afresh each time, so one that was cut short wants twice the work.

    One that finishes without an answer may leave hints, for luck to follow.
    """
    for technique in [technique for technique, work in wanted.items() if work <= allowed]:
        state = yield alone(technique, allowed)
        wanted[technique] = ENDLESS if state.finished else 2 * allowed
        if state.finished:
            yield alone(Technique.lucky, for_luck)


def _sweeping(allowed: float) -> Steps:
    """It needs the gates, which elimination takes apart, so it goes on for as long as it pays."""
    while True:
        state = yield alone(Technique.sweeping, allowed)
        if state.finished or 20_000 * state.merged <= state.spent:
            return
        allowed *= 2


def _shares(state: native.State, plain: bool, circuit: bool) -> Shares:
    """Local search is lost in circuits, and worth more the nearer it has come."""
    hopeful = not circuit and state.fewest_false <= 4
    shares = {
        Technique.cdcl: 1.0,
        Technique.ddfw: 0.3 if hopeful else 0.01 if circuit else 0.03,
    }
    if hopeful:
        shares[Technique.probsat] = 0.03
    if plain:
        shares[Technique.tabu] = 0.2
    return shares


def _looks_random(shape: native.Shape) -> bool:
    """Nearly all parts have one width above two, and few lie on the same classes.

    Encodings of gates, parities and constraints do neither.
    """
    uniform = 3 <= shape.width <= 16 and shape.same_width >= 0.95 * shape.clauses
    return uniform and shape.repeated < 0.2


def _shares_for_random(shape: native.Shape) -> Shares:
    if not shape.fits_look_ahead:
        return {Technique.cdcl: 0.1, Technique.probsat: 0.9}
    if shape.width > 3:
        return {Technique.cdcl: 0.3, Technique.probsat: 0.3, Technique.look_ahead: 0.4}
    # Past some 400 variables a refutation takes minutes, so the hope is in finding a clique.
    walk = min(max((shape.variables - 250) / 300, 0.1), 0.8)
    return {Technique.cdcl: 0.04, Technique.probsat: walk, Technique.look_ahead: 0.96 - walk}
