// A graph cut into subproblems, such that each maximal clique is in exactly one: the neighbourhoods
// of its degeneracy order, or else the whole graph.
#pragma once

#include "clique/enumerate.hpp"
#include "clique/lists.hpp"
#include "clique/order.hpp"
#include "clique/rows.hpp"

namespace kernel::cliques {

// Candidates, and vertices that are excluded: a clique that one of those extends is not maximal.
struct Subproblem {
    Ints given;       // the vertex that all of them are adjacent to, if any
    Ints candidates;  // as vertices of the graph
    int excluded = 0;
    // For the candidates and then the excluded: their neighbours among the candidates.
    BitMatrix rows;
    Ints index;  // of the candidate at each position of the order; -1 between two cuts
};

class Subproblems {
  public:
    Subproblems(const Graph& graph, Sizes sizes, Ticker& ticker) : graph(graph), sizes(sizes) {
        require(sizes.least >= 0 && sizes.most >= 0, "sizes out of range");
        if (enumerates_whole(graph)) return;
        neighbors_ = adjacency_lists(graph, ticker);
        ordered_.emplace(neighbors_, ticker);
    }

    bool whole() const { return !ordered_; }
    int count() const { return whole() ? graph.vertex_count() > 0 : graph.vertex_count(); }

    // False if that subproblem plainly holds no clique.
    bool cut(int at, Subproblem& subproblem, Ticker& ticker) const {
        auto& [given, candidates, excluded, rows, index] = subproblem;
        if (whole()) {
            // The bound on sizes colours from the first vertex, so it needs them in a good order.
            auto [vertices, non_neighbors] = arrange_whole(graph, ticker);
            candidates = std::move(vertices), rows = std::move(non_neighbors);
            return flip_rows(rows, candidates.size(), ticker), true;
        }
        given.assign(1, ordered_->order[at]), candidates.clear(), excluded = 0;
        const IntSpan members = ordered_->later[at], all = neighbors_[given[0]];
        const int size = members.size();
        ticker.tick(8 + all.size());
        if (size + 1 < sizes.least || sizes.most == 0) return false;
        if (members.empty()) return all.empty();

        index.resize(graph.vertex_count(), -1);
        for (int i = 0; i < size; ++i) index[members[i]] = i;
        rows.reset(all.size(), row_words(size));
        // Edges to the members are all found in the lists of later neighbours, which are short.
        const auto fill = [&](Word* row, int position) {
            int degree = 0;
            ticker.tick(4 + ordered_->later[position].size());
            for (int other : ordered_->later[position]) {
                if (other <= at) break;
                if (const int i = subproblem.index[other]; i >= 0) set_bit(row, i), ++degree;
            }
            return degree;
        };
        bool covered = false;
        for (auto u = all.begin(); u != all.end() && !covered; ++u) {
            if (ordered_->position[*u] > at) continue;
            const int degree = fill(rows[size + excluded], ordered_->position[*u]);
            excluded += degree > 0;
            covered = degree == size;
        }
        for (int i = 0; i < size && !covered; ++i) {
            candidates.push_back(ordered_->order[members[i]]);
            fill(rows[i], members[i]);
            for_each_bit(rows[i], words_for(i), [&](int j) { set_bit(subproblem.rows[j], i); });
        }
        for (int member : members) index[member] = -1;
        return !covered;
    }

    const Graph graph;
    const Sizes sizes;
    std::atomic<int> next = 0;  // that no search has taken; for a whole graph, its root's branch

  private:
    Ragged neighbors_;
    std::optional<Degeneracy> ordered_;
};

}  // namespace kernel::cliques
