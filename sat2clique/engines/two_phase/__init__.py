"""LaPlante's two-phase algorithm: as the paper writes it, and on the kernel."""

from sat2clique.engines.two_phase.fast import cliques, cliques_by_node, search, too_large

__all__ = ["cliques", "cliques_by_node", "search", "too_large"]
