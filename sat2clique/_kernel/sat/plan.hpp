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
    parity,
    probing,
    congruence,
    sweeping,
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

// The problem as it stands before a step.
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
    // Of the last step: its work, whether that was enough to finish, and the variables that it
    // fixed or merged.
    std::int64_t spent = 0;
    bool finished = false;
    int merged = 0;
    int outputs = 0;       // of gates, when congruence last ran
    int fewest_false = 0;  // the clauses that the best of DDFW's values failed
};

Shape measure(const Problem& problem, Pulse& pulse);

struct Step {
    // One pass, or searches with their shares of the work.
    std::vector<std::pair<Technique, double>> techniques;
    std::int64_t work;   // on each thread
    bool alone = false;  // whether it is too short to be worth starting threads
    int growth = 0;      // for elimination
};

// A plan gives one step after another, without end. A planner makes one for each search.
using Plan = std::function<Step(State)>;
using Planner = std::function<Plan()>;

}  // namespace kernel
