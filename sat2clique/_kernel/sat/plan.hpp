// What the kernel and the planner, which is Python, tell each other.
#pragma once

#include <functional>

#include "sat/problem.hpp"

namespace kernel {

// The technique of this name. The passes are listed in passes/passes.hpp and in
// structure/certificate.hpp, and the searches in portfolio.hpp.
Technique technique_named(std::string_view name);

constexpr Technique kLucky = "lucky", kSymmetry = "symmetry";  // the runner has these itself

// The row of such a list for this name, or null.
template <class Row, std::size_t Count>
const Row* find_named(const Row (&rows)[Count], std::string_view name) {
    const Row* row = std::ranges::find(rows, name, &Row::name);
    return row == std::end(rows) ? nullptr : row;
}

// The original problem.
struct Shape {
    int variables = 0;  // those that occur
    int clauses = 0, literals = 0;
    int width = 0;          // of the clause in the middle of the list
    int same_width = 0;     // how many clauses have that width
    double repeated = 0;    // the share of sampled clauses with the same variables as another
    double dispersion = 0;  // the variance of the variables' occurrences, over their mean
    bool plain_choice = false, fits_look_ahead = false;
};

// What the planner is told before a step.
struct State {
    Shape shape;
    int variables = 0;  // left in the store; `literals` counts those of its irredundant clauses
    std::int64_t literals = 0;
    // Of the last step: its work, whether that was enough to finish, and the variables that it
    // fixed or merged.
    std::int64_t spent = 0;
    bool finished = false;
    int merged = 0;
    bool suggested = false;  // whether counting or parity left phases, when it last ran
    int outputs = 0;         // the gate outputs that congruence found, when it last ran
    int proved = 0;          // equalities that needed a search, when sweeping last ran
    bool symmetric = false;  // whether the symmetry pass is on to something, or has added clauses
    std::optional<int> fewest_false = {};  // false clauses in DDFW's best assignment
};

Shape measure(const Problem& problem);

struct Step {
    // One pass, or searches with their shares of the work.
    std::vector<std::pair<Technique, double>> techniques;
    std::int64_t work;   // on each thread
    bool alone = false;  // whether it is too short to be worth starting threads
    int growth = 0;      // for elimination
    // Promises that no step from this one on reads the original clauses, so the proof may delete
    // them.
    bool releases = false;
};

// It gives one step after another, and serves one search. A step with no technique ends that.
using Planner = std::function<Step(State)>;

}  // namespace kernel
