import os
import sys
from typing import Any

import click

from sat2clique import limits
from sat2clique.budget import Budget, TimeUp
from sat2clique.cli import _options as options
from sat2clique.errors import TimeLimitError
from sat2clique.explaining.drawing import figure
from sat2clique.explaining.page import page
from sat2clique.explaining.subject import Subject
from sat2clique.explaining.text import explanation
from sat2clique.explaining.walkthrough import Walkthrough
from sat2clique.formats.cnf import parse_cnf
from sat2clique.formats.files.source import open_input, source_name
from sat2clique.formats.files.target import open_output, refuse_clashes
from sat2clique.formats.graphs.any_format import holds_formula, parse_graph
from sat2clique.reduction import karp
from sat2clique.wording import printable

_HELP = f"""Show the reduction and the two-phase algorithm, step by step.

FILE is a formula or a graph, of at most {limits.DRAWN_VERTICES} literals or vertices.

\b
Example:
  sat2clique explain formula.cnf --node 1
  sat2clique explain formula.cnf -o page.html
"""


@click.command("explain", help=_HELP)
@click.argument("file", type=options.PATH)
@options.output(
    "Write a page to step through (.html), or a figure of the graph and its clique (.svg)."
)
@click.option("--node", metavar="VERTEX", help="Follow this node, by its number or name.")
@options.timeout()
@options.graph_reading
@options.reading
def command(
    file: str,
    output: str,
    node: str | None,
    timeout: float | None,
    format: str | None,
    columns: str | None,
    heading: bool | None,
    **reading: Any,
) -> None:
    suffix = os.path.splitext(output)[1].lower()
    if output != "-" and suffix not in (".html", ".htm", ".svg"):
        raise click.UsageError("-o needs a name that ends in .html or .svg")
    if suffix == ".svg" and node is not None:
        raise click.UsageError("a figure shows no steps, so --node needs .html or the terminal")
    refuse_clashes([output], [file])
    budget = Budget(timeout)
    title = printable(os.path.basename(source_name(file)))
    try:
        with open_input(file, budget, **reading) as opened:
            is_formula = format is None and columns is None and holds_formula(opened)
            source = (
                karp(parse_cnf(opened), budget.control)
                if is_formula
                else parse_graph(opened, format, columns, heading)
            )
            subject = Subject(source, opened.name)
        vertex = None if node is None else subject.vertex(node)
        walk = Walkthrough(subject, budget)
        if output == "-":
            text = "".join(f"{line}\n" for line in explanation(walk, title, vertex))
        elif suffix == ".svg":
            text = figure(subject, walk.clique, note=walk.caveat()).svg
        else:
            text = page(walk, title, vertex)
    except TimeUp:
        raise TimeLimitError("the time limit came before the explanation was complete") from None
    with open_output(output) as write:
        if output == "-":
            sys.stdout.write(text)
            sys.stdout.flush()
        else:
            write(text.encode(errors="backslashreplace"))
