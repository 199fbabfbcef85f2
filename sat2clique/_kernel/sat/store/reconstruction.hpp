// What has become of each variable of the original problem, and the way back from a model
// of the simplified problem to a model of that one (Järvisalo, Heule and Biere 2012).
//
// Every pass adds only clauses that follow from the store's first ones or define a new variable,
// and eliminates a variable only by resolution. So any clause that follows from those first ones
// may be added at any time, as long as none of its variables is eliminated.
#pragma once

#include "sat/problem.hpp"

namespace kernel {

// Classes of equal literals. Reading changes nothing, so threads may share them.
class Equivalences {
  public:
    // The representative of this literal's class, or kTrue or kFalse.
    int find(int literal) const {
        while (literal >= 0 && literal >> 1 < parents_.size() && parents_[literal >> 1] != kRoot)
            literal = parents_[literal >> 1] ^ (literal & 1);
        return literal;
    }
    // The next literal on the way there, or a negative number at its end.
    int parent(int literal) const {
        const int parent = literal >> 1 < parents_.size() ? parents_[literal >> 1] : kRoot;
        return parent ^ (literal & 1);
    }
    // Merges the class of the representative `root` into that of `to`.
    void attach(int root, int to);
    // The clause over representatives, without repeats. False if it is a tautology.
    bool rename(IntSpan clause, Ints& renamed) const;
    Problem rename(const Problem& problem, Ticker& ticker) const;
    // Gives each variable its representative's value. An unassigned representative becomes false.
    void extend(Values& values) const;
    bool holds(int literal, const Values& values) const;
    // How many variables are fixed, or equal to another.
    int merged() const { return merged_; }

  private:
    static constexpr int kRoot = -3;
    Ints parents_;  // by variable: what its positive literal equals
    int merged_ = 0;
};

class Reconstruction : public Equivalences {
  public:
    static constexpr int kAbsent = -3;

    int variables() const { return internals_.size(); }
    void grow(int variables);

    // The internal literal for an external one: or kTrue, kFalse, or kAbsent if its variable is
    // eliminated or was never named.
    int internal(int literal) const {
        if ((literal = find(literal)) < 0) return literal;
        return internals_[literal >> 1] < 0 ? kAbsent
                                            : 2 * internals_[literal >> 1] + (literal & 1);
    }
    void set_internal(int variable, int number) { internals_[variable] = number; }

    // Begins the record of a variable, whose clauses then follow.
    void eliminate(int variable);
    bool is_eliminated(int variable) const {
        return variable < first_rows_.size() && first_rows_[variable] >= 0;
    }
    // The first literal is the witness: `extend` makes it true if the clause is false.
    void record(IntSpan clause) { stack_.add(clause); }
    // Takes back an elimination, and appends the recorded clauses.
    void restore(int variable, Rows& clauses);

    // Extends a model of the simplified problem to the original one. An unassigned representative
    // becomes false, unless it is eliminated and its recorded clauses need it true.
    void extend(Values& values, Ticker& ticker) const;

    // Whether variables may be restored. If not, the clauses of one sign are enough for `extend`.
    bool restorable = false;

  private:
    Ints internals_, first_rows_;  // by variable, or -1
    Rows stack_;
};

}  // namespace kernel
