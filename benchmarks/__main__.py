from importlib import import_module
from pathlib import Path

import click

from benchmarks.harness import OPTIONS, Row

SUITES = (
    "formulas",
    "structure",
    "races",
    "long_races",
    "symmetry",
    "cubes",
    "verification",
    "questions",
    "back_end",
    "maxsat",
    "two_phase",
    "scale",
    "graph_files",
    "cliques",
    "hard_graphs",
    "weights_and_sizes",
    "batches",
)


@click.command()
@click.argument("suites", nargs=-1, type=click.Choice(SUITES))
@click.option(
    "--data",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of public benchmarks. Without it, inputs are generated from seeds.",
)
@click.option(
    "--rows",
    type=click.Path(file_okay=False, path_type=Path),
    help="Keep the rows of the races on formulas in this folder, and go on from those it has.",
)
@click.option("--jobs", type=click.IntRange(min=1), default=1, help="Formulas to race at once.")
def main(suites: tuple[str, ...], data: Path | None, rows: Path | None, jobs: int) -> None:
    """Run the benchmark, or some of its suites, and print a Markdown table."""
    OPTIONS.rows, OPTIONS.jobs = rows, jobs
    if rows:
        rows.mkdir(parents=True, exist_ok=True)
    click.echo("| Work | Peer | Ours (s) | Peer (s) | Ratio | Target | Note |")
    click.echo("|---|---|--:|--:|--:|---|---|")
    for suite in suites or SUITES:
        for row in import_module(f"benchmarks.{suite}").measure(data):
            click.echo(f"| {' | '.join(cells(row))} |")


def cells(row: Row) -> list[str]:
    ratio = row.ours / row.theirs if row.ours is not None and row.theirs else None
    numbers = ["" if x is None else f"{float(f'{x:.3g}'):g}" for x in (row.ours, row.theirs, ratio)]
    target = ""
    if row.target is not None and ratio is not None:
        target = f"≤ {row.target:g}" + ("" if ratio <= row.target else ", **missed**")
    return [row.work, row.peer, *numbers, target, row.note]


if __name__ == "__main__":
    main()
