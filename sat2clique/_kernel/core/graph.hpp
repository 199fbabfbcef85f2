// An immutable simple graph on the vertices 0 to n - 1.
//
// It stores a symmetric set of vertex pairs, and whether those are its edges or its non-edges.
// So a nearly complete graph is as cheap as a sparse one, and a complement costs nothing.
#pragma once

#include <optional>
#include <utility>

#include "core/bits.hpp"
#include "core/control.hpp"

namespace kernel {

// A graph in partite form. Its vertices are numbered part by part, and each has a twin class.
// Two vertices are adjacent unless they share a part or their classes are non-adjacent.
class Partite {
  public:
    // `parts` holds the class of each vertex, a row to a part. `non_edges` holds the pairs of
    // non-adjacent classes, end to end.
    Partite(Ragged parts, int class_count, IntSpan non_edges, Ticker& ticker);

    const Ragged& parts() const { return parts_; }
    int class_of(int vertex) const { return parts_.values()[vertex]; }
    int class_count() const { return non_adjacent_.size(); }
    IntSpan non_adjacent(int twin_class) const { return non_adjacent_[twin_class]; }  // ascending

    std::int64_t non_edge_count() const { return non_edge_count_; }
    bool adjacent(int u, int v) const;
    void non_neighbors(int vertex, Ints& out) const;

  private:
    Ragged parts_, non_adjacent_;
    std::int64_t non_edge_count_ = 0;
    mutable std::once_flag members_built_;
    mutable Ragged members_;  // of each class; solving never needs them
};

class Graph {
  public:
    // `edges` holds pairs of vertices, end to end. Loops and repeats are dropped.
    Graph(int vertex_count, IntSpan edges, Ticker& ticker);
    explicit Graph(std::shared_ptr<const Partite> form);
    // From ascending lists of neighbours, which must be another graph's.
    explicit Graph(Ragged lists)
        : vertex_count_(lists.size()), stores_edges_(true), lists_(lists) {}

    int vertex_count() const { return vertex_count_; }
    std::int64_t edge_count() const;
    double density() const;  // the share of all pairs that are edges; 1 if there is no pair
    int degree(int vertex) const;
    bool has_edge(int u, int v) const;
    // Ascending.
    void neighbors(int vertex, Ints& out) const { others(vertex, stores_edges_, out); }
    Graph complement() const;

    // The adjacency matrix, with `stride` words to a row.
    BitMatrix rows(int stride, Ticker& ticker) const;

    // Two of the vertices that are equal or not adjacent, or nothing if they form a clique.
    std::optional<std::pair<int, int>> find_clash(IntSpan vertices, Ticker& ticker) const;

    // The partite form, if the graph was made from one; otherwise null.
    const Partite* partite() const { return stores_edges_ ? nullptr : form_.get(); }

    // The stored pairs: a partite form's non-edges if there is one, or else these ascending lists.
    const Partite* stored_form() const { return form_.get(); }
    const Ragged& stored_lists() const { return lists_; }
    bool stores_edges() const { return stores_edges_; }

  private:
    void others(int vertex, bool stored, Ints& out) const;

    int vertex_count_;
    bool stores_edges_;
    Ragged lists_;
    std::shared_ptr<const Partite> form_;
};

}  // namespace kernel
