// Where the CDCL searches of a portfolio leave their best learned clauses for each other.
#pragma once

#include <mutex>

#include "core/ints.hpp"

namespace kernel {

class Exchange {
  public:
    void publish(const void* author, IntSpan clause, unsigned glue) {
        std::lock_guard lock(mutex_);
        clauses_.add(clause);
        labels_.push_back({author, glue});
    }

    // What others have published since `cursor`, which is moved on: each clause with its glue.
    std::vector<std::pair<Ints, unsigned>> collect(const void* reader, std::size_t& cursor) {
        std::lock_guard lock(mutex_);
        std::vector<std::pair<Ints, unsigned>> clauses;
        for (; cursor < labels_.size(); ++cursor) {
            const IntSpan clause = clauses_[cursor];
            if (labels_[cursor].author != reader)
                clauses.emplace_back(Ints(clause.begin(), clause.end()), labels_[cursor].glue);
        }
        return clauses;
    }

  private:
    struct Label {
        const void* author;
        unsigned glue;
    };
    std::mutex mutex_;
    Rows clauses_;
    std::vector<Label> labels_;
};

}  // namespace kernel
