// The exclusion graph. A binary clause says that the negations of its literals exclude each other,
// so it can be folded into an edge. The cliques of this graph are at-most-one groups.
#pragma once

#include <optional>

#include "sat/problem.hpp"

namespace kernel {

struct Folded {
    // The unassigned literals of each unsatisfied clause in which every literal excludes some
    // other. Any other clause has a literal that competes for nothing.
    Ragged parts;
    Ints clauses;       // the index of each part's clause in the problem
    Ragged parts_of;    // by literal
    Ragged exclusions;  // by literal: the others that it excludes, without repeats
};

// Finds the exclusions among the literals of clauses that have `width` literals or more. At width
// 3, the literals of binary clauses count too, unless the clause looks like an exclusion itself or
// like a piece of an encoding.
//
// With `implied`, a literal also excludes whatever propagation rules out once it holds, and a
// failed literal is left out of its clauses. That sees through the usual encodings of "at most
// one". Those exclusions can be quadratic in the literals, and if they do not fit it gives nothing.
std::optional<Folded> fold(const Problem& problem, int width, bool implied, Effort& effort);

// Adjacency lists from a flat list of the edges' ends, in 8 bytes for each. Edges may repeat.
Ragged undirected(int vertices, Ints edges, Effort& effort);

class GreedyClique {
  public:
    GreedyClique(const Ragged& graph, Effort& effort)
        : graph_(graph), effort_(effort), degrees_(graph.size(), -1) {}

    // Adds to `first`, again and again, the candidate that keeps the most other candidates. They
    // must all be its neighbours.
    Ints grow(int first, Ints candidates);

  private:
    const Ragged& graph_;
    Effort& effort_;
    Ints degrees_;  // among the candidates; -1 for any other vertex
};

}  // namespace kernel
