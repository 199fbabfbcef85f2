import os
import re
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any

import click

from sat2clique._kernel import native
from sat2clique.budget import TimeUp
from sat2clique.cli import _options as options
from sat2clique.cli import given_or_piped
from sat2clique.cli._run import Run
from sat2clique.errors import CertificateError, InputError, Sat2CliqueError, TimeLimitError
from sat2clique.formats.cnf import load
from sat2clique.formats.files.names import names_a_formula, names_wcnf
from sat2clique.formats.files.source import open_input
from sat2clique.formats.files.target import refuse_clashes, require_writable
from sat2clique.formats.proofs import PROOF_FORMATS, PROOF_SYSTEMS
from sat2clique.formula import Formula, with_units
from sat2clique.solution import Status
from sat2clique.solving import checked_work
from sat2clique.wording import counted


@click.command("solve")
@click.argument("file", type=options.PATH, required=False)
@click.option(
    "--assume",
    type=options.Literals(),
    multiple=True,
    metavar="LITERALS",
    help='Only models with these, such as "1 -4". If there is none, print those that clash.',
)
@click.option("--all", "list_all", is_flag=True, help="List the models, one a line.")
@click.option(
    "--over",
    type=options.Literals(signed=False, words=("declared",)),
    multiple=True,
    metavar="VARIABLES",
    help='With --all, list each assignment to these once. Or "declared".',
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
@click.option("--verify", is_flag=True, help="Say UNSAT only once its proof has been checked.")
@click.option("--proof", type=click.Path(), metavar="FILE", help="If UNSAT, write a proof.")
@click.option(
    "--proof-system",
    type=click.Choice(PROOF_SYSTEMS),
    help="By default the one in FILE's suffix, or else drat.",
)
@click.option(
    "--proof-format",
    type=click.Choice(PROOF_FORMATS),
    default="text",
    show_default=True,
    help="Binary is less than half the size.",
)
@click.option(
    "--work",
    type=click.Path(),
    metavar="FOLDER",
    help="Solve by cube-and-conquer, and keep the progress here.",
)
@click.option(
    "--jobs",
    type=int,
    metavar="N",
    help="With --work, so many processes.  [default: the usable cores]",
)
@click.option("--scheduler", metavar="ADDRESS", help="With --work, run on a Dask cluster.")
@options.timeout()
@options.seed
@options.threads
@click.option("--json", "as_json", is_flag=True, help="Print JSON; with --all, an array a line.")
@click.option("--quiet", "-q", is_flag=True, help="Print no c lines and no progress.")
@click.option("--verbose", "-v", is_flag=True, help="Print a c line for each step of the search.")
@options.reading
def command(
    file: str | None,
    assume: tuple[list[int], ...],
    list_all: bool,
    over: tuple[list[int] | str, ...],
    limit: int | None,
    core: str | None,
    proof: str | None,
    lenient: bool,
    strict: bool,
    **settings: Any,
) -> None:
    """Solve a DIMACS CNF formula through its graph.

    Without FILE, it reads a formula that is piped in.
    Prints SAT Competition lines. Exits 10 if satisfiable, 20 if unsatisfiable, 0 if unknown,
    1 if the file is bad or a check fails, and 3 if the timeout cuts --all or --core short.

    \b
    Examples:
      sat2clique solve formula.cnf --timeout 60
      sat2clique solve formula.cnf --assume "1 -4"
      sat2clique solve formula.cnf --all --over "1 2 3"
    """
    others = {"assume": assume, "all": list_all, "core": core, "threads": settings["threads"]}
    folder, jobs, scheduler = map(settings.pop, ("work", "jobs", "scheduler"))
    work = checked_work(folder, jobs, scheduler, settings["engine"], **others)
    file, run = given_or_piped(file), Run(proof=proof, work=work, **settings)
    read = partial(load, file, run.budget, lenient=lenient, strict=strict)
    assumed = native.IntArray(chain(*assume))
    if run.engine == "two-phase" and (list_all or core is not None):
        raise click.UsageError(f"--{'all' if list_all else 'core'} needs the exact engine")
    if list_all and (run.check or run.verify or proof is not None or core is not None):
        raise click.UsageError("--all cannot go with --check, --verify, --proof or --core")
    if not list_all and (over or limit):
        raise click.UsageError("--over and --limit go with --all")
    _check_outputs(file, proof, core)
    if list_all:
        from sat2clique.cli._all_models import list_models

        list_models(run, read, file, assumed, over, limit)
    if core is not None:
        run.fields["core_clauses"] = None
    with run.watched():
        formula = read()
        run.decide(formula, proof, assumed)
        if core is not None and run.solution.status is Status.UNSAT:
            _write_core(run, with_units(formula, assumed), core)
    if assume:
        _tell_assumptions(run, len(assumed), proof)
    run.print()
    run.exit()


def _check_outputs(file: str, proof: str | None, core: str | None) -> None:
    for flag, output in ("--proof", proof), ("--core", core):
        if output == "-":
            raise click.UsageError(f"{flag} needs a file: the answer goes to standard output")
    for output in proof, "-":  # a proof may share standard output with the answer
        refuse_clashes([output], [file])
    if core is not None:
        for other in proof, "-":
            refuse_clashes([core, other], [file])
        require_writable(core)
    if proof is not None and holds_formula(proof):
        raise click.UsageError(f"--proof would overwrite the formula in {proof}")


def holds_formula(path: str, by_name: bool = True) -> bool:
    """`*.cnf` in a command can put a formula in the place of an output.

    Its header tells. Bare clauses look like a proof, so there the name decides.
    """
    if not os.path.isfile(path) or not os.path.getsize(path):
        return False
    with suppress(InputError), open_input(path) as opened:
        for block in opened.text_blocks():
            if re.search(rb"^[ \t]*p\s+\w*cnf\b", block, re.M | re.I):
                return True
            if first := re.search(rb"^[ \t]*([^c\s].*)", block, re.M):  # past the comments
                by_name = by_name and bool(re.match(rb"[-\d]|h\s", first[1]))
                break
    return by_name and (names_a_formula(path) or names_wcnf(path))


def _tell_assumptions(run: Run, assumed: int, proof: str | None) -> None:
    run.fields["core"] = core = run.solution.core
    run.remarks.append(f"assumed: {counted(assumed, 'literal')}")
    if core is not None:
        if assumed and (proof is not None or run.verify):
            run.remarks.append("the proof is of the formula and a unit clause for each assumption")
        run.remarks.append(" ".join(["core", *map(str, core)]))


def _write_core(run: Run, formula: Formula, path: str) -> None:
    """If that fails, the run's answer is still worth printing."""
    import textwrap

    from sat2clique.formats.clause_writing import write_cnf
    from sat2clique.incremental.mus import CUT_SHORT, minimal_core

    try:
        indices = minimal_core(formula, run.budget)
        if indices is None:
            raise CertificateError("the search for a core found a model, against the first search")
        numbers = [index + 1 for index in indices]
        comments = ["a minimal unsatisfiable core. The numbers of its clauses, from 1:"]
        comments += textwrap.wrap(" ".join(map(str, numbers)), 78)
        core = Formula((formula.clauses[i] for i in indices), formula.variables)
        write_cnf(core, path, comments=comments)
    except TimeUp:
        run.failure = run.failure or TimeLimitError(f"{CUT_SHORT}, so {path} was not written")
    except Sat2CliqueError as error:
        run.failure = run.failure or error
    else:
        run.fields["core_clauses"] = numbers
        run.remarks.append(f"wrote a minimal core of {counted(len(numbers), 'clause')}")
