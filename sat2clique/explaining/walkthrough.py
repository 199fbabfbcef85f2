"""What `explain` has to tell: how two-phase ends, what is true, and where the two part.

Every step comes from the literal engine. A formula of 20 clauses can take hundreds of thousands,
so they are made for one node at a time, and the kernel says which nodes are worth a look.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations

from sat2clique.budget import Budget, TimeUp
from sat2clique.cliques.largest import search
from sat2clique.engines import two_phase
from sat2clique.engines.two_phase.literal import Found, Start, Step, Trial, node_steps
from sat2clique.explaining.subject import Subject
from sat2clique.graph import Graph, subgraph
from sat2clique.wording import a_clique, counted

Namer = Callable[[int], str]


@dataclass(frozen=True)
class Loss:
    """The step at which a node lost ``clique``.

    Either a Trial, whose candidate joins a list that could still have become the clique; or, if
    no list ever starts inside the clique, the Found that marks the last of its pairs as merged.
    """

    clique: list[int]
    step: Trial | Found
    index: int  # among the node's steps


class Walkthrough:
    """A run of two-phase beside the exact answer. Raises TimeUp."""

    def __init__(self, subject: Subject, budget: Budget) -> None:
        self.subject = subject
        self._graph, self._budget = subject.graph, budget

        # For each node that has a turn, the cliques that it finds.
        self.turns: list[list[list[int]]] = []
        self.found: list[int] = []
        self.finder = 0
        for node, turn in enumerate(two_phase.cliques_by_node(self._graph, budget)):
            self.turns.append([])
            for clique in turn:
                self.turns[node].append(clique)
                if len(clique) > len(self.found):
                    self.found, self.finder = clique, node
                if self.reached_k:
                    break
            if self.reached_k:
                break

        self.loss: Loss | None = None
        better = [] if self.reached_k else self._exact(self._graph, subject.k)
        if len(better) > len(self.found):
            self.loss = self._find_loss(better)
        self.clique = self.loss.clique if self.loss else self.found  # the one to end on
        self.featured = self.loss.step.node if self.loss else self.finder  # whose turn says most

    @property
    def reached_k(self) -> bool:
        return len(self.found) == self.subject.k

    def steps(self, node: int) -> Iterator[Step]:
        """A node's turn, which a k-clique ends."""
        self._budget.check()
        for step in node_steps(self._graph, node):
            yield step
            if isinstance(step, Found) and len(step.clique) == self.subject.k:
                return

    def outcome(self, name: Namer) -> str:
        """How two-phase ends."""
        k, size = self.subject.k, len(self.found)
        if not self.turns:
            return "The graph has no vertex, so two-phase has nothing to do."
        if self.reached_k:
            return f"Node {name(self.finder)} finds {a_clique(size)}, so two-phase stops."
        largest = counted(size, "vertex")
        ending = f"Every node has had its turn. The largest clique found has {largest}"
        if k is None:
            return f"{ending}."
        return f"{ending}, not {k}, so the paper's rule would say unsatisfiable."

    def truth(self) -> str:
        """What the right answer is, and how we know."""
        k = self.subject.k
        if self.loss:
            missed = f"Two-phase missed {a_clique(len(self.clique))}, which the exact engine finds."
            return missed if k is None else f"{missed} The formula is satisfiable."
        if k is None:
            return "The exact engine confirms that no clique is larger."
        if self.reached_k:
            return "The clique holds one literal of each clause, so the formula is satisfiable."
        return (
            f"The exact engine proves that there is no {k}-clique, so the formula is "
            "unsatisfiable. Two-phase alone could not have shown that."
        )

    def caveat(self) -> str:
        """What a figure of ``clique`` would not show, if anything."""
        if self.loss:
            largest = counted(len(self.found), "vertex")
            return f"Two-phase misses this clique: its largest has {largest}"
        if self.subject.k and not self.reached_k:
            return f"There is no {self.subject.k}-clique, so the formula is unsatisfiable"
        return ""

    def how_lost(self, name: Namer) -> str:
        assert self.loss
        step, clique = self.loss.step, self.loss.clique
        if isinstance(step, Found):
            return (
                f"There is {a_clique(len(clique))}, but no list ever starts inside it. "
                "At each of its nodes, lists that hold an outsider "
                "mark all its pairs as merged first, and a merged pair starts no "
                f"list. Node {name(step.node)} loses the last of them to the clique "
                f"[{', '.join(map(name, step.clique))}]."
            )
        shut_out = [v for v in clique if not self._graph.has_edge(v, step.candidate)]
        return (
            f"Node {name(step.node)} has a list that could still grow into "
            f"{a_clique(len(clique))}. Then {name(step.candidate)} fits, so it joins, and shuts "
            f"out {', '.join(map(name, shut_out))}. No {len(clique)}-clique holds the new list, "
            "and two-phase never takes a step back."
        )

    def _exact(self, graph: Graph, size: int | None) -> list[int]:
        """A clique of ``size`` vertices, or nothing. With no size, a maximum clique."""
        result = search(graph, size, "exact", self._budget)
        if not result.proved:
            raise TimeUp
        return result.vertices if size in (None, len(result.vertices)) else []

    def _completion(self, start: list[int], size: int) -> list[int] | None:
        """A clique of ``size`` vertices that holds ``start``, if there is one."""
        graph = self._graph
        common = sorted(set.intersection(*(set(graph.neighbors(v)) for v in start)))
        rest = self._exact(subgraph(graph, common), size - len(start))
        return sorted(start + [common[i] for i in rest]) if rest else None

    def _find_loss(self, clique: list[int]) -> Loss:
        last_merge = None
        for node in clique:
            unmerged = set(combinations([v for v in clique if v != node], 2))
            inside = False
            for index, step in enumerate(self.steps(node)):
                if isinstance(step, Start):
                    inside = step.pair in unmerged
                elif isinstance(step, Found) and unmerged:
                    unmerged -= set(combinations(step.clique, 2))
                    if not unmerged:
                        last_merge = last_merge or Loss(clique, step, index)
                        break
                elif inside and isinstance(step, Trial) and _strays(step, clique):
                    # The step is the cause only if no other clique of this size survives it.
                    other = self._completion([node, *step.members, step.candidate], len(clique))
                    if other is None:
                        return Loss(clique, step, index)
                    clique = other
        assert last_merge, "a pair that starts no list has been merged"
        return last_merge


def _strays(step: Trial, clique: list[int]) -> bool:
    return step.missing is None and step.candidate not in clique
