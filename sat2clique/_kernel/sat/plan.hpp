// What the kernel and the planner, which is Python, tell each other.
#pragma once

#include <functional>

#include "sat/problem.hpp"

namespace kernel {

enum class Technique {
    // Passes, which run on one thread.
    lucky,
    counting,
    implied_counting,
    capacities,
    parity,
    probing,
    congruence,
    sweeping,
    vivification,
    elimination,
    // Searches, which take turns on every thread, and go on where they were in the next step.
    cdcl,
    probsat,
    ddfw,
    tabu,
    look_ahead
};
constexpr int kFirstSearch = static_cast<int>(Technique::cdcl);
constexpr int kSearches = static_cast<int>(Technique::look_ahead) + 1 - kFirstSearch;

// The problem as it was posed.
struct Shape {
    int variables = 0;  // those that occur
    int clauses = 0, literals = 0;
    int width = 0;        // of the clause in the middle
    int same_width = 0;   // the clauses that have it
    double repeated = 0;  // the share of a sample that is on the same variables as an earlier one
    bool plain_choice = false, fits_look_ahead = false;
};

// What the planner is told before a step.
struct State {
    Shape shape;
    int variables = 0;  // that the store has left, and the literals of its irredundant clauses
    std::int64_t literals = 0;
    // Of the last step: its work, whether that was enough to finish, and the variables that it
    // fixed or merged.
    std::int64_t spent = 0;
    bool finished = false;
    int merged = 0;
    bool hinted = false;  // whether counting or parity left hints, when it last ran
    int outputs = 0;      // of gates, when congruence last ran
    int proved = 0;       // equalities that needed a search, when sweeping last ran
    std::optional<int> fewest_false = {};  // clauses, in the best assignment of DDFW
};

Shape measure(const Problem& problem);

struct Step {
    // One pass, or searches with their shares of the work.
    std::vector<std::pair<Technique, double>> techniques;
    std::int64_t work;   // on each thread
    bool alone = false;  // whether it is too short to be worth starting threads
    int growth = 0;      // for elimination
    // That no step from this one on reads the posed clauses, so the proof may delete them.
    bool releases = false;
};

// A plan gives one step after another, without end. A planner makes one for each search.
using Plan = std::function<Step(State)>;
using Planner = std::function<Plan()>;

}  // namespace kernel
