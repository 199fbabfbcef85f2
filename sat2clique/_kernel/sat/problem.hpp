// The CNF formula that every technique works on, and how a graph in partite form becomes one.
//
// Variable v has the literals 2v (true) and 2v + 1 (false), so x ^ 1 negates x. The original
// problem is the formula as given, before any simplification. Its literals are the external ones,
// and the clause store has internal ones of its own. A unit is a literal that is true at level 0.
#pragma once

#include "core/graph.hpp"

namespace kernel {

struct Problem {
    int variables = 0;
    Ragged clauses;  // none contains a variable twice
};

// For each literal, the indices of the clauses that contain it.
Ragged occurrences_in(const Problem& problem, Ticker& ticker);

// Indexed by literal: 1 if it is true, -1 if it is false, 0 if it is unassigned.
using Values = std::vector<signed char>;

enum class Answer { open, satisfiable, unsatisfiable };

// Stand-ins for a literal that is always true and one that is always false. kTrue ^ 1 is kFalse.
constexpr int kTrue = -2, kFalse = -1;
// Sorts a clause, and drops kFalse and repeats. False if it is a tautology.
bool tidy(Ints& clause);

inline void set_true(Values& values, int literal) { values[literal ^ 1] = -(values[literal] = 1); }

// As a limit on work, conflicts or propagations: none.
constexpr std::int64_t kEndless = std::int64_t{1} << 61;

// The work that a pass over the problem may spend. A unit of work is roughly 10 ns.
struct Effort {
    void spend(std::int64_t work) {
        spent += work;
        ticker.tick(work);
    }
    bool left() const { return spent < allowed; }

    Ticker& ticker;
    const std::int64_t allowed;
    std::int64_t spent = 0;
};

// A technique that can be paused.
class Search {
  public:
    virtual ~Search() = default;
    // Goes on until there is an answer or work() has reached `until`.
    virtual Answer run(std::int64_t until) = 0;
    // After Answer::satisfiable: a model, in which variables may be left unassigned.
    virtual Values values() const = 0;
    virtual std::int64_t work() const = 0;
    // Its counts so far.
    virtual Statistics statistics() const = 0;
};

// Encodes "is there a clique that meets every part?" as CNF. A part is a clause. Two twin classes
// that are non-adjacent only to each other are paired as the two literals of one variable. Any
// other class gets its own variable, and a binary clause for each class that it is not adjacent to.
class Choices {
  public:
    explicit Choices(const Partite& form);

    // The clauses for the first `count` parts, and for the non-edges.
    Problem encode(int count, Ticker& ticker) const;
    // Of each part, the first vertex whose class is chosen, if there is one.
    Ints clique(const Values& values, Ticker& ticker) const;

    // Whether each class is the literal of its own number, as Karp's reduction makes them.
    bool classes_are_literals() const { return all_paired() && std::ranges::is_sorted(classes_); }

  private:
    bool all_paired() const { return classes_.size() == literals_.size(); }
    bool are_clauses(const Ragged& parts, Ticker& ticker) const;

    const Partite& form_;
    Ints literals_;
    Ints classes_;  // by literal, or -1 for the negation of a class that has its own variable
};

}  // namespace kernel
