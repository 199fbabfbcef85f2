// Cuts off the branches of an enumeration whose maximal cliques are all too small or all too large.
#pragma once

#include "clique/bound.hpp"
#include "clique/enumerate.hpp"

namespace kernel::cliques {

class SizeBound {
  public:
    // `rows` begins with the neighbours of `count` candidates.
    void start(const BitMatrix& rows, int count, Ticker& ticker) {
        non_neighbors_.reset(count, rows.stride());
        std::copy(rows[0], rows[count], non_neighbors_[0]);
        flip_rows(non_neighbors_, count, ticker);
        needed_.resize(rows.stride());
    }

    // Some of the candidates, such that every clique of `size` has one of them. There must be at
    // least that many candidates.
    [[gnu::noinline]] const Word* needed_for(int size, const Word* candidates, Ticker& ticker) {
        run_for_width(non_neighbors_.stride(), [&]<int kWords>() __attribute__((always_inline)) {
            Bound<kWords> bound(non_neighbors_, space_, ticker);
            bound.select(candidates, size - 1, needed_.data());
            ticker.tick(bound.work);
        });
        return needed_.data();
    }

    // Whether a clique of at most `size` candidates might leave none that extends it. Each member
    // rules out itself and its non-neighbours, and all must be ruled out.
    KERNEL_INLINE bool may_end_within(std::int64_t size, const Word* candidates,
                                      Ticker& ticker) const {
        const int words = non_neighbors_.stride();
        const int count = count_common(candidates, candidates, words);
        for (int w = 0; w < words; ++w) {
            for (Word rest = candidates[w]; rest; rest &= rest - 1) {
                const Word* row = non_neighbors_[w * 64 + std::countr_zero(rest)];
                ticker.tick(words);
                if (size * (1 + count_common(row, candidates, words)) >= count) return true;
            }
        }
        return false;
    }

  private:
    BitMatrix non_neighbors_;
    BoundSpace space_;
    std::vector<Word> needed_;
};

}  // namespace kernel::cliques
