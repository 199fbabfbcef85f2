// Decides whether clauses follow from a formula by unit propagation (RUP), for the check of a
// certificate. It is made of the proof checker's parts, so it shares no code with the search.
#pragma once

#include <array>
#include <utility>

#include "checker/propagator.hpp"

namespace kernel::checker {

// All clauses are in DIMACS literals.
class Implications {
  public:
    // The clauses over the variables of these `literals` are mostly enough, and far fewer than all.
    // So the others are stored only once something has to be propagated.
    Implications(const Ragged& formula, IntSpan literals, Ticker& ticker)
        : formula_(formula), refs_(formula.size(), kNone) {
        look_up(literals, ticker);
        const Literal end = variables_.literal_count();
        for (int index = 0; index < formula.size(); ++index) {
            ticker.tick(formula[index].size());
            auto is_near = [&](int x) { return variables_.encode(x) < end; };
            if (std::ranges::all_of(formula[index], is_near)) store(index, ticker);
        }
    }

    // The first of the clauses that does not follow. In these, a 0 stands for a false literal.
    std::optional<Ints> first_unimplied(const Ragged& clauses, Ticker& ticker) {
        Ints clause;
        for (int index = 0; index < clauses.size(); ++index) {
            clause.clear();
            std::ranges::remove_copy(clauses[index], std::back_inserter(clause), 0);
            if (is_stated(clause, ticker)) continue;
            const bool follows = conflicts_without(clause, ticker);
            propagator_.backtrack(root_);
            if (!follows) return clause;
            lemmas.push_back(clause);
        }
        return {};
    }

    // The clause (not x, not y) for each x and y of the group, unless x propagates to "not y".
    Ragged missing_exclusions(const Ints& group, Ticker& ticker) {
        Rows missing;
        for (int x : group) {
            auto stated = [&](int y) { return y == x || is_stated(std::array{-x, -y}, ticker); };
            if (std::ranges::all_of(group, stated)) continue;
            look_up(group, ticker);  // which gives each a variable
            const bool fails = conflicts_without(std::array{-x}, ticker);
            for (int y : group) {
                if (!fails && y != x && !propagator_.is_false(variables_.encode(y)))
                    missing.add(std::array{-x, -y});
            }
            propagator_.backtrack(root_);
        }
        return missing.take();
    }

    // The indices of the formula's clauses that have played no part in any answer so far.
    IntArray unused() const {
        Ints indices;
        for (int index = 0; index < refs_.size(); ++index) {
            if (refs_[index] == kNone || !used_[refs_[index]]) indices.push_back(index);
        }
        return IntArray(std::move(indices));
    }

    std::vector<Ints> lemmas;  // the clauses that have followed, but are not in the formula

  private:
    // Puts the literals into `set_`. Returns their key, and the clause that has just those.
    std::pair<Key, Ref> look_up(IntSpan clause, Ticker& ticker) {
        ticker.tick(8 + clause.size());
        set_.assign(clause, variables_);
        return table_.find(set_, variables_, clauses_);
    }

    void store(int index, Ticker& ticker) {
        const auto [key, same] = look_up(formula_[index], ticker);
        refs_[index] = same != kNone ? same : clauses_.add(set_.literals(), {});
        if (same == kNone) table_.insert(key, refs_[index]);
        used_.resize(clauses_.end());
    }

    // Stores and watches all clauses, and propagates the units.
    void start_propagating(Ticker& ticker) {
        for (int index = 0; index < refs_.size(); ++index) {
            if (refs_[index] == kNone) store(index, ticker);
        }
        propagator_.grow(variables_.literal_count());
        propagator_.attach_only(table_.sorted(), ticker);
        for (Ref ref : refs_) {
            Clause& clause = clauses_[ref];
            if (clause.size != 1 || propagator_.is_true(clause[0])) continue;
            if (!propagator_.is_false(clause[0])) propagator_.assign(clause[0], ref);
        }
        // Should the units contradict each other, to fix nothing is still sound.
        if (propagator_.propagate(ticker) != kNone) propagator_.backtrack(0);
        use_reasons();
        root_ = propagator_.trail().size();
    }

    bool is_stated(IntSpan clause, Ticker& ticker) {
        const Ref ref = look_up(clause, ticker).second;
        used_[ref] = true;
        return ref != kNone;
    }

    // Makes the literals false, and propagates. The caller backtracks.
    bool conflicts_without(IntSpan clause, Ticker& ticker) {
        if (!std::exchange(propagating_, true)) start_propagating(ticker);
        look_up(clause, ticker);
        propagator_.grow(variables_.literal_count());
        for (Literal literal : set_.literals()) {
            if (propagator_.is_true(literal)) return true;
            if (!propagator_.is_false(literal)) propagator_.assign(negation(literal), kNone);
        }
        const Ref conflict = propagator_.propagate(ticker);
        used_[conflict] = true;
        use_reasons();
        return conflict != kNone;
    }

    void use_reasons() {
        for (Literal literal : std::span(propagator_.trail()).subspan(root_))
            used_[propagator_.reason(literal)] = true;
    }

    const Ragged formula_;
    Variables variables_;
    LiteralSet set_;
    Clauses clauses_;
    ClauseTable table_;
    Propagator propagator_{clauses_};
    Refs refs_;  // of each clause of the formula, or kNone until it is stored
    std::vector<bool> used_ = {false};  // by Ref
    bool propagating_ = false;
    std::size_t root_ = 0;  // so many literals of the trail need no assumption
};

}  // namespace kernel::checker
