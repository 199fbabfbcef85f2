"""`explain` as a function, whose result a notebook shows."""

from __future__ import annotations

import os
from dataclasses import dataclass
from html import escape

from sat2clique._support.protocols import Names
from sat2clique._support.wording import printable
from sat2clique.budget import Budget, TimeUp
from sat2clique.errors import ArgumentError, TimeLimitError
from sat2clique.explaining import text
from sat2clique.explaining.page import page
from sat2clique.explaining.subject import Subject
from sat2clique.explaining.walkthrough import Walkthrough
from sat2clique.formats.files.source import Source
from sat2clique.formats.files.target import Target, open_output
from sat2clique.formula import FormulaLike
from sat2clique.graph import Graph
from sat2clique.reduction import Reduction, WeightedReduction, reduce_to_clique

TOO_LATE = "the time limit came before the explanation was complete"


@dataclass(frozen=True, repr=False)
class Explanation:
    """What ``explain`` returns. A notebook shows its page, and a terminal its text.

    ``html`` is the page, which needs no network. ``text`` is what ``sat2clique explain`` prints.
    """

    html: str
    text: str

    def save(self, target: Target) -> None:
        """Write the page to a path or an open file. Raises OutputError if that fails."""
        with open_output(target) as write:
            write(self.html.encode())

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        # In a frame, the page's styles, keys and script cannot reach the notebook or each other.
        return (
            f'<iframe srcdoc="{escape(self.html)}" sandbox="allow-scripts" '
            'title="Two-phase, step by step" '
            'style="width: 100%; height: 620px; border: 1px solid #d5dbe3"></iframe>'
        )


def explain(
    formula: FormulaLike | Source | Reduction | Graph,
    *,
    names: Names | None = None,
    node: object = None,
    timeout: float | None = None,
) -> Explanation:
    """Show Karp's reduction and the two-phase algorithm on a small formula, step by step.

    ``formula`` is whatever ``solve`` takes, a Reduction or a Graph. ``names`` says what to call
    the variables: a mapping from their numbers, or a PySAT IDPool. A PySAT formula of named atoms
    brings its own. ``node`` is the one to follow, by the label that the explanation shows, which
    for a formula counts from 1. By default it is the node that finds the clique, or loses it.

    Returns an Explanation, which a notebook shows as a page to step through. It has ``text``,
    ``html`` and ``save(target)``. Raises LimitError past 120 literals or vertices, and
    TimeLimitError after ``timeout`` seconds.

    >>> print(explain([[1, 2], [-1]], names={1: "rain", 2: "snow"}))  # doctest: +ELLIPSIS
    Formula: 2 clauses, 3 vertices, 1 edge, k = 2
    ...
      True literals: -rain snow
    """
    budget = Budget(timeout)
    source = formula if isinstance(formula, Reduction | Graph) else reduce_to_clique(formula)
    if isinstance(source, WeightedReduction):
        raise ArgumentError("two-phase knows no weights, so explain takes a formula without them")
    subject = Subject(source, names=names)
    title = "Formula" if subject.is_formula else "Graph"
    if isinstance(formula, str | os.PathLike):
        title = printable(os.path.basename(os.fsdecode(formula)))
    vertex = None if node is None else subject.vertex(str(node))
    try:
        walk = Walkthrough(subject, budget)
        lines = text.explanation(walk, title, vertex)
        return Explanation(page(walk, title, vertex), "\n".join(lines))
    except TimeUp:
        raise TimeLimitError(TOO_LATE) from None
