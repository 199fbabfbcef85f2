#include "clique/sizes.hpp"

namespace kernel::cliques {

void flip_rows(BitMatrix& rows, int count, Ticker& ticker) {
    for (int v = 0; v < count; ++v) {
        ticker.tick(rows.stride());
        set_bit(rows[v], v);
        for (int w = 0; w < rows.stride(); ++w) rows[v][w] = ~rows[v][w];
    }
}

struct SizeBound::Selection {
    template <int kWords>
    KERNEL_INLINE void run() {
        Bound<kWords> bound(owner.non_neighbors_, owner.space_, ticker);
        bound.select(candidates, room, owner.needed_.data());
        ticker.tick(bound.work);
    }

    SizeBound& owner;
    const Word* candidates;
    int room;
    Ticker& ticker;
};

// Each member of the clique rules out itself and its non-neighbours, and all must be ruled out.
struct SizeBound::Degrees {
    template <int kWords>
    KERNEL_INLINE void run() {
        const int words = non_neighbors.stride(),
                  count = count_common(candidates, candidates, words);
        for (int w = 0; w < words && !enough; ++w) {
            for (Word rest = candidates[w]; rest && !enough; rest &= rest - 1) {
                const Word* row = non_neighbors[w * 64 + std::countr_zero(rest)];
                enough = size * (1 + count_common(row, candidates, words)) >= count;
                ticker.tick(words);
            }
        }
    }

    const BitMatrix& non_neighbors;
    const Word* candidates;
    std::int64_t size;
    Ticker& ticker;
    bool enough = false;
};

void SizeBound::start(const BitMatrix& rows, int count, Ticker& ticker) {
    non_neighbors_.reset(count, rows.stride());
    std::copy(rows[0], rows[count], non_neighbors_[0]);
    flip_rows(non_neighbors_, count, ticker);
    needed_.resize(rows.stride());
}

const Word* SizeBound::needed_for(int size, const Word* candidates, Ticker& ticker) {
    Selection job{*this, candidates, size - 1, ticker};
    run_for_width(non_neighbors_.stride(), job);
    return needed_.data();
}

bool SizeBound::may_end_within(int size, const Word* candidates, Ticker& ticker) const {
    Degrees job{non_neighbors_, candidates, size, ticker};
    detail::run_width<0>(job);
    return job.enough;
}

}  // namespace kernel::cliques
