// The hot loops of the graph writers.
#pragma once

#include <string>

#include "core/graph.hpp"

namespace kernel {

enum class Layout {
    upper_pairs,  // a line for each edge, with the lower vertex first
    lower_pairs,  // the same, with the higher vertex first
    rows,         // a line of ascending neighbours for each vertex
    triangle,     // the bit rows of binary DIMACS
};

// A graph's body, a block at a time.
class GraphText {
  public:
    // `tag` starts the line of a pair. With no `names`, vertices are numbers from 1.
    GraphText(const Graph& graph, Layout layout, std::string tag, std::string separator,
              std::vector<std::string> names);

    // The text of some vertices from `first` on, and the vertex after them.
    std::pair<std::string, int> block(int first, Ticker& ticker) const;

  private:
    void append_name(std::string& text, int vertex) const;
    void append_vertex(std::string& text, int vertex, IntSpan neighbors) const;

    Graph graph_;
    Layout layout_;
    std::string tag_, separator_;
    std::vector<std::string> names_;
};

int isolated_count(const Graph& graph, Ticker& ticker);

}  // namespace kernel
