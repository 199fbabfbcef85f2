import click

from sat2clique.checking.report.page import report_page
from sat2clique.checking.report.plots import cactus_file
from sat2clique.checking.report.summary import Summary
from sat2clique.checking.rows.experiments import read_experiments
from sat2clique.formats.files.target import open_output, refuse_clashes


@click.command("report")
@click.argument(
    "paths", metavar="ROWS...", nargs=-1, required=True, type=click.Path(readable=False)
)
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(),
    metavar="FILE",
    help="The page, as .html, or the cactus plot, as .svg.",
)
def command(paths: tuple[str, ...], output: str) -> None:
    """Make a page or a plot from the stored rows of check.

    ROWS are .jsonl or .csv files from check --out. Nothing is solved. Files with formulas in
    common are compared, as for two versions, engines or machines. Others are put together.

    \b
    Example:
      sat2clique report before.csv after.csv -o report.html
    """
    if not output.lower().endswith((".html", ".htm", ".svg")):
        raise click.UsageError(f"--output needs a name that ends in .html or .svg, not {output!r}")
    refuse_clashes([output], paths)
    experiments = read_experiments(paths)
    summary = Summary(f"From the rows of {', '.join(paths)}.")
    for source, rows in experiments.items():
        for row in rows:
            summary.add(row, source)
    plot = output.lower().endswith(".svg")
    with open_output(output) as write:
        for text in [cactus_file(summary.ranking)] if plot else report_page(summary, experiments):
            write(text.encode())
