import sys
from typing import Any, NamedTuple

import click

from sat2clique._kernel import native
from sat2clique.budget import Budget, unlimited
from sat2clique.cli import _options as options
from sat2clique.cli.output import emit
from sat2clique.cli.output.answer import EXIT_CODES, competition_lines, value_lines
from sat2clique.cli.output.costs import cost_line, evaluation_lines
from sat2clique.decoding import decoded_model
from sat2clique.errors import CertificateError
from sat2clique.formats.files.source import open_input
from sat2clique.formats.files.target import refuse_clashes
from sat2clique.formats.vertex_list import parse_scores, parse_vertex_list
from sat2clique.formula import Model, cost_of, packed_clauses
from sat2clique.maxsat.answer import MaxSatSolution
from sat2clique.reduction import Reduction, WeightedReduction, judge_clique, lift, reduce_either
from sat2clique.solution import Solution, Status


class _Lifted(NamedTuple):
    remarks: list[str]
    status: Status = Status.UNKNOWN
    assignment: Model | None = None  # with --partial, there is one whatever the status
    cost: int | None = None


@click.command("lift")
@click.argument("formula", type=options.PATH)
@click.argument("solution", type=options.PATH)
@click.option(
    "--partial",
    is_flag=True,
    help="Take any vertices, or a score for each, and print the assignment that they give.",
)
@options.heading
@options.reading
def command(
    formula: str, solution: str, partial: bool, heading: bool | None, **reading: Any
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
    refuse_clashes(["-"], [formula, solution])
    budget = Budget()
    reduction = reduce_either(formula, budget, **reading)
    count = reduction.graph.vertex_count
    with open_input(solution, budget, **reading) as opened:
        if reduction.k and not opened.peek(1):
            opened.warn("this is empty: the solver found no clique, or did not run")
        if partial:
            lifted = _decode(reduction, parse_scores(opened, count, heading))
        else:
            clique = native.IntArray(parse_vertex_list(opened, count, heading))
            try:
                judge_clique(reduction, clique, budget.control, first=1)
            except CertificateError as error:
                raise opened.error(str(error)) from None
            lifted = _lift(reduction, clique)

    remarks, status, assignment, cost = lifted
    if isinstance(reduction, WeightedReduction):
        emit([] if cost is None else [cost_line(cost)])
        emit(evaluation_lines(MaxSatSolution(status, cost, _model=assignment), remarks))
    else:
        emit(competition_lines(Solution(status), remarks))
        emit(value_lines(assignment) if assignment else [])
    sys.exit(EXIT_CODES[status])


def _lift(reduction: Reduction, clique: native.IntArray) -> _Lifted:
    if not isinstance(reduction, WeightedReduction):
        if len(clique) == reduction.k:
            remark = f"checked the {reduction.k}-clique, and its model"
            return _Lifted([remark], Status.SAT, lift(reduction, clique, unlimited()))
        remark = f"the clique has size {len(clique)}, but a model needs k = {reduction.k}"
        return _Lifted([remark, "that proves nothing, since a larger clique may exist"])
    weight = sum(map((reduction.graph.weights or ()).__getitem__, clique.tolist()))
    true = native.positive_variables(packed_clauses(reduction.formula), clique, unlimited())
    try:
        cost = cost_of(reduction.problem, true)
    except CertificateError:
        remark = f"the clique weighs {weight}, but misses a hard clause"
        return _Lifted([remark, "that proves nothing, since a heavier clique may exist"])
    remark = f"checked the clique of weight {weight}, and its model"
    return _Lifted([remark], Status.SAT, Model(reduction.formula.variables, true), cost)


def _decode(reduction: Reduction, scores: list[float]) -> _Lifted:
    best = reduction.decode(scores=scores)
    false = best.unsatisfied
    remarks = [f"false clauses: {len(false)} of {reduction.k}"]
    if isinstance(reduction, WeightedReduction):
        hard = len(reduction.problem.hard)
        false = [index for index in false if index < hard]
        remarks.append(f"false hard clauses: {len(false)} of {hard}")
    return _Lifted(remarks, Status.UNKNOWN if false else Status.SAT, decoded_model(best), best.cost)
