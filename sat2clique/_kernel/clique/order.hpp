// The order that branch and bound takes the vertices in. It colours from the first, and branches
// from the last.
#pragma once

#include "clique/rows.hpp"
#include "core/graph.hpp"

namespace kernel::cliques {

struct OrderedRows {
    Ints vertices;
    BitMatrix non_neighbors;  // the non-neighbours of each, by index, in rows of row_words
};

// Smallest-last order: the vertex with the fewest neighbours goes last, and so on among the rest.
class SmallestLast {
  public:
    // Puts the subgraph on `members` into `result`, which keeps its memory. Returns the work done.
    std::int64_t arrange(const BitMatrix& non_neighbors, const Word* members, OrderedRows& result,
                         Ticker& ticker) {
        members_.clear();
        index_.resize(64 * non_neighbors.stride());
        for_each_bit(members, non_neighbors.stride(), [&](int v) {
            index_[v] = members_.size();
            members_.push_back(v);
        });
        const int count = members_.size();
        require(count <= 1 << kShift, "too many vertices for a matrix");
        keys_.resize(count);
        result.vertices.resize(count);
        result.non_neighbors.reset(count, row_words(count));
        std::int64_t work = 0;
        run_for_width(non_neighbors.stride(), [&,
                                               count]<int kWords>() __attribute__((always_inline)) {
            const int words = kWords ? kWords : non_neighbors.stride();
            const int* const vertices = members_.data();
            int* __restrict const keys = keys_.data();
            int* __restrict const index = index_.data();
            for (int i = 0; i < count; ++i) {
                ticker.tick(words);
                keys[i] = count_common(non_neighbors[vertices[i]], members, words) << kShift | i;
                work += 2 * (keys[i] >> kShift) + 8 * words + count / 8;
            }
            for (int place = count - 1; place >= 0; --place) {
                ticker.tick(count);
                int top = -1;
                for (int i = 0; i < count; ++i) top = std::max(top, keys[i]);
                const int last = top & ((1 << kShift) - 1), v = vertices[last];
                keys[last] = -1;
                result.vertices[place] = v;
                const Word* row = non_neighbors[v];
                for (int w = 0; w < words; ++w) {
                    for (Word rest = row[w] & members[w]; rest; rest &= rest - 1) {
                        keys[index[w * 64 + std::countr_zero(rest)]] -= 1 << kShift;
                    }
                }
            }
            for (int place = 0; place < count; ++place) index[result.vertices[place]] = place;
            for (int place = 0; place < count; ++place) {
                ticker.tick(count);
                const Word* row = non_neighbors[result.vertices[place]];
                Word* moved = result.non_neighbors[place];
                for (int w = 0; w < words; ++w) {
                    for (Word rest = row[w] & members[w]; rest; rest &= rest - 1) {
                        set_bit(moved, index[w * 64 + std::countr_zero(rest)]);
                    }
                }
            }
        });
        return work;
    }

  private:
    // A key is the number of non-neighbours that remain, and below it the index. So ties go to the
    // vertex that was later before. One that has its place has a negative key.
    static constexpr int kShift = 15;

    Ints members_, index_, keys_;
};

inline OrderedRows arrange_whole(const Graph& graph, Ticker& ticker) {
    std::vector<Word> all(row_words(graph.vertex_count()));
    fill_row(all.data(), graph.vertex_count(), all.size());
    OrderedRows result;
    SmallestLast().arrange(graph.complement().rows(all.size(), ticker), all.data(), result, ticker);
    return result;
}

}  // namespace kernel::cliques
