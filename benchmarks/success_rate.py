"""How often two-phase finds the clique of a satisfiable formula, by the formula's size.

Start it with `python -m benchmarks.success_rate`. It counts and does not time, so every machine
prints the same table.
"""

import random
from collections.abc import Iterator

import click

from benchmarks.harness import expect
from sat2clique import Formula, Status, solve
from sat2clique.reference import true_variables
from sat2clique.refuting.formulas import random_clause

CLAUSES_PER_VARIABLE = 4.26  # where random 3-SAT is hardest
VARIABLES = (5, 8, 10, 12, 15, 20, 25)


@click.command()
@click.argument("variables", nargs=-1, type=click.IntRange(min=3))
@click.option("--formulas", type=click.IntRange(min=1), default=100, help="How many of each size.")
@click.option("--seed", type=int, default=0)
def main(variables: tuple[int, ...], formulas: int, seed: int) -> None:
    """Run two-phase on random 3-SAT formulas that PySAT finds satisfiable."""
    click.echo("| Variables | Clauses (k) | Vertices | Found | Mean largest clique |")
    click.echo("|--:|--:|--:|--:|--:|")
    for count in variables or VARIABLES:
        k = round(CLAUSES_PER_VARIABLE * count)
        source = satisfiable_formulas(count, k, random.Random(f"{seed} {count}"))
        sizes = [largest_clique(next(source)) for _ in range(formulas)]
        found, mean = f"{sizes.count(k)} of {formulas}", sum(sizes) / formulas
        click.echo(f"| {count} | {k} | {3 * k} | {found} | {mean:.2f} |")


def satisfiable_formulas(variables: int, clauses: int, rng: random.Random) -> Iterator[Formula]:
    while True:
        formula = Formula(random_clause(range(1, variables + 1), 3, rng) for _ in range(clauses))
        if true_variables(formula) is not None:
            yield formula


def largest_clique(formula: Formula) -> int:
    solution = solve(formula, engine="two-phase")
    expect(solution.status is not Status.UNSAT, "two-phase called a formula unsatisfiable")
    assert solution.two_phase
    return solution.two_phase.largest


if __name__ == "__main__":
    main()
