import os
import sys
from pathlib import Path

import click

from sat2clique._kernel import native
from sat2clique.budget import Budget, unlimited
from sat2clique.cli import _options as options
from sat2clique.cli import _reduced as reduced
from sat2clique.cli.output import tell
from sat2clique.cli.output.progress import showing_progress
from sat2clique.cliques.largest import Clique, search
from sat2clique.errors import InputError, OutputError, warn
from sat2clique.formats.files.source import source_name
from sat2clique.formats.graphs.any_format import choose_format
from sat2clique.formats.graphs.registry import NOT_TEXT, writable
from sat2clique.formula import WeightedFormula, packed_clauses
from sat2clique.reduction import Reduction, WeightedReduction, reduce_either
from sat2clique.solution import Status


@click.command("reduce")
@click.argument("paths", nargs=-1, required=True, type=options.PATH, metavar="PATH...")
@options.output("A file, or a folder for several formulas.  [default: standard output]", "PATH")
@click.option(
    "--format",
    type=click.Choice(writable(), case_sensitive=False),
    help="The graph format.  [default: by the output's suffix, or dimacs]",
)
@click.option("--complement", is_flag=True, help="Write the complement, for independent sets.")
@click.option(
    "--labels", is_flag=True, help="Also write STEM.result: a proved optimum, 0 or 1 a vertex."
)
@options.timeout(help="With --labels, search each graph this long at most.")
@options.seed
@options.threads
@options.reading
def command(
    paths: tuple[str, ...],
    output: str,
    format: str | None,
    complement: bool,
    labels: bool,
    timeout: float | None,
    seed: int,
    threads: int | None,
    **reading: bool,
) -> None:
    """Write the graph of a formula, or of each formula in a folder.

    It has a k-clique exactly if the formula is satisfiable, where k is the number of clauses.
    A WCNF file gives a graph with weights, whose heaviest clique is a best model.
    Exits 1 if a formula could not be reduced, and 3 if --labels ran out of time on one.

    \b
    Examples:
      sat2clique reduce formula.cnf -o graph.clq
      sat2clique reduce formulas/ -o graphs/ --complement --format metis --labels
    """
    is_batch = len(paths) > 1 or any(map(os.path.isdir, [*paths, output])) or output.endswith("/")
    if output == "-" and (is_batch or labels):
        raise click.UsageError("--labels needs -o" if labels else "give a folder to fill, with -o")
    format = choose_format(None if is_batch else output, format)
    if output == "-" and format in NOT_TEXT and sys.stdout and sys.stdout.isatty():
        raise click.UsageError(f"{format} output is not for a terminal: give a file, with -o")
    jobs = reduced.plan(paths, output, format) if is_batch else {output: paths[0]}
    reduced.require_room(jobs, format, labels)

    failed = unproved = 0
    for target, source in jobs.items():
        budget = Budget(None, seed, threads)
        try:
            with showing_progress(budget):
                reduction = reduce_either(source, budget, **reading)
                budget.begin("writing")
                if is_batch:
                    os.makedirs(os.path.dirname(target), exist_ok=True)
                reduced.write_reduction(reduction, target, format, complement)
        except (InputError, OutputError) as error:
            has_file = isinstance(error, InputError) and error.file
            tell(f"error: {error}" if has_file else f"error: {source_name(source)}: {error}")
            failed += 1
            continue
        if labels:
            for former in reduced.labels_paths(target, "gpickle"):  # which has the most
                Path(former).unlink(missing_ok=True)
            budget = Budget(timeout, seed, threads)
            unproved += not _label(reduction, target, format, complement, budget)
    if is_batch:
        tell(f"wrote {len(jobs) - failed:,} of {len(jobs):,} graphs to {output}")
    sys.exit(1 if failed else 3 if unproved else 0)


def _label(
    reduction: Reduction, target: str, format: str, complement: bool, budget: Budget
) -> bool:
    """Write an optimum beside the graph, if one is proved in time."""
    with showing_progress(budget):
        if isinstance(reduction, WeightedReduction):
            clique = _heaviest(reduction, budget)
        else:
            clique = search(reduction.graph, None, "exact", budget)
    if clique.proved:
        reduced.write_labels(reduction, clique.vertices, target, format, complement)
    else:
        path = reduced.labels_paths(target, format)[0]
        warn(f"not written: no optimum was proved within {budget.timeout:g} s", path)
    return clique.proved


def _heaviest(reduction: WeightedReduction, budget: Budget) -> Clique[int]:
    from sat2clique.maxsat.answer import stored_model
    from sat2clique.maxsat.search import optimise

    problem = reduction.problem
    solution = optimise(problem, budget)
    if solution.status is Status.UNSAT:
        # In the graph a hard clause may fail too, at its weight.
        hard = list(filter(None, problem.hard))
        weights = [reduction.top] * len(hard) + list(problem.weights)
        solution = optimise(WeightedFormula((), [*hard, *problem.soft], weights), budget)
    model, rows = stored_model(solution), packed_clauses(reduction.formula)
    true = model.true_variables if model else native.IntArray([])
    vertices = native.first_true_literals(rows, true, unlimited()).tolist()
    return Clique(vertices, solution.proved, "exact")
