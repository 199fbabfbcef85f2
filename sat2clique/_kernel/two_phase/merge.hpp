// Phase 2 for one node, on bit rows. Phase 1 needs no work of its own here: the pairs of a node
// are the edges among its neighbours, and a row already lists them.
#pragma once

#include <functional>

#include "core/bits.hpp"
#include "core/control.hpp"

namespace kernel {

// A graph prepared for greedy merging.
class MergeRows {
  public:
    // Rows are padded to whole blocks of 512 bits, so that vector loops have no remainder.
    static constexpr int kBlockWords = 8;
    static int stride_for(int size) { return (size + 511) / 512 * kBlockWords; }

    static constexpr int kMostForByteSteps = 1024;

    // Gives each vertex its own bit. A merge then only ever clears bits of its candidates, and
    // those that remain at the end are its clique.
    void close_rows();

    // Precomputes the greedy step for every value of every byte of candidates, so that a merge
    // takes size / 8 steps and no branch. It pays on dense graphs, and takes 4 * size^2 bytes.
    // The size must not pass kMostForByteSteps.
    void build_byte_steps();

    int size = 0;
    BitMatrix rows;
    BitMatrix byte_steps;  // row 256 * position + value; stride 0 if not built
};

struct MergeWorkspace {
    BitMatrix merged, cliques;
};

// Takes the members of a clique, without the node, and their number. Returns the least number that
// is still of interest, or kStopMerging.
using MergeVisitor = std::function<int(const Word* members, int count)>;
constexpr int kStopMerging = -1;

// Merges the pairs among `neighbors` in the paper's order, and shows `visit` each clique with at
// least `least` members besides the node. Counted work is taken from `work_left`. Returns false if
// that ran out.
bool merge_pairs(const MergeRows& graph, const Word* neighbors, int least,
                 const MergeVisitor& visit, MergeWorkspace& workspace, std::int64_t& work_left,
                 Ticker& ticker);

}  // namespace kernel
