// Where CDCLes of a portfolio leave their best learned clauses for each other.
#pragma once

#include <atomic>
#include <mutex>

#include "core/ints.hpp"

namespace kernel {

class Exchange {
  public:
    void publish(const void* author, IntSpan clause) {
        std::lock_guard lock(mutex_);
        entries_.push_back({author, literals_.size(), clause.size()});
        literals_.insert(literals_.end(), clause.begin(), clause.end());
    }

    // What others have published since `cursor`, which is moved on.
    std::vector<Ints> collect(const void* reader, std::size_t& cursor) {
        std::lock_guard lock(mutex_);
        std::vector<Ints> clauses;
        for (; cursor < entries_.size(); ++cursor) {
            const auto [author, start, size] = entries_[cursor];
            const int* first = literals_.data() + start;
            if (author != reader) clauses.emplace_back(first, first + size);
        }
        return clauses;
    }

    // Forgets all, while no search runs. Readers must start again from cursor 0.
    void clear() { entries_.clear(), literals_.clear(); }

  private:
    struct Entry {
        const void* author;
        std::size_t start, size;
    };
    std::mutex mutex_;
    std::vector<Entry> entries_;
    Ints literals_;
};

}  // namespace kernel
