// Charges a technique with what happens during this object's life, however that life ends.
#pragma once

#include "sat/store/store.hpp"

namespace kernel {

class Profiler {
  public:
    // Beside the time, it follows the counts of `search` and the size of `store`, if given.
    Profiler(const Ticker& ticker, Technique technique, const Search* search = nullptr,
             const Store* store = nullptr)
        : control_(ticker.control), technique_(technique), search_(search), store_(store) {
        start_ = read();
    }
    ~Profiler() { switch_to(technique_); }

    // Charges what has happened so far, and all that follows to another technique.
    void switch_to(Technique technique) {
        Statistics spent = read();
        spent.add(std::exchange(start_, spent), -1);
        control_.profile().add(std::exchange(technique_, technique), spent);
        if (store_) control_.profile().set_left(left_);
    }

  private:
    // Only the difference between two readings has a meaning.
    Statistics read() {
        Statistics now = search_ ? search_->statistics() : Statistics{};
        if (store_ && store_->intact()) left_ = store_->left();
        now.removed_variables = -left_.variables, now.removed_clauses = -left_.clauses;
        now.seconds = control_.elapsed();
        return now;
    }

    Control& control_;
    Technique technique_;
    const Search* search_;
    const Store* store_;
    Size left_{};
    Statistics start_;
};

}  // namespace kernel
