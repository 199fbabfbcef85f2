// Unit propagation with two watched literals, which prefers the clauses of the core.
//
// Soundness needs only this: a literal is assigned for a reason whose other literals are false, all
// literals of a conflict are false, and neither clause is deleted or lies beyond `end`.
#pragma once

#include "checker/clauses.hpp"

namespace kernel::checker {

class Propagator {
  public:
    explicit Propagator(Clauses& clauses) : clauses_(clauses) {}
    void grow(std::size_t literal_count);

    bool is_true(Literal literal) const { return values_[literal] > 0; }
    bool is_false(Literal literal) const { return values_[literal] < 0; }
    const Literals& trail() const { return trail_; }
    // These two are for a literal that has a value. An assumption has the reason kNone.
    Ref reason(Literal literal) const { return assignments_[variable(literal)].reason; }
    std::size_t position(Literal literal) const { return assignments_[variable(literal)].position; }

    void assign(Literal literal, Ref reason) {
        values_[literal] = 1;
        values_[negation(literal)] = -1;
        assignments_[variable(literal)] = {reason, std::uint32_t(trail_.size())};
        trail_.push_back(literal);
    }
    void backtrack(std::size_t size);

    // Each returns a conflict, or kNone. `follow` looks only at the hints.
    Ref propagate(Ticker& ticker);
    Ref follow(std::span<const Ref> hints, Ticker& ticker);

    // Puts two literals first that are not false, or else became false last, and watches them.
    void attach(Ref ref);
    // Watches a clause that has just joined the core, by the same two literals.
    void watch(Ref ref);
    // On the way forwards: forgets all watches, and attaches these clauses.
    void attach_only(const Refs& refs, Ticker& ticker);
    // The same, at the start of the way back. Only from then on is there a core.
    void turn_back(const Refs& live, Ticker& ticker);

    // While going backwards, the clauses from here on have not been added yet.
    static constexpr Ref kForwards = -1;
    Ref end = kForwards;

  private:
    struct Watch {
        Ref ref;
        Literal blocker : 31;  // another literal of the clause. If it is true, all is well
        Literal binary : 1;    // it is the only other one, and the clause cannot be deleted
    };
    struct Assignment {
        Ref reason;
        std::uint32_t position;
    };
    template <State state>
    Ref visit(Ticker& ticker);
    bool move_watch(Clause& clause, Ref ref);

    Clauses& clauses_;
    std::vector<signed char> values_;
    std::vector<Assignment> assignments_;
    Literals trail_;
    // These are indexed by kLive and kCore. A watch whose clause has left that state is dropped
    // when it is next met.
    std::vector<std::vector<Watch>> watches_[2];
    std::size_t propagated_[2] = {};
    Refs waiting_;
};

}  // namespace kernel::checker
