#include "two_phase/merge.hpp"

namespace kernel {

void MergeRows::close_rows() {
    for (int v = 0; v < size; ++v) set_bit(rows[v], v);
}

void MergeRows::build_byte_steps() {
    const int stride = rows.stride(), positions = (size + 7) / 8;
    byte_steps.reset(positions * 256, stride);
    for (int position = 0; position < positions; ++position) {
        std::fill_n(byte_steps[position * 256], stride, ~Word{0});
        for (unsigned value = 1; value < 1u << std::min(8, size - position * 8); ++value) {
            // The lowest candidate joins, and leaves a smaller value whose step is known.
            const Word* row = rows[position * 8 + std::countr_zero(value)];
            const unsigned rest = value & (value - 1) & row[position / 8] >> position % 8 * 8;
            const Word* then = byte_steps[position * 256 + rest];
            Word* step = byte_steps[position * 256 + value];
            for (int w = 0; w < stride; ++w) step[w] = row[w] & then[w];
        }
    }
}

namespace {

// The merges of one node. `Bytes` is the width of a vector register. With byte steps, `Blocks` is
// the length of a row in blocks of 512 bits, and merges go in batches. Without, it is 0.
template <int Bytes, int Blocks>
class NodeMerger {
    typedef Word Vector __attribute__((vector_size(Bytes), may_alias));
    static constexpr int kLanes = Bytes / 8, kBatch = Blocks ? 8 : 1;
    static constexpr int kStride = Blocks * MergeRows::kBlockWords, kVectors = kStride / kLanes;

  public:
    [[gnu::always_inline]] NodeMerger(const MergeRows& graph, MergeWorkspace& workspace)
        : graph_(graph),
          merged_(workspace.merged),
          cliques_(workspace.cliques),
          words_(words_for(graph.size)),
          vectors_(Blocks ? kVectors : (words_ + kLanes - 1) / kLanes) {
        merged_.reset(graph.size, graph.rows.stride());
        cliques_.reset(kBatch + 1, graph.rows.stride());
    }

    [[gnu::always_inline]] bool run(const Word* neighbors, int least, const MergeVisitor& visit,
                                    std::int64_t& work_left, Ticker& ticker) {
        Word* const partners = cliques_[kBatch];  // with the key node itself
        for (int key = 0; key < graph_.size; ++key) {
            if (!has_bit(neighbors, key)) continue;
            intersect(partners, neighbors, graph_.rows[key]);
            if (least <= 1 && count(partners) == 1) least = visit(partners, 1);
            if (least == kStopMerging) return true;
            ticker.tick(words_);
            work_left -= words_;

            // A merge seldom covers the next few open pairs, so a batch grows them side by side,
            // and afterwards drops any that an earlier one has covered.
            Word* const done = merged_[key];
            int others[kBatch];
            for (int size, last = key; (size = open_pairs(partners, done, last, others)) > 0;) {
                last = others[size - 1];
                for (int i = 0; i < size; ++i)
                    intersect(cliques_[i], partners, graph_.rows[others[i]]);
                Blocks ? grow_batch(size) : grow_one();
                std::int64_t work = Blocks ? (size + 2) * Blocks * graph_.size / 8 : 0;
                for (int i = 0; i < kBatch; ++i) {
                    if (i >= size || has_bit(done, others[i])) {
                        std::fill_n(cliques_[i], kStride, 0);
                        continue;
                    }
                    unite(done, cliques_[i]);
                    const int members = count(cliques_[i]);
                    if (members >= least) least = visit(cliques_[i], members);
                    if (least == kStopMerging) return true;
                    if (!Blocks) work = (8 + members) * (4 + words_ / 4);
                }
                Blocks ? mark_batch(key) : mark_one(key);
                ticker.tick(work);
                if ((work_left -= work) < 0) return false;
            }
        }
        return true;
    }

  private:
    static const Vector* vectors(const Word* row) { return reinterpret_cast<const Vector*>(row); }
    static Vector* vectors(Word* row) { return reinterpret_cast<Vector*>(row); }
    [[gnu::always_inline]] int length() const { return Blocks ? kVectors : vectors_; }

    [[gnu::always_inline]] void intersect(Word* out, const Word* a, const Word* b, int from = 0) {
        for (int i = from; i < length(); ++i) vectors(out)[i] = vectors(a)[i] & vectors(b)[i];
    }
    [[gnu::always_inline]] void unite(Word* out, const Word* row, int from = 0) {
        for (int i = from; i < length(); ++i) vectors(out)[i] |= vectors(row)[i];
    }
    [[gnu::always_inline]] int count(const Word* row) const {
        int total = 0;
        for (int w = 0; w < words_; ++w) total += std::popcount(row[w]);
        return total;
    }
    static Word bits_above(int vertex, int w) {
        return w == vertex / 64 ? ~Word{1} << vertex % 64 : ~Word{0};
    }

    // The key node's next partners after `last` whose pair with it is not merged. Returns how many.
    [[gnu::always_inline]] int open_pairs(const Word* partners, const Word* done, int last,
                                          int* others) const {
        int size = 0;
        for (int w = last / 64; w < words_; ++w) {
            for (Word open = partners[w] & ~done[w] & bits_above(last, w); open; open &= open - 1) {
                others[size] = w * 64 + std::countr_zero(open);
                if (++size == kBatch) return size;
            }
        }
        return size;
    }

    // Each candidate in turn joins, and removes the later ones that it is not paired with.
    [[gnu::always_inline]] void grow_one() {
        Word* const clique = cliques_[0];
        for (int w = 0; w < words_; ++w) {
            for (Word rest = clique[w]; rest;) {
                const Word* row = graph_.rows[w * 64 + std::countr_zero(rest)];
                rest &= (rest - 1) & row[w];
                intersect(clique, clique, row, w / kLanes);
            }
        }
    }

