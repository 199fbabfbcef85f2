// Where the CDCL searches of a portfolio leave their best learned clauses for each other.
#pragma once

#include <deque>
#include <mutex>

#include "core/ints.hpp"

namespace kernel {

class Exchange {
  public:
    struct Shared {
        Ints clause;
        unsigned glue;
        const void* author;
        int waiting;  // the searches that are not yet done with it
    };
    // A search's last batch, as positions in the order of publishing.
    struct Batch {
        std::size_t begin = 0, end = 0;
    };

    explicit Exchange(int searches) : searches_(searches) {}

    void publish(const void* author, IntSpan clause, unsigned glue) {
        std::lock_guard lock(mutex_);
        shared_.push_back({Ints(clause.begin(), clause.end()), glue, author, searches_});
    }

    // What others have published since `batch`, which the reader is done with and which moves on.
    // The clauses that all are done with go to `drop`.
    template <class Drop>
    std::vector<Shared> collect(const void* reader, Batch& batch, Drop drop) {
        std::lock_guard lock(mutex_);
        for (; batch.begin < batch.end; ++batch.begin) --shared_[batch.begin - dropped_].waiting;
        for (; !shared_.empty() && !shared_[0].waiting; shared_.pop_front(), ++dropped_)
            drop(shared_[0].clause);
        std::vector<Shared> fresh;
        for (; batch.end < dropped_ + shared_.size(); ++batch.end) {
            const Shared& shared = shared_[batch.end - dropped_];
            if (shared.author != reader) fresh.push_back(shared);
        }
        return fresh;
    }

  private:
    const int searches_;
    std::mutex mutex_;
    std::deque<Shared> shared_;
    std::size_t dropped_ = 0;
};

}  // namespace kernel
