import os
import shlex
import sys
from collections.abc import Iterator

import click

from sat2clique.budget import Budget
from sat2clique.cli import _options as options
from sat2clique.cli.output import tell
from sat2clique.cli.output.progress import showing_progress
from sat2clique.errors import Interrupted
from sat2clique.formats.clause_writing import write_cnf
from sat2clique.formats.files.target import is_stream, refuse_clashes, require_writable
from sat2clique.refuting.inquiry import Refutation
from sat2clique.refuting.search import inquiry_into
from sat2clique.wording import a_clique, counted, printable


@click.command("refute")
@click.argument("file", type=options.PATH, required=False)
@click.option(
    "--command",
    "suspect",
    metavar="CMD",
    help="The clique program to test, with {graph} for a DIMACS file and {k} for the size wanted. "
    "No shell is used.  [default: two-phase]",
)
@click.option(
    "--solver",
    metavar="CMD",
    help="Test a SAT solver instead, with {formula}, and if it writes them {proof} and {result}.",
)
@options.output("Write the formula here.  [default: standard output]")
@options.timeout(60, "Stop searching and shrinking after this long.")
@click.option(
    "--run-timeout",
    type=options.Seconds(min=0, min_open=True),
    metavar="SECONDS",
    help="Stop one run of the suspect after this long.  [default: a tenth of --timeout; "
    "with FILE, all of it]",
)
@options.seed
@options.reading
def command(
    file: str | None,
    suspect: str | None,
    solver: str | None,
    output: str,
    timeout: float,
    run_timeout: float | None,
    seed: int,
    **reading: bool,
) -> None:
    """Find a small formula that a clique algorithm or a SAT solver gets wrong.

    Searches for a satisfiable formula on whose graph the suspect misses the clique, claims a
    false one or crashes, and shrinks it. With FILE, shrinks that formula. The suspect prints the
    vertices of a clique, from 1, or nothing. With --solver, it looks for a wrong answer, a false
    model, a rejected proof or a crash. Exits 0 with a counterexample, and 1 with none.

    \b
    Examples:
      sat2clique refute -o small.cnf
      sat2clique refute --command 'python greedy.py {graph} {k}'
      sat2clique refute large.cnf --solver './mysolver {formula} {proof}'
    """
    budget = Budget(timeout, seed)
    inquiry = inquiry_into(suspect, solver, budget, run_timeout)
    refuse_clashes([output], [file, *shlex.split(suspect or solver or "")])
    require_writable(output)
    try:
        with showing_progress(budget):
            found = inquiry.conduct(file, **reading)
    except Interrupted as stop:
        _answer(stop.best, output, solver is not None)
        raise
    _answer(found, output, solver is not None)
    sys.exit(0 if found else 1)


def _answer(found: Refutation, output: str, is_solver: bool) -> None:
    if found.formula is not None:
        write_cnf(found.formula, output, comments=_comments(found, is_solver))
    for line in _summary(found, is_solver):
        tell(line)
    if not found and output != "-" and os.path.isfile(output) and not is_stream(output):
        tell(f"{printable(output)} is left as it was: it is not from this run")


def _comments(found: Refutation, is_solver: bool) -> Iterator[str]:
    assert found.formula is not None
    if not is_solver:
        clique = a_clique(len(found.formula.clauses))
        yield f"This formula is satisfiable, so its graph has {clique}."
    yield f"suspect: {printable(found.suspect)}"
    yield f"failure: {found.kind}"
    yield f"answer: {printable(found.answer or '')}"
    if found.model is not None:
        label = "model" if is_solver else "model, confirmed by PySAT"
        yield f"{label}: {' '.join(map(str, found.model))}"
    if found.minimal:
        parts = "clause or literal" if is_solver else "clause"
        yield f"No {parts} can be dropped without losing this failure."
    else:
        yield "Time ran out before every clause was shown to be needed."


def _summary(found: Refutation, is_solver: bool) -> Iterator[str]:
    effort = f"{counted(found.runs, 'run')} in {found.seconds:.1f} s"
    if found.timeouts:
        effort += f", of which {found.timeouts:,} timed out"
    if found.formula is None:
        yield f"no counterexample: {effort}"
        if found.most_clauses:
            yield f"the largest formula answered had {counted(found.most_clauses, 'clause')}"
        yield f"this proves nothing about {printable(found.suspect)}"
        return
    size = len(found.formula.clauses)
    yield f"counterexample: {counted(size, 'clause')}, with the failure {found.kind!r} ({effort})"
    yield f"the suspect {printable(found.answer or '')}"
    if not found.minimal:
        yield "it may shrink further: give it to refute again, or allow more time"
    if size == 1 and not is_solver:
        yield "one clause is enough, so check that the suspect is called as it expects"
