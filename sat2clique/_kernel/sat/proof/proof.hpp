// The steps of a DRAT proof, which are handed to Python in batches.
//
// A clause is logged as the twin classes of its negated literals. Each is RUP: it follows from the
// posed and the earlier clauses by unit propagation. Python adds the empty clause. The log is a
// flat list: an optional kForget, then classes, then kEnd.
#pragma once

#include <functional>
#include <mutex>
#include <utility>

#include "core/ints.hpp"

namespace kernel {

class Proof {
  public:
    static constexpr int kEnd = -1, kForget = -2;
    using Sink = std::function<void(Ints)>;

    // Without a sink nothing is logged. `classes` gives the class of each literal of the search.
    Proof(Sink sink, const Ints& classes) : sink_(std::move(sink)), classes_(classes) {}

    explicit operator bool() const { return static_cast<bool>(sink_); }

    void add(IntSpan clause) {
        if (sink_) log(clause, false);
    }
    void forget(IntSpan clause) {
        if (sink_) log(clause, true);
    }

    // Deletes an irredundant clause at the end of the plan's step, since other threads may need it
    // until then. If it `may_be_posed`, it waits until the plan releases the posed clauses, on
    // which the proofs of some techniques rest.
    void retire(IntSpan clause, bool may_be_posed) {
        if (sink_) retired_[may_be_posed].add(clause);
    }
    void end_step(bool released) {
        for (Rows& rows : std::span(retired_, 1 + released)) {
            for (int index = 0; index < rows.size(); ++index) forget(rows[index]);
            rows = {};
        }
    }

    // Hands over the steps so far. If the sink fails, they are kept.
    void flush() {
        if (steps_.empty()) return;
        sink_(steps_);
        steps_.clear();
    }

  private:
    void log(IntSpan clause, bool forgotten) {
        // Checkers do not delete units, and the empty clause must come last.
        if (clause.size() <= (forgotten ? 1 : 0)) return;
        std::lock_guard lock(mutex_);
        make_room(steps_, clause.size() + 2);
        if (forgotten) steps_.push_back(kForget);
        for (int literal : clause) steps_.push_back(classes_[literal ^ 1]);
        steps_.push_back(kEnd);
        if (steps_.size() >= kBatch) flush();
    }

    static constexpr std::size_t kBatch = 1 << 16;
    Sink sink_;
    const Ints& classes_;
    std::mutex mutex_;
    Ints steps_;
    Rows retired_[2];
};

}  // namespace kernel
