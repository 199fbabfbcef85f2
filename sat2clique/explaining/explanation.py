"""`explain` as a function, whose result a notebook shows."""

from dataclasses import dataclass
from html import escape

from sat2clique.budget import Budget
from sat2clique.errors import ArgumentError
from sat2clique.explaining import text
from sat2clique.explaining.page import page
from sat2clique.explaining.subject import Subject
from sat2clique.explaining.walkthrough import Walkthrough
from sat2clique.formats.files.source import Source
from sat2clique.formats.files.target import Target, open_output
from sat2clique.formula import FormulaLike
from sat2clique.graph import Graph
from sat2clique.interop.protocols import Names
from sat2clique.reduction import Reduction, WeightedReduction, reduce_to_clique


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
    formula: FormulaLike | Source | Reduction | Graph, *, names: Names | None = None
) -> Explanation:
    """Show Karp's reduction and the two-phase algorithm on a small formula, step by step.

    ``formula`` is whatever ``solve`` takes, a Reduction or a Graph. ``names`` says what to call
    the variables: a mapping from their numbers, or a PySAT IDPool. A PySAT formula of named atoms
    brings its own.

    Returns an Explanation, which a notebook shows as a page to step through. It has ``text``,
    ``html`` and ``save(target)``. Raises LimitError past 120 literals or vertices.

    >>> print(explain([[1, 2], [-1]], names={1: "rain", 2: "snow"}))  # doctest: +ELLIPSIS
    Formula: 2 clauses, 3 vertices, 1 edge, k = 2
    ...
      True literals: -rain snow
    """
    source = formula if isinstance(formula, Reduction | Graph) else reduce_to_clique(formula)
    if isinstance(source, WeightedReduction):
        raise ArgumentError("two-phase knows no weights, so explain takes a formula without them")
    walk = Walkthrough(Subject(source, names=names), Budget())
    title = "Formula" if walk.subject.is_formula else "Graph"
    return Explanation(page(walk, title), "\n".join(text.explanation(walk, title)))
