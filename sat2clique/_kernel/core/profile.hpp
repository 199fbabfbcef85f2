// What each technique of the SAT search has spent and gained. Any thread may add to it or read it.
#pragma once

#include <array>
#include <cstdint>
#include <mutex>
#include <string_view>

namespace kernel {

// The name of a pass or a search, as it stands in the table that lists it.
using Technique = std::string_view;

struct Statistics {
    std::int64_t conflicts = 0, decisions = 0, propagations = 0, restarts = 0, flips = 0;
    std::int64_t removed_variables = 0, removed_clauses = 0;
    double seconds = 0;

    void add(const Statistics& other, int sign = 1) {
        using S = Statistics;
        for (auto count : {&S::conflicts, &S::decisions, &S::propagations, &S::restarts, &S::flips,
                           &S::removed_variables, &S::removed_clauses})
            this->*count += sign * other.*count;
        seconds += sign * other.seconds;
    }
};

// The unassigned variables and the irredundant clauses of a problem.
struct Size {
    int variables, clauses;
};

// What the symmetry pass has found.
struct Symmetry {
    int generators = 0;
    int rows = 0, row_length = 0;  // if the first generators show interchangeable rows of variables
    int clauses = 0;               // that it has added to break the symmetry
    bool needs_dsr = false;        // it has added none, since the proof system has no witnesses
};

// It allocates nothing, so that a search can add to it while an exception ends that search.
class Profile {
  public:
    struct Snapshot {
        // In the order in which they first ran. The unused entries have no name.
        std::array<std::pair<Technique, Statistics>, 32> techniques;
        Size left{-1, -1};  // until a search has begun
        Symmetry symmetry;
    };

    void add(Technique technique, const Statistics& statistics) {
        std::lock_guard lock(mutex_);
        for (auto& [name, total] : now_.techniques) {
            if (name.empty()) name = technique;
            if (name == technique) return total.add(statistics);
        }
    }
    void set_left(Size left) {
        std::lock_guard lock(mutex_);
        now_.left = left;
    }
    void set_symmetry(Symmetry symmetry) {
        std::lock_guard lock(mutex_);
        now_.symmetry = symmetry;
    }
    Snapshot snapshot() const {
        std::lock_guard lock(mutex_);
        return now_;
    }

  private:
    mutable std::mutex mutex_;
    Snapshot now_;
};

}  // namespace kernel
