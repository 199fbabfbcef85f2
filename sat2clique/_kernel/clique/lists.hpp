// A graph as lists of neighbours, whichever way it is stored, and what is read off those lists.
#pragma once

#include "core/graph.hpp"

namespace kernel::cliques {

// Ascending. They take no memory if the graph stores them.
Ragged adjacency_lists(const Graph& graph, Ticker& ticker);

// The subgraph on distinct vertices, numbered in the order given.
Graph induced(const Graph& graph, IntSpan vertices, Ticker& ticker);

// The order in which the vertices go if one of least degree is removed again and again. Each vertex
// then has few later neighbours, and every clique lies among those of its first vertex.
struct Degeneracy {
    Degeneracy(const Ragged& neighbors, Ticker& ticker);

    Ints order;     // the vertex at each position
    Ints position;  // of each vertex
    Ragged later;   // by position: the positions of the later neighbours, descending
};

}  // namespace kernel::cliques