    // Members below the key have had their turn, so their pairs need no mark.
    [[gnu::always_inline]] void mark_one(int key) {
        const Word* const clique = cliques_[0];
        for (int w = key / 64; w < words_; ++w) {
            for (Word rest = clique[w] & bits_above(key, w); rest; rest &= rest - 1) {
                unite(merged_[w * 64 + std::countr_zero(rest)], clique, w / kLanes);
            }
        }
    }

    // As grow_one, eight candidates at a step. Each step waits for a load that depends on the last,
    // and the other merges of the batch fill that time.
    [[gnu::always_inline]] void grow_batch(int size) {
        const Word* table = graph_.byte_steps[0];
        Word* const first = cliques_[0];
        const int positions = (graph_.size + 7) / 8;
#pragma GCC unroll 8
        for (int from = 0; from < kVectors; ++from) {
            const int end = std::min(positions, (from + 1) * Bytes);
            for (int position = from * Bytes; position < end; ++position, table += 256 * kStride) {
#pragma GCC unroll 8
                for (int i = 0; i < kBatch; ++i) {
                    if (i == size) break;
                    Word* const clique = first + i * kStride;
                    intersect(clique, clique, table + byte_of(clique, position) * kStride, from);
                }
            }
        }
    }

    // The cliques of a batch are much alike, so each member is marked once, with the union of the
    // cliques that hold it. Tables of the unions of each half of the batch give that in two loads.
    [[gnu::always_inline]] void mark_batch(int key) {
        alignas(64) Word unions[2][16][Blocks ? kStride : 1];
        for (int half = 0; half < 2; ++half) {
            for (int i = 0; i < kVectors; ++i) {
                vectors(unions[half][0])[i] = Vector{};
#pragma GCC unroll 16
                for (unsigned set = 1; set < 16; ++set) {
                    vectors(unions[half][set])[i] =
                        vectors(unions[half][set & (set - 1)])[i] |
                        vectors(cliques_[0] + (4 * half + std::countr_zero(set)) * kStride)[i];
                }
            }
        }
        transpose_batch();
        const Word* const holders = cliques_[0];
        Word* const merged = merged_[0];
        for (int w = key / 64, words = words_; w < words; ++w) {
            const Word members = unions[0][15][w] | unions[1][15][w];
            for (Word rest = members & bits_above(key, w); rest; rest &= rest - 1) {
                const unsigned v = w * 64 + std::countr_zero(rest);
                const unsigned set = byte_of(holders + v % 8 * kStride, v / 8);
                const Vector *low = vectors(unions[0][set % 16]),
                             *high = vectors(unions[1][set / 16]);
                for (int i = 0; i < kVectors; ++i)
                    vectors(merged + v * kStride)[i] |= low[i] | high[i];
            }
        }
    }

    // Transposes each square of 8 rows by 8 bits. Byte v / 8 of row v % 8 then has a bit for each
    // clique that holds v.
    [[gnu::always_inline]] void transpose_batch() {
        constexpr Word kMasks[] = {0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f};
        Vector* const rows = vectors(cliques_[0]);
        for (int i = 0; i < kVectors; ++i) {
#pragma GCC unroll 12
            for (int swap = 0; swap < 12; ++swap) {
                const int stage = swap / 4, shift = 1 << stage;
                const int row = swap % 4 / shift * 2 * shift + swap % shift;
                Vector &upper = rows[row * kVectors + i],
                       &lower = rows[(row + shift) * kVectors + i];
                const Vector differing = (upper >> shift ^ lower) & kMasks[stage];
                upper ^= differing << shift;
                lower ^= differing;
            }
        }
    }

    [[gnu::always_inline]] static std::size_t byte_of(const Word* row, unsigned position) {
        constexpr unsigned kFlip = std::endian::native == std::endian::big ? 7 : 0;
        return reinterpret_cast<const unsigned char*>(row)[position ^ kFlip];
    }

    const MergeRows& graph_;
    BitMatrix& merged_;   // row a, bit b > a: the pair (a, b) is merged
    BitMatrix& cliques_;  // of the current batch
    const int words_, vectors_;
};

template <int Bytes, class... Arguments>
[[gnu::always_inline]] inline bool merge_with(const MergeRows& graph, MergeWorkspace& workspace,
                                              Arguments&... arguments) {
    switch (graph.byte_steps.stride() / MergeRows::kBlockWords) {
        case 1:
            return NodeMerger<Bytes, 1>(graph, workspace).run(arguments...);
        case 2:
            return NodeMerger<Bytes, 2>(graph, workspace).run(arguments...);
        default:
            return NodeMerger<Bytes, 0>(graph, workspace).run(arguments...);
    }
}

template <class... Arguments>
KERNEL_AVX2 bool merge_avx2(Arguments&... arguments) {
    return merge_with<32>(arguments...);
}

template <class... Arguments>
KERNEL_AVX512 bool merge_avx512(Arguments&... arguments) {
    return merge_with<64>(arguments...);
}

}  // namespace

bool merge_pairs(const MergeRows& graph, const Word* neighbors, int least,
                 const MergeVisitor& visit, MergeWorkspace& workspace, std::int64_t& work_left,
                 Ticker& ticker) {
    switch (active_vectors()) {
        case Vectors::avx512:
            return merge_avx512(graph, workspace, neighbors, least, visit, work_left, ticker);
        case Vectors::avx2:
            return merge_avx2(graph, workspace, neighbors, least, visit, work_left, ticker);
        default:
            return merge_with<16>(graph, workspace, neighbors, least, visit, work_left, ticker);
    }
}

}  // namespace kernel
