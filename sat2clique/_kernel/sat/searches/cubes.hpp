// The open branches of a look-ahead search, which the threads of a portfolio divide among
// themselves.
#pragma once

#include <atomic>
#include <optional>

#include "sat/proof/tracer.hpp"

namespace kernel {

struct Cube {
    Ints escape;    // its decisions, negated: the clause that refutes it
    Ints literals;  // its decisions, and all that is known to follow from them
};

class Cubes {
  public:
    // The problem has a unit clause for each assumption, which the proof does not.
    Cubes(int threads, IntSpan assumed) : spare_wanted_(threads - 2) {
        for (int literal : assumed) waiting_[0].escape.push_back(literal ^ 1);
    }

    std::optional<Cube> take() {
        std::lock_guard lock(mutex_);
        if (waiting_.empty()) return std::nullopt;
        Cube cube = std::move(waiting_.back());
        waiting_.pop_back();
        ++spare_wanted_;
        return cube;
    }

    // Whether to split off a cube. One is kept waiting for each thread but the first.
    bool wanted() const { return spare_wanted_.load(std::memory_order_relaxed) > 0; }

    // The caller keeps one half of the cube that `escape` refutes, and gives away the other.
    void split(IntSpan escape, Cube half) {
        std::lock_guard lock(mutex_);
        splits_.emplace_back(escape.begin(), escape.end());
        waiting_.push_back(std::move(half));
        --spare_wanted_;
        ++open_;
    }

    // Reports a refuted cube. Returns true if it was the last, and then adds the clauses that
    // refute the split cubes to the proof.
    bool close(Tracer& tracer) {
        std::lock_guard lock(mutex_);
        if (--open_ > 0) return false;
        for (; !splits_.empty(); splits_.pop_back()) tracer.derive(splits_.back());
        return true;
    }

  private:
    std::mutex mutex_;
    std::vector<Cube> waiting_{Cube{}};
    std::vector<Ints> splits_;
    int open_ = 1;
    std::atomic<int> spare_wanted_;
};

}  // namespace kernel
