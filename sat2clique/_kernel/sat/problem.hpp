// The question "which twin classes are chosen?", in the form that every technique works on.
//
// A variable is a yes-or-no choice, and literals 2v and 2v + 1 are its two answers. Two classes
// that are each other's only rival share a variable, since choosing one of them costs nothing once
// the other is out. Any other class has a variable of its own. A clause lists literals of which one
// must hold: it stands for a part, a conflict or a learned clause.
#pragma once

#include "core/graph.hpp"
#include "sat/proof.hpp"

namespace kernel {

struct Problem {
    int variables = 0;
    Ragged clauses;  // none holds a variable twice
};

// By variable: whether a clause holds it.
std::vector<char> occurring(const Problem& problem);
// For each literal, the indices of the clauses that hold it.
Ragged occurrences_in(const Problem& problem, Pulse& pulse);

// Indexed by literal: 1 if it holds, -1 if it does not, 0 if that is open.
using Values = std::vector<signed char>;

enum class Answer { open, clique, no_clique };

// Stand-ins for a literal that always holds and one that never does. kTrue ^ 1 is kFalse.
constexpr int kTrue = -2, kFalse = -1;
// Sorts a clause, and drops kFalse and repeats. False if it always holds.
bool tidy(Ints& clause);

inline void set_true(Values& values, int literal) { values[literal ^ 1] = -(values[literal] = 1); }

// The work that a pass over the problem may spend. A unit of work is roughly 10 ns.
struct Effort {
    void spend(std::int64_t work) {
        spent += work;
        pulse.beat(work);
    }
    bool left() const { return spent < allowed; }

    Pulse& pulse;
    const std::int64_t allowed;
    std::int64_t spent = 0;
};

// What CDCL has done, on all threads.
struct Statistics {
    std::int64_t conflicts = 0, decisions = 0, propagations = 0, restarts = 0;

    Statistics operator+(const Statistics& other) const {
        return {conflicts + other.conflicts, decisions + other.decisions,
                propagations + other.propagations, restarts + other.restarts};
    }
};

// A technique that can be paused.
class Search {
  public:
    virtual ~Search() = default;
    // Goes on until there is an answer or work() has reached `until`.
    virtual Answer run(std::int64_t until) = 0;
    // After Answer::clique: values under which every clause has a literal that holds.
    virtual Values values() const = 0;
    virtual std::int64_t work() const = 0;
};

class Choices {
  public:
    explicit Choices(const Partite& form);

    Problem pose(Proof& proof, Pulse& pulse) const;
    // The first vertex of each part whose class is chosen.
    Ints clique(const Values& values, Pulse& pulse) const;

    // The class of each literal, or -1 where a literal only rejects a class.
    const Ints& classes() const { return classes_; }
    bool all_paired() const { return classes_.size() == literals_.size(); }

  private:
    bool are_clauses(const Ragged& parts, Pulse& pulse) const;

    const Partite& form_;
    Ints literals_, classes_;
};

}  // namespace kernel
