import sys
from typing import NoReturn

import click

from sat2clique._kernel import native
from sat2clique.budget import Budget, unlimited
from sat2clique.cli import _options as options
from sat2clique.cli._graph_options import heading_option
from sat2clique.cli._reduced import reduce_file
from sat2clique.cli.output import emit
from sat2clique.cli.output.answer import EXIT_CODES, competition_lines, value_lines
from sat2clique.cli.output.costs import cost_line, evaluation_lines, exit_code
from sat2clique.decoding import Decoding, decoded_model
from sat2clique.errors import CertificateError
from sat2clique.formats.files.source import open_input
from sat2clique.formats.files.target import refuse_overwriting
from sat2clique.formats.vertex_list import parse_scores, parse_vertex_list
from sat2clique.formula import Model, cost_of, packed_clauses
from sat2clique.maxsat.answer import MaxSatSolution
from sat2clique.reduction import Reduction, WeightedReduction, judge_clique, lift
from sat2clique.solution import Solution, Status, certified


@click.command("lift")
@click.argument("formula", type=options.PATH)
@click.argument("solution", type=options.PATH)
@click.option(
    "--partial",
    is_flag=True,
    help="Take any vertices, or a score for each, and print the assignment that they give.",
)
@heading_option
@options.reading
def command(
    formula: str, solution: str, partial: bool, heading: bool | None, lenient: bool, strict: bool
) -> None:
    """Turn another program's clique into a model of the formula.

    SOLUTION is for the graph that `reduce` wrote: vertices from 1, Cliquer's output, `v` lines, or
    a 0 or 1 for each vertex. Exits 10 with a checked model, 0 if the clique is smaller than k,
    and 1 if it is no clique. For a WCNF file, it prints the model and its cost as `maxsat` does.

    With --partial it keeps the best vertices that fit together, completes the assignment, and says
    how many clauses are false. It exits 10 if none is, and otherwise 0.

    \b
    Examples:
      sat2clique reduce formula.cnf -o graph.clq
      cliquer -q -q graph.clq | sat2clique lift formula.cnf -
      sat2clique lift formula.cnf scores.txt --partial
    """
    if formula == solution == "-":
        raise click.UsageError("only one of FORMULA and SOLUTION can be standard input")
    refuse_overwriting("-", [formula, solution])
    budget = Budget()
    reduction = reduce_file(formula, budget, lenient=lenient, strict=strict)
    with open_input(solution, budget, lenient=lenient, strict=strict) as opened:
        if reduction.k and not opened.peek(1):
            opened.warn("this is empty: the solver found no clique, or did not run")
        if partial:
            scores = parse_scores(opened, reduction.graph.vertex_count, heading)
        else:
            clique = native.IntArray(
                parse_vertex_list(opened, reduction.graph.vertex_count, heading)
            )
    if partial:
        _print_decoding(reduction, reduction.decode(scores=scores))
    try:
        judge_clique(reduction, clique, budget.control, first=1)
    except CertificateError as error:
        raise opened.error(str(error)) from None

    if isinstance(reduction, WeightedReduction):
        _lift_weighted(reduction, clique)
    lifted = Solution(Status.UNKNOWN)
    if len(clique) == reduction.k:
        lifted = certified(lifted, clique, lift(reduction, clique, budget.control))
        remark = f"checked the {reduction.k}-clique, and its model"
    else:
        remark = (
            f"the clique has size {len(clique)}, but a model needs k = {reduction.k}\n"
            "that proves nothing, since a larger clique may exist"
        )
    emit(competition_lines(lifted, [remark]))
    sys.exit(EXIT_CODES[lifted.status])


def _lift_weighted(reduction: WeightedReduction, clique: native.IntArray) -> NoReturn:
    weight = sum(map((reduction.graph.weights or ()).__getitem__, clique.tolist()))
    true = native.positive_variables(packed_clauses(reduction.formula), clique, unlimited())
    try:
        cost = cost_of(reduction.problem, true)
    except CertificateError:
        lifted = MaxSatSolution(Status.UNKNOWN)
        remark = [
            f"the clique weighs {weight}, but misses a hard clause",
            "that proves nothing, since a heavier clique may exist",
        ]
    else:
        lifted = MaxSatSolution(Status.SAT, cost, _model=Model(reduction.formula.variables, true))
        remark = [f"checked the clique of weight {weight}, and its model"]
    _print_cost(lifted, remark)


def _print_decoding(reduction: Reduction, best: Decoding) -> NoReturn:
    """The assignment is printed even if it is no model, and the status is then UNKNOWN."""
    model, false = decoded_model(best), best.unsatisfied
    remark = [f"false clauses: {len(false)} of {reduction.k}"]
    if isinstance(reduction, WeightedReduction):
        hard = len(reduction.problem.hard)
        remark.append(f"false hard clauses: {sum(index < hard for index in false)} of {hard}")
        status = Status.UNKNOWN if best.cost is None else Status.SAT
        _print_cost(MaxSatSolution(status, best.cost, _model=model), remark)
    status = Status.UNKNOWN if false else Status.SAT
    emit(competition_lines(Solution(status), remark))
    emit(value_lines(model))
    sys.exit(EXIT_CODES[status])


def _print_cost(lifted: MaxSatSolution, remark: list[str]) -> NoReturn:
    if lifted.cost is not None:
        emit([cost_line(lifted.cost)])
    emit(evaluation_lines(lifted, remark))
    sys.exit(exit_code(lifted))
