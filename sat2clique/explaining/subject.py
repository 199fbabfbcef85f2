"""A graph that is small enough to look at, and what to call its vertices."""

from collections.abc import Iterable
from itertools import accumulate, pairwise

from sat2clique import limits
from sat2clique.errors import ArgumentError, LimitError
from sat2clique.graph import Graph
from sat2clique.interop.names import variable_names
from sat2clique.interop.protocols import Names
from sat2clique.reduction import Reduction, own_names
from sat2clique.wording import counted, printable, variable_symbol


class Subject:
    """A formula with its graph, or a bare graph. For a bare graph, ``k`` is None."""

    def __init__(
        self, source: Reduction | Graph, file: str | None = None, names: Names | None = None
    ) -> None:
        self.graph = source if isinstance(source, Graph) else source.graph
        self.k = None if isinstance(source, Graph) else source.k
        self.is_formula = self.k is not None
        self._require_small(file)
        self.clauses = clauses = [] if isinstance(source, Graph) else list(source.formula.clauses)
        starts = accumulate(map(len, clauses), initial=0)
        self.parts = [range(*ends) for ends in pairwise(starts)]
        self.literals = [literal for clause in clauses for literal in clause]
        self.clause_of = [index for index, clause in enumerate(clauses) for _ in clause]
        self.labels = [printable(str(label)) for label in self.graph.labels]
        self.variable_names: dict[int, str] = {}  # of those that have one
        if isinstance(source, Reduction):
            used = set(map(abs, self.literals))
            given = {} if names is None else variable_names(names, used)
            self.variable_names = variable_names(own_names(source), used) | given
        elif names is not None:
            raise ArgumentError("names are for a formula's variables: a Graph has its labels")

    def name(self, vertex: int) -> str:
        """What a sentence on a page calls a vertex."""
        if not self.is_formula:
            return self.labels[vertex]
        literal = self.literals[vertex]
        variable = self.variable_names.get(abs(literal)) or variable_symbol(abs(literal))
        return f"{'¬' * (literal < 0)}{variable}\N{NO-BREAK SPACE}(C{self.clause_of[vertex] + 1})"

    def vertex(self, label: str) -> int:
        """The vertex that is shown with this label. Raises ArgumentError."""
        labels = self.labels
        if printable(label) in labels:
            return labels.index(printable(label))
        known = labels if len(labels) <= 4 else [*labels[:3], "...", labels[-1]]
        raise ArgumentError(f"there is no node {label!r}: the vertices are [{', '.join(known)}]")

    def assignment(self, clique: Iterable[int]) -> list[int]:
        """The literals that a clique makes true, by variable."""
        return sorted({self.literals[v] for v in clique}, key=abs)

    def sizes(self) -> str:
        graph = self.graph
        sizes = f"{counted(graph.vertex_count, 'vertex')}, {counted(graph.edge_count, 'edge')}"
        return sizes if self.k is None else f"{counted(self.k, 'clause')}, {sizes}, k = {self.k}"

    def _require_small(self, file: str | None) -> None:
        size, noun = max((self.graph.vertex_count, "vertex"), (self.k or 0, "clause"))
        if size <= limits.DRAWN_VERTICES:
            return
        instead = "Use `sat2clique clique` to search it"
        if self.is_formula:
            instead = (
                "Use `sat2clique solve` to decide it or, if two-phase misses its clique, "
                "`sat2clique refute FILE` to shrink it"
            )
        raise LimitError(
            f"{counted(size, noun)} are too many to show: "
            f"the limit is {limits.DRAWN_VERTICES}. {instead}",
            file,
        )
