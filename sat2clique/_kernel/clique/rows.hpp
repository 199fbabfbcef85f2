// Bit rows whose width is known when compiling, so that short rows stay in registers.
#pragma once

#include <algorithm>
#include <utility>

#include "core/bits.hpp"
#include "core/control.hpp"

#define KERNEL_INLINE [[gnu::always_inline]] inline

namespace kernel::cliques {

// The words to a row for this many vertices: one of the fixed widths, or whole cache lines.
constexpr int row_words(int vertices) {
    const int words = words_for(vertices);
    return words <= 4 ? std::max(words, 1) : (words + 7) / 8 * 8;
}

// A row to work in: on the stack if the width is fixed, and otherwise at `spare`.
template <int kWords>
struct Scratch {
    KERNEL_INLINE explicit Scratch(Word*) {}
    KERNEL_INLINE operator Word*() { return words; }
    Word words[kWords];
};

template <>
struct Scratch<0> {
    KERNEL_INLINE explicit Scratch(Word* spare) : words(spare) {}
    KERNEL_INLINE operator Word*() { return words; }
    Word* words;
};

KERNEL_INLINE bool any_bit(const Word* row, int words) {
    Word any = 0;
    for (int w = 0; w < words; ++w) any |= row[w];
    return any;
}

KERNEL_INLINE int count_common(const Word* a, const Word* b, int words) {
    int count = 0;
    for (int w = 0; w < words; ++w) count += std::popcount(a[w] & b[w]);
    return count;
}

// Sets the first `count` bits, and clears the others.
inline void fill_row(Word* row, int count, int words) {
    std::fill_n(row, words, 0);
    for (int v = 0; v < count; ++v) set_bit(row, v);
}

// The highest bit, or -1 if there is none.
KERNEL_INLINE int last_bit(const Word* row, int words) {
    for (int w = words - 1; w >= 0; --w) {
        if (row[w]) return w * 64 + 63 - std::countl_zero(row[w]);
    }
    return -1;
}

// The one bit that two rows have in common, found without a branch.
KERNEL_INLINE int only_common(const Word* a, const Word* b, int words) {
    int found = 0;
    for (int w = 0; w < words; ++w) {
        const Word bit = a[w] & b[w];
        found += (w * 64 + std::countr_zero(bit)) & -int(bit != 0);
    }
    return found;
}

// Turns the first `count` rows of neighbours into non-neighbours, or back.
inline void flip_rows(BitMatrix& rows, int count, Ticker& ticker) {
    for (int v = 0; v < count; ++v) {
        ticker.tick(rows.stride());
        set_bit(rows[v], v);
        for (int w = 0; w < rows.stride(); ++w) rows[v][w] = ~rows[v][w];
    }
}

template <int kWords>
[[gnu::noinline]] void run_portable(auto& job) {
    job.template operator()<kWords>();
}
template <int kWords>
[[gnu::noinline]] KERNEL_AVX2 void run_avx2(auto& job) {
    job.template operator()<kWords>();
}

// Calls the always-inline job with the template argument kWords, compiled for this processor.
template <int kWords>
void run_width(auto&& job) {
    active_vectors() == Vectors::portable ? run_portable<kWords>(job) : run_avx2<kWords>(job);
}

// `words` comes from row_words. kWords is that number, or 0 for a width with no code of its own.
void run_for_width(int words, auto&& job) {
    if (words == 1) return run_width<1>(job);
    if (words == 2) return run_width<2>(job);
    if (words == 3) return run_width<3>(job);
    if (words == 4) return run_width<4>(job);
    if (words == 8) return run_width<8>(job);
    run_width<0>(job);
}

}  // namespace kernel::cliques
