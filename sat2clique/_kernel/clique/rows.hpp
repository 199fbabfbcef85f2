// Bit rows whose width is known when compiling, so that short rows stay in registers.
#pragma once

#include <algorithm>
#include <utility>

#include "core/bits.hpp"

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

namespace detail {

template <int kWords, class Job>
[[gnu::noinline]] void run_portable(Job& job) {
    job.template run<kWords>();
}
template <int kWords, class Job>
KERNEL_AVX2 void run_avx2(Job& job) {
    job.template run<kWords>();
}

template <int kWords, class Job>
void run_width(Job& job) {
    if (active_vectors() == Vectors::portable) return run_portable<kWords>(job);
    run_avx2<kWords>(job);
}

}  // namespace detail

// Calls the always-inline job.run<kWords>(), compiled for this processor. `words` comes from
// row_words; kWords is that number, or 0 for a width that has no code of its own.
template <class Job>
void run_for_width(int words, Job& job) {
    switch (words) {
        case 1:
            return detail::run_width<1>(job);
        case 2:
            return detail::run_width<2>(job);
        case 3:
            return detail::run_width<3>(job);
        case 4:
            return detail::run_width<4>(job);
        case 8:
            return detail::run_width<8>(job);
        default:
            return detail::run_width<0>(job);
    }
}

}  // namespace kernel::cliques
