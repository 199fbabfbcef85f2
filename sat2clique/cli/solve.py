from __future__ import annotations

import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from typing import TYPE_CHECKING

import click

from sat2clique import pipeline
from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp
from sat2clique.cli import _options as options
from sat2clique.cli import _signals
from sat2clique.cli._literals import Literals
from sat2clique.cli._piped import stdin_is_redirected
from sat2clique.cli.output import emit
from sat2clique.cli.output.answer import (
    EXIT_CODES,
    NUMBERS_PER_BLOCK,
    competition_lines,
    joined_literals,
)
from sat2clique.cli.output.progress import showing_progress
from sat2clique.cli.output.stages import stage_lines
from sat2clique.engines import check_engine
from sat2clique.errors import CertificateError, Sat2CliqueError, TimeLimitError
from sat2clique.formats.cnf import load, write_cnf
from sat2clique.formats.drat import PROOF_FORMATS, ProofFormat, check_proof_options
from sat2clique.formats.files.target import refuse_clashes, refuse_overwriting, require_writable
from sat2clique.formula import Formula, with_units
from sat2clique.solution import (
    Solution,
    Status,
    certificate,
    withdrawn,
)
from sat2clique.wording import counted

if TYPE_CHECKING:
    from sat2clique.cli._second_opinion import Opinion


@click.command("solve")
@click.argument("file", type=options.PATH, required=False)
@click.option(
    "--assume",
    type=Literals(),
    multiple=True,
    metavar="LITERALS",
    help='Only models with these, such as "1 -4". If there is none, print those to blame.',
)
@click.option("--all", "list_all", is_flag=True, help="List the models, one a line.")
@click.option(
    "--over",
    type=Literals(signed=False, word="declared"),
    multiple=True,
    metavar="VARIABLES",
    help='With --all, list each assignment to these once. "declared" takes the file\'s own.',
)
@click.option("--limit", type=click.IntRange(min=1), metavar="N", help="With --all, stop after N.")
@click.option(
    "--core",
    type=click.Path(),
    metavar="FILE",
    help="If UNSAT, write a minimal set of clauses that has no model.",
)
@options.engine("auto")
@click.option("--check", is_flag=True, help="Also ask PySAT, and compare the answers.")
@click.option("--proof", type=click.Path(), metavar="FILE", help="If UNSAT, write a DRAT proof.")
@click.option(
    "--proof-format",
    type=click.Choice(PROOF_FORMATS),
    default="text",
    show_default=True,
    help="Binary is less than half the size.",
)
@options.timeout()
@options.seed
@options.threads
@click.option("--json", "as_json", is_flag=True, help="Print JSON; with --all, an array a line.")
@click.option("--quiet", "-q", is_flag=True, help="Print no c lines and no progress.")
@options.reading
def command(
    file: str | None,
    assume: tuple[list[int], ...],
    list_all: bool,
    over: tuple[list[int] | str, ...],
    limit: int | None,
    core: str | None,
    engine: str,
    check: bool,
    proof: str | None,
    proof_format: ProofFormat,
    timeout: float | None,
    seed: int,
    threads: int | None,
    as_json: bool,
    quiet: bool,
    lenient: bool,
    strict: bool,
    lines: Callable[[Solution, list[str]], Iterable[bytes]] = competition_lines,
) -> None:
    """Solve a DIMACS CNF formula through its graph.

    Without FILE, it reads a formula that is piped in.
    Prints SAT Competition lines. Exits 10 if satisfiable, 20 if unsatisfiable, 0 if unknown,
    1 if the file is bad or --check fails, and 3 if the timeout cuts --all or --core short.

    \b
    Examples:
      sat2clique solve formula.cnf --timeout 60
      sat2clique solve formula.cnf --assume "1 -4"
      sat2clique solve formula.cnf --all --over "1 2 3"
    """
    if file is None:
        if not stdin_is_redirected():
            raise click.UsageError("Missing argument 'FILE', and no formula is piped in.")
        file = "-"
    budget = Budget(timeout, seed, threads)
    _signals.stop_at_cpu_limit(budget.stop)
    check_engine(engine, proof)
    if not list_all and (over or limit):
        raise click.UsageError("--over and --limit go with --all")
    if list_all and (check or proof is not None or core is not None):
        raise click.UsageError("--all cannot go with --check, --proof or --core")
    if engine == "two-phase" and (list_all or core is not None):
        raise click.UsageError(f"--{'all' if list_all else 'core'} needs the exact engine")
    _check_outputs(file, proof, core)
    check_proof_options(proof, proof_format)
    assumed = native.IntArray(chain(*assume))
    if list_all:
        from sat2clique.cli.output.models import list_models, shown_variables

        try:
            with showing_progress(budget, not quiet):
                formula = load(file, budget, lenient=lenient, strict=strict)
        except TimeUp:
            raise TimeLimitError("the time limit came before the formula was read") from None
        shown = shown_variables(formula, over, file)
        list_models(with_units(formula, assumed), shown, limit, budget, as_json, quiet)
    opinion = None
    if check:
        from sat2clique import reference
        from sat2clique.cli import _second_opinion as second_opinion

        opinion = second_opinion.Opinion(reference.solver_name(reference.DEFAULT))
        budget.restart()  # loading PySAT does not count
    try:
        with showing_progress(budget, not quiet), ExitStack() as stack:
            formula = load(file, budget, lenient=lenient, strict=strict)
            if opinion:
                stack.enter_context(
                    second_opinion.asking(with_units(formula, assumed), budget, opinion)
                )
            solution = pipeline.decide(formula, engine, budget, proof, assumed, proof_format)
    except TimeUp:
        solution = Solution(Status.UNKNOWN, seconds=budget.elapsed)

    comments = list(stage_lines(solution, len(assumed), engine, budget.control.steps))
    fields: dict[str, object] = {}
    failure: Sat2CliqueError | None = None
    if opinion:
        remark, cause = _compare(solution, opinion)
        failure = Sat2CliqueError(f"the check failed: {cause}") if cause else None
        comments.append(f"check: {remark}")
        fields = {
            "reference": opinion.reference,
            "reference_status": opinion.status.value,
            "reference_seconds": opinion.seconds,
            "conflict": opinion.contradicts(solution.status),
        }
        if opinion.contradicts(solution.status):
            solution = withdrawn(solution)
    if assume:
        fields["core"] = solution.core
        if solution.core is not None:
            if proof is not None and assumed:
                comments.append("the proof is of the formula and a unit clause for each assumption")
            comments.append(" ".join(["core", *map(str, solution.core)]))
    if core is not None:
        fields["core_clauses"] = None
        try:
            if solution.status is Status.UNSAT:
                whole = with_units(formula, assumed)
                with showing_progress(budget, not quiet):
                    fields["core_clauses"] = numbers = _write_core(whole, core, budget)
                comments.append(f"wrote a minimal core of {counted(len(numbers), 'clause')}")
        except Sat2CliqueError as error:  # the answer is still worth having
            failure = failure or error
    if as_json:
        emit(_json_blocks(solution, **fields))
    else:
        emit(lines(solution, [] if quiet else comments))
    if failure:
        raise failure
    sys.exit(EXIT_CODES[solution.status])


