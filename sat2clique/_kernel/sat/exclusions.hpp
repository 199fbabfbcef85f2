// The conflict graph. A part of two says that the rivals of its two classes exclude each other, so
// it can be folded into an edge. The cliques of this graph are at-most-one groups.
#pragma once

#include "sat/problem.hpp"

namespace kernel {

// Implied conflicts can be the square of the literals, so memory sets a bound.
constexpr std::size_t kMostImplied = 10'000'000;

struct Folded {
    // The open literals of each clause whose literals are all in some conflict. Any other competes
    // for nothing.
    Ragged parts;
    Ints clauses;      // the clause of each part
    Ragged parts_of;   // by literal
    Ragged conflicts;  // by literal of a part: the others that it excludes, without repeats
};

// Conflicts are between the literals of clauses of `width` or more. At width 3, clauses of two
// count too, if they are no conflict and no part of an encoding.
//
// With `implied`, a literal also excludes whatever propagation rules out once it holds, and one
// that leads to a conflict is left out of its parts. That sees through the usual encodings of
// "at most one". Gives no parts if the problem is refuted by propagation alone.
Folded fold(const Problem& problem, int width, bool implied, Effort& effort);

// A graph's lists from its edges, which are end to end and may repeat.
Ragged undirected(int vertices, IntSpan edges, Effort& effort);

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
