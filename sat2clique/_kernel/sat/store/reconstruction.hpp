// What has become of each variable of the original problem, and the way back from a model
// of the simplified problem to a model of that one (Järvisalo, Heule and Biere 2012).
//
// Every pass adds only clauses that follow from the store's first ones, and eliminates a variable
// only by resolution. So any clause that follows from those first ones may be added at any time, as
// long as none of its variables is eliminated.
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
    void attach(int root, int to) {
        if (root >> 1 >= parents_.size()) parents_.resize(root / 2 + 1, kRoot);
        parents_[root >> 1] = to ^ (root & 1);
        ++merged_;
    }

    // The clause over representatives, without repeats. False if it is a tautology.
    bool rename(IntSpan clause, Ints& renamed) const {
        renamed.clear();
        for (int literal : clause) renamed.push_back(find(literal));
        return std::ranges::equal(clause, renamed) || tidy(renamed);
    }

    Problem rename(const Problem& problem, Ticker& ticker) const {
        if (merged_ == 0) return problem;
        Rows rows;
        Ints renamed;
        for (int index = 0; index < problem.clauses.size(); ++index) {
            ticker.tick(2 * problem.clauses[index].size());
            if (rename(problem.clauses[index], renamed)) rows.add(renamed);
        }
        return {problem.variables, rows.take()};
    }

    // Gives each variable its representative's value. An unassigned representative becomes false.
    void extend(Values& values) const {
        for (int literal = 0; literal < values.size(); literal += 2)
            set_true(values, literal + !holds(literal, values));
    }

    bool holds(int literal, const Values& values) const {
        if ((literal = find(literal)) < 0) return literal == kTrue;
        return values[literal] ? values[literal] > 0 : literal & 1;
    }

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

    void grow(int variables) {
        if (variables > internals_.size()) internals_.resize(variables, -1);
    }

    // The internal literal for an external one: or kTrue, kFalse, or kAbsent if its variable is
    // eliminated or was never named.
    int internal(int literal) const {
        if ((literal = find(literal)) < 0) return literal;
        return internals_[literal >> 1] < 0 ? kAbsent
                                            : 2 * internals_[literal >> 1] + (literal & 1);
    }
    void set_internal(int variable, int number) { internals_[variable] = number; }

    // Begins the record of a variable, whose clauses then follow.
    void eliminate(int variable) {
        first_rows_.resize(variables(), -1);
        first_rows_[variable] = stack_.size();
    }

    bool is_eliminated(int variable) const {
        return variable < first_rows_.size() && first_rows_[variable] >= 0;
    }
    // The first literal is the witness: `extend` makes it true if the clause is false.
    void record(IntSpan clause) { stack_.add(clause); }
    // Takes back an elimination, and appends the recorded clauses.
    void restore(int variable, Rows& clauses) {
        int row = std::exchange(first_rows_[variable], -1);
        for (; row < stack_.size() && stack_[row][0] >> 1 == variable; ++row)
            clauses.add(stack_[row]);
    }

    // Extends a model of the simplified problem to the original one. An unassigned representative
    // becomes false, unless it is eliminated and its recorded clauses need it true.
    // A row may name variables that were fixed or merged later, so each is read through `find`.
    void extend(Values& values, Ticker& ticker) const {
        values.resize(2 * variables());
        auto is_true = [&](int literal) { return holds(literal, values); };
        for (int row = stack_.size(); row-- > 0;) {
            const IntSpan clause = stack_[row];
            ticker.tick(2 + clause.size());
            const int first = first_rows_[clause[0] >> 1];
            if (first >= 0 && row >= first && std::ranges::none_of(clause, is_true))
                set_true(values, clause[0]);
        }
        Equivalences::extend(values);
    }

    // Whether variables may be restored. If not, the clauses of one sign are enough for `extend`.
    bool restorable = false;

  private:
    Ints internals_, first_rows_;  // by variable, or -1
    Rows stack_;
};

}  // namespace kernel
