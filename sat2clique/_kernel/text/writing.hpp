// The hot loops of the writers: clauses, models and graphs as files hold them.
#pragma once

#include <string>

#include "core/graph.hpp"

namespace kernel {

// Clauses `first` up to `end`, one a line.
std::string clause_lines(const Ragged& clauses, int first, int end);

// The values of variables `first` up to `end`, as `v` lines of at most 78 characters.
std::string model_lines(IntSpan true_variables, int first, int end);

enum class Layout {
    upper_pairs,  // a line for each edge, with the lower vertex first
    lower_pairs,  // the same, with the higher vertex first
    rows,         // a line of ascending neighbours for each vertex
    triangle,     // the bit rows of binary DIMACS
};

// A graph's body, a block at a time.
struct GraphText {
    Graph graph;
    Layout layout;
    std::string tag, separator;      // `tag` starts the line of a pair
    std::vector<std::string> names;  // with none, vertices are numbers from 1

    // The text of some vertices from `first` on, and the vertex after them.
    std::pair<std::string, int> block(int first, Ticker& ticker) const;
    void append_vertex(std::string& text, int vertex, IntSpan neighbors) const;
};

}  // namespace kernel
