// The log of learned clauses that refutes a k-clique.
//
// A learned clause is a set of twin classes that no k-clique needs together. Each one follows from
// the parts and the earlier learned clauses by propagation alone. Python adds the last one, which
// is empty. The log is a flat list: an optional kForget, then classes, then kEnd.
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

    // A search states a learned clause as a clause: the literals of which one must hold.
    void add(IntSpan clause) {
        if (sink_) log(clause, false);
    }
    void forget(IntSpan clause) {
        if (sink_) log(clause, true);
    }

    // Deletes an irredundant clause, but only at the next `release`. Until then other threads may
    // need it, and so may the techniques that read the posed problem.
    void retire(IntSpan clause) {
        if (sink_) retired_.add(clause);
    }
    void release() {
        for (int index = 0; index < retired_.size(); ++index) forget(retired_[index]);
        retired_ = {};
    }

    // Hands over the steps so far. If the sink fails, they are kept.
    void flush() {
        if (steps_.empty()) return;
        sink_(steps_);
        steps_.clear();
    }

    // Adds the empty learned clause, once all searches have ended.
    void conclude() {
        if (!sink_) return;
        steps_.push_back(kEnd);
        flush();
    }

  private:
    void log(IntSpan clause, bool forgotten) {
        // Checkers do not forget units, and the empty learned clause must come last.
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
    Rows retired_;
};

}  // namespace kernel
