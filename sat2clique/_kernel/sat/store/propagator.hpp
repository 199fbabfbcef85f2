// Unit propagation with two watched literals. A long clause watches its first two literals, and is
// visited only when one of those fails.
#pragma once

#include "sat/problem.hpp"
#include "sat/store/storage.hpp"

namespace kernel {

class Propagator {
  public:
    // Propagates the unit clauses.
    Propagator(const Problem& problem, Ticker& ticker);

    // Whether there is a conflict with nothing assumed. Nothing else may be called then.
    bool refuted() const { return refuted_; }
    const Values& assigned() const { return values_; }
    int level() const { return level_; }

    // Makes an open literal hold, on a new level. False at a conflict, which must be undone.
    bool assume(int literal) {
        decide(literal);
        return propagate();
    }
    // Keeps the first `level` assumptions.
    void undo(int level);
    // Makes a literal hold for good. Nothing may be assumed.
    void add_unit(int literal) {
        if (!values_[literal]) assign(literal, kNone);
        refuted_ = refuted_ || values_[literal] < 0 || !propagate();
    }
    // Takes further variables, and a further clause. Nothing may be assumed.
    void resize(int variables);
    void add_clause(IntSpan clause);
    // The literals of the last level: the assumption and what followed, or on level 0 the units.
    IntSpan latest() const {
        return {trail_.data() + level_starts_[level_], trail_.data() + trail_size_};
    }
    // The work since the last call.
    std::int64_t take_work() { return std::exchange(work_, kept_work_) - kept_work_; }

  protected:
    // Why a literal holds: from 0, the other literal of a binary clause; kNone for a decision or a
    // unit; and below that, a long clause.
    using Reason = int;
    static constexpr Reason kNone = -1;
    static Reason reason_for(Ref ref) { return -2 - static_cast<int>(ref); }
    Clause& clause_of(Reason reason) const { return arena_[-2 - reason]; }
    // The literals that fail in the reason. A long clause also has the one that it forced.
    IntSpan literals_of(const Reason& reason) const {
        return reason >= 0 ? IntSpan(&reason, 1) : clause_of(reason).span();
    }
    struct Cause {
        int level;
        Reason reason;
        int place;  // on the trail
    };

    explicit Propagator(Ticker& ticker) : ticker_(&ticker) {}

    void assign(int literal, Reason reason) {
        set_true(values_, literal);
        causes_[literal >> 1] = {level_, reason, trail_size_};
        trail_[trail_size_++] = literal;
        __builtin_prefetch(watches_[literal ^ 1].middle);
    }
    void decide(int literal) {
        level_starts_[++level_] = trail_size_;
        assign(literal, kNone);
        work_ += 2;
    }
    int level_of(int literal) const { return causes_[literal >> 1].level; }
    int decision(int level) const { return trail_[level_starts_[level]]; }

    void load(const Ragged& clauses);
    void add_binary(int a, int b) { watches_.push_partner(a, b), watches_.push_partner(b, a); }
    void watch(Ref ref);
    // Assigns all that is forced. False at a conflict.
    bool propagate();
    // The clause whose literals all failed.
    IntSpan conflict() const { return conflict_ >= 0 ? binary_conflict_ : literals_of(conflict_); }

    Ticker* ticker_;
    Arena arena_;
    Watches watches_;                    // by literal: the clauses to visit when it fails
    std::vector<std::uint32_t> places_;  // in one such list
    Values values_;
    std::vector<Cause> causes_;
    Ints level_starts_{0}, trail_;
    int trail_size_ = 0, propagated_ = 0, level_ = 0;
    Reason conflict_ = kNone;
    int binary_conflict_[2] = {};
    bool refuted_ = false;
    std::int64_t propagations_ = 0;
    std::int64_t work_ = 0, kept_work_ = 0;  // the second is what take_work leaves
};

}  // namespace kernel
