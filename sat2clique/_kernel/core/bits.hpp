// Sets of vertices as rows of bits, and the choice of vector instructions at run time.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstdint>
#include <new>
#include <vector>

namespace kernel {

using Word = std::uint64_t;

constexpr int words_for(int bits) { return (bits + 63) / 64; }
inline bool has_bit(const Word* row, unsigned bit) { return row[bit / 64] >> bit % 64 & 1; }
inline void set_bit(Word* row, unsigned bit) { row[bit / 64] |= Word{1} << bit % 64; }
inline void clear_bit(Word* row, unsigned bit) { row[bit / 64] &= ~(Word{1} << bit % 64); }

template <class Visit>
[[gnu::always_inline]] inline void for_each_bit(const Word* row, int words, Visit visit) {
    for (int w = 0; w < words; ++w) {
        for (Word rest = row[w]; rest; rest &= rest - 1) visit(w * 64 + std::countr_zero(rest));
    }
}

// Rows of `stride` words each, all zero at first. Row 0 starts on a cache line.
class BitMatrix {
  public:
    BitMatrix() = default;
    BitMatrix(std::size_t rows, int stride) { reset(rows, stride); }

    // Keeps its memory where that is enough.
    void reset(std::size_t rows, int stride) {
        stride_ = stride;
        lines_.assign((rows * stride + 7) / 8, Line{});
    }
    int stride() const { return stride_; }
    Word* operator[](std::size_t row) {
        return reinterpret_cast<Word*>(lines_.data()) + row * stride_;
    }
    const Word* operator[](std::size_t row) const {
        return reinterpret_cast<const Word*>(lines_.data()) + row * stride_;
    }

  private:
    struct alignas(64) Line {
        Word words[8];
    };
    std::vector<Line> lines_;
    int stride_ = 0;
};

// A hot loop is written once as an always-inline function, and wrapped once per level.
enum class Vectors { portable, avx2, avx512 };

#if defined(__x86_64__)
#define KERNEL_AVX2 [[gnu::target("avx2,bmi,bmi2,popcnt")]]
#define KERNEL_AVX512 [[gnu::target("avx512f,avx512vl,avx512bw,avx512dq,avx2,bmi,bmi2,popcnt")]]
#else
#define KERNEL_AVX2
#define KERNEL_AVX512
#endif

inline Vectors supported_vectors() {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
        __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt")) {
        const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                          __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq");
        return wide ? Vectors::avx512 : Vectors::avx2;
    }
#endif
    return Vectors::portable;
}

// The level that searches use: the supported one, unless a test has lowered it.
inline std::atomic<Vectors> vector_limit = Vectors::avx512;
inline Vectors active_vectors() { return std::min(supported_vectors(), vector_limit.load()); }

}  // namespace kernel
