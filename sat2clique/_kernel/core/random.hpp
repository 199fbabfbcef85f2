// SplitMix64. Unlike the standard distributions, it gives the same numbers on every platform.
#pragma once

#include <cstdint>
#include <utility>

namespace kernel {

class Random {
  public:
    explicit Random(std::uint64_t seed) : state_(seed) {}

    std::uint64_t next() {
        std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
        z = (z ^ z >> 27) * 0x94d049bb133111eb;
        return z ^ z >> 31;
    }
    std::uint32_t below(std::uint32_t bound) { return (next() >> 32) * bound >> 32; }
    float fraction() { return static_cast<int>(next() >> 40) * 0x1p-24f; }

    template <class Items>
    void shuffle(Items& items) {
        for (int i = items.size(); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
    }

  private:
    std::uint64_t state_;
};

}  // namespace kernel
