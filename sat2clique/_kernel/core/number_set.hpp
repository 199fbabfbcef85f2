// A set of numbers from 0, as bits in pages that exist only where it has a member. So a few large
// numbers, of variables or of vertices, cost little.
#pragma once

#include "core/bits.hpp"
#include "core/ints.hpp"

namespace kernel {

class NumberSet {
  public:
    void insert(int number) {
        const std::size_t page = number / kPageBits;
        if (page >= pages_.size()) pages_.resize(page + 1, -1);
        if (pages_[page] < 0) {
            pages_[page] = words_.size();
            words_.resize(words_.size() + kPageBits / 64);
        }
        set_bit(&words_[pages_[page]], number % kPageBits);
    }

    bool contains(int number) const {
        const std::size_t page = number / kPageBits;
        return page < pages_.size() && pages_[page] >= 0 &&
               has_bit(&words_[pages_[page]], number % kPageBits);
    }

    // The members, ascending. This also prepares rank().
    Ints list() {
        Ints members;
        ranks_.resize(words_.size());
        for (std::size_t page = 0; page < pages_.size(); ++page) {
            for (int w = 0; pages_[page] >= 0 && w < kPageBits / 64; ++w) {
                ranks_[pages_[page] + w] = members.size();
                for_each_bit(&words_[pages_[page] + w], 1,
                             [&](int bit) { members.push_back(page * kPageBits + w * 64 + bit); });
            }
        }
        return members;
    }

    int rank(unsigned member) const {
        const int word = pages_[member / kPageBits] + member % kPageBits / 64;
        return ranks_[word] + std::popcount(words_[word] & ((Word{1} << member % 64) - 1));
    }

  private:
    static constexpr int kPageBits = 1024;
    Ints pages_, ranks_;
    std::vector<Word> words_;
};

}  // namespace kernel
