import sys
from typing import NoReturn

import click

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.cli import _options as options
from sat2clique.cli._answer import EXIT_CODES, competition_lines
from sat2clique.cli._costs import cost_line, evaluation_lines, exit_code
from sat2clique.cli._reduced import reduce_file
from sat2clique.errors import CertificateError
from sat2clique.formats.files.source import open_input
from sat2clique.formats.files.target import refuse_overwriting
from sat2clique.formats.vertex_list import parse_vertex_list
from sat2clique.maxsat.answer import MaxSatSolution
from sat2clique.reduction import WeightedReduction, judge_clique, lift
from sat2clique.solution import Solution, Status, certified


@click.command("lift")
@click.argument("formula", type=options.PATH)
@click.argument("solution", type=options.PATH)
@options.reading
def command(formula: str, solution: str, lenient: bool, strict: bool) -> None:
    """Turn another program's clique into a model of the formula.

    SOLUTION is for the graph that `reduce` wrote: vertices from 1, Cliquer's output, `v` lines, or
    a 0 or 1 for each vertex. Exits 10 with a checked model, 0 if the clique is smaller than k,
    and 1 if it is no clique. For a WCNF file, it prints the model and its cost as `maxsat` does.

    \b
    Example:
      sat2clique reduce formula.cnf -o graph.clq
      cliquer -q -q graph.clq | sat2clique lift formula.cnf -
    """
    if formula == solution == "-":
        raise click.UsageError("only one of FORMULA and SOLUTION can be standard input")
    refuse_overwriting("-", [formula, solution])
    budget = Budget()
    reduction = reduce_file(formula, budget, lenient=lenient, strict=strict)
    with open_input(solution, budget, lenient=lenient, strict=strict) as opened:
        if reduction.k and not opened.peek(1):
            opened.warn("this is empty: the solver found no clique, or did not run")
        clique = native.IntArray(parse_vertex_list(opened, reduction.graph.vertex_count))
    try:
        judge_clique(reduction, clique, budget.control, first=1)
    except CertificateError as error:
        raise opened.error(str(error)) from None

    if isinstance(reduction, WeightedReduction):
        _lift_weighted(reduction, clique)
    lifted = Solution(Status.UNKNOWN)
    if len(clique) == reduction.k:
        lifted = certified(lifted, clique, lift(reduction, clique, budget.control))
        story = f"checked the {reduction.k}-clique, and its model"
    else:
        story = (
            f"the clique has size {len(clique)}, but a model needs k = {reduction.k}\n"
            "that proves nothing, since a larger clique may exist"
        )
    options.emit(competition_lines(lifted, [story]))
    sys.exit(EXIT_CODES[lifted.status])


def _lift_weighted(reduction: WeightedReduction, clique: native.IntArray) -> NoReturn:
    weight = sum(map((reduction.graph.weights or ()).__getitem__, clique.tolist()))
    try:
        model, cost = reduction.model_and_cost(clique)
    except CertificateError:
        lifted = MaxSatSolution(Status.UNKNOWN)
        story = [
            f"the clique weighs {weight}, but misses a hard clause",
            "that proves nothing, since a heavier clique may exist",
        ]
    else:
        lifted = MaxSatSolution(Status.SAT, cost, _model=model)
        story = [f"checked the clique of weight {weight}, and its model"]
        options.emit([cost_line(cost)])
    options.emit(evaluation_lines(lifted, story))
    sys.exit(exit_code(lifted))