def _check_outputs(file: str, proof: str | None, core: str | None) -> None:
    for flag, output in ("--proof", proof), ("--core", core):
        if output == "-":
            raise click.UsageError(f"{flag} needs a file: the answer goes to standard output")
    for output in proof, "-":  # a proof may share standard output with the answer
        refuse_overwriting(output, [file])
    if core is not None:
        for other in proof, "-":
            refuse_clashes([core, other], [file])
        require_writable(core)


def _write_core(formula: Formula, path: str, budget: Budget) -> list[int]:
    """Returns the numbers of its clauses, from 1."""
    from sat2clique.incremental.mus import CUT_SHORT, minimal_core

    try:
        indices = minimal_core(formula, budget)
    except TimeUp:
        raise TimeLimitError(f"{CUT_SHORT}, so {path} was not written") from None
    if indices is None:
        raise CertificateError("the search for a core found a model, against the first search")
    numbers = [index + 1 for index in indices]
    remarks = ["a minimal unsatisfiable core. The numbers of its clauses, from 1:"]
    remarks += textwrap.wrap(" ".join(map(str, numbers)), 78)
    write_cnf(
        Formula((formula.clauses[i] for i in indices), formula.variables), path, comments=remarks
    )
    return numbers


def _compare(solution: Solution, opinion: Opinion) -> tuple[str, str | None]:
    """What to say of the reference's answer, and why the check failed, if it did."""
    referee = f"PySAT's {opinion.reference}"
    if opinion.failure:
        return f"{referee} gave no answer", f"{referee}: {opinion.failure}"
    if opinion.status is Status.UNKNOWN:
        return f"{referee} gave no answer within the time limit", None
    says = f"{referee} says {opinion.status}"
    if opinion.contradicts(solution.status):
        dispute = f"{says}, but the {solution.engine} engine says {solution.status}"
        return dispute, dispute
    agreement = ", which agrees" if solution.status is opinion.status else ""
    return f"{says} in {opinion.seconds:.3f} s{agreement}", None


def _json_blocks(solution: Solution, **more: object) -> Iterator[bytes]:
    """One JSON object on one line. The model and the clique stream, and vertices count from 1."""
    import json

    fields = {
        "status": solution.status.value,
        "engine": solution.engine,
        "two_phase": solution.two_phase and vars(solution.two_phase),
        "variables": solution.variables,
        "clauses": solution.clauses,
        "vertices": solution.vertices,
        "edges": solution.edges,
        "seconds": round(solution.seconds, 6),
        **more,
    }
    if (found := certificate(solution)) is None:
        yield json.dumps({**fields, "model": None, "clique": None}).encode() + b"\n"
        return
    clique, model = found
    yield json.dumps(fields)[:-1].encode() + b', "model": ['
    yield from joined_literals(model)
    yield b'], "clique": ['
    for first in range(0, len(clique), NUMBERS_PER_BLOCK):
        indices = range(first, min(first + NUMBERS_PER_BLOCK, len(clique)))
        yield (", " * bool(first) + ", ".join(str(clique[i] + 1) for i in indices)).encode()
    yield b"]}\n"
