from __future__ import annotations

import signal
import sys
from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING, NoReturn

import click

from sat2clique.budget import Budget, TimeUp
from sat2clique.cli import _options as options
from sat2clique.cli._signals import postponed, stop_on
from sat2clique.cli.output import costs as printed
from sat2clique.cli.output import emit
from sat2clique.cli.output.progress import above_progress, heartbeat, showing_progress
from sat2clique.errors import Interrupted, Sat2CliqueError
from sat2clique.formats.files.target import refuse_clashes
from sat2clique.maxsat.answer import MaxSatSolution
from sat2clique.maxsat.search import load, optimise
from sat2clique.solution import Status

if TYPE_CHECKING:
    from sat2clique.cli._second_opinion import Opinion


@click.command("maxsat")
@click.argument("file", type=options.PATH)
@click.option("--check", is_flag=True, help="Also ask PySAT's RC2, and compare the costs.")
@options.timeout(help="Stop after this long, with the best model so far.")
@options.seed
@options.threads
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option("--quiet", "-q", is_flag=True, help="Print no c lines and no progress.")
@options.reading
def command(
    file: str,
    check: bool,
    timeout: float | None,
    seed: int,
    threads: int | None,
    as_json: bool,
    quiet: bool,
    **reading: bool,
) -> None:
    """Find the model whose false soft clauses weigh least.

    FILE is WCNF, or CNF with every clause soft. Prints the lines of the MaxSAT Evaluations. Exits
    30 for an optimum, 20 if the hard clauses cannot hold, 10 for a model that is not proved best,
    and 0 for none. A timeout, Ctrl-C or kill gives the best so far.

    \b
    Example:
      sat2clique maxsat timetable.wcnf --timeout 60
    """
    refuse_clashes(["-"], [file])
    opinion = None
    if check:
        from sat2clique.cli._second_opinion import Opinion

        opinion = Opinion("RC2")
    budget, announced = Budget(timeout, seed, threads), None
    stop_on(signal.SIGXCPU, budget.stop)

    def announce(cost: int | None) -> None:
        nonlocal announced
        if cost is not None and cost != announced and not as_json:
            with postponed(), above_progress():
                emit([printed.cost_line(cost)])
                announced = cost

    solution = MaxSatSolution(Status.UNKNOWN)
    try:
        with showing_progress(budget, not quiet):
            formula = load(file, budget, **reading)
        if not (quiet or as_json):
            emit([printed.sizes_line(formula)])
        report = None if as_json else heartbeat(budget)
        checked = opinion.asked(formula, budget) if opinion else nullcontext()
        with showing_progress(budget, not quiet, report), checked:
            solution = optimise(formula, budget, announce)
    except Interrupted as stop:
        solution = stop.best
    except (TimeUp, KeyboardInterrupt) as stop:
        interrupted = isinstance(stop, KeyboardInterrupt)
        solution = replace(solution, seconds=budget.elapsed, interrupted=interrupted)
    announce(solution.cost)  # a signal may have come between a model and its line
    with postponed():
        _conclude(solution, opinion, as_json, quiet)


def _conclude(
    solution: MaxSatSolution, opinion: Opinion | None, as_json: bool, quiet: bool
) -> NoReturn:
    comments, failure = [printed.outcome(solution)], None
    fields: dict[str, object] = {}
    if opinion:
        remark, disputed = _compare(solution, opinion)
        comments.append(f"check: {remark}")
        failure = remark if disputed or opinion.failure else None
        fields = {**opinion.fields(disputed), "reference_cost": opinion.cost}
        if disputed:
            solution = MaxSatSolution(Status.UNKNOWN, seconds=solution.seconds)
    if as_json:
        emit(printed.maxsat_json(solution, fields))
    else:
        emit(printed.evaluation_lines(solution, [] if quiet else comments))
    if failure:
        raise Sat2CliqueError(f"the check failed: {failure}")
    sys.exit(printed.exit_code(solution))


def _compare(solution: MaxSatSolution, opinion: Opinion) -> tuple[str, bool]:
    """What to say of the reference's answer, and whether it contradicts ours."""
    if opinion.status is Status.UNKNOWN:
        cause = f": {opinion.failure}" if opinion.failure else " before the run ended"
        return f"PySAT's RC2 gave no answer{cause}", False
    theirs = MaxSatSolution(opinion.status, opinion.cost, opinion.cost)
    says = f"PySAT's RC2 says in {opinion.seconds:.3f} s that {printed.claim(theirs)}"
    bounds = [x for x in (solution.lower_bound, opinion.cost, solution.cost) if x is not None]
    if opinion.contradicts(solution.status) or bounds != sorted(bounds):
        return f"{says}, against our answer: {printed.claim(solution)}", True
    return says + (", which agrees" if solution.proved else ""), False
