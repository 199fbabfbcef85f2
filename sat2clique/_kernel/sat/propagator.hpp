// Propagation: choosing a class removes its rivals, and a part with one class left forces it.
// Each clause watches its first two literals, and is visited only when one of those fails.
#pragma once

#include "sat/problem.hpp"
#include "sat/storage.hpp"

namespace kernel {

class Propagator {
  public:
    // Propagates the clauses of one literal.
    Propagator(const Problem& problem, Pulse& pulse);

    // Whether there is a conflict with nothing assumed. Nothing else may be called then.
    bool refuted() const { return refuted_; }
    const Values& assigned() const { return values_; }
    int level() const { return level_; }

    // Makes an open literal hold, on a new level. False at a conflict, which must be undone.
    bool assume(int literal);
    // Keeps the first `level` assumptions.
    void undo(int level);
    // Makes a literal hold for good. Nothing may be assumed.
    void add_fact(int literal);
    // Takes further variables, and a further clause. Nothing may be assumed.
    void resize(int variables);
    void add_clause(IntSpan clause);
    // The literals of the last level: the assumption and what followed, or on level 0 the facts.
    IntSpan latest() const {
        return {trail_.data() + level_starts_[level_], trail_.data() + trail_size_};
    }
    // The work since the last call.
    std::int64_t take_work() { return std::exchange(work_, 0); }

  protected:
    static constexpr Ref kNone = ~Ref{0};

    struct Watch {
        int blocker;  // another literal of the clause: if it holds, the clause is not visited
        std::uint32_t tagged;
        Ref ref() const { return tagged >> 1; }
        bool binary() const { return tagged & 1; }
    };
    struct Cause {
        int level;
        Ref reason;
        int place;  // on the trail
    };

    explicit Propagator(Pulse& pulse) : pulse_(pulse), watches_(0) {}

    void assign(int literal, Ref reason) {
        set_true(values_, literal);
        causes_[literal >> 1] = {level_, reason, trail_size_};
        trail_[trail_size_++] = literal;
        __builtin_prefetch(watches_[literal ^ 1].items);
    }
    void decide(int literal) {
        level_starts_[++level_] = trail_size_;
        assign(literal, kNone);
        work_ += 2;
    }
    int level_of(int literal) const { return causes_[literal >> 1].level; }
    int decision(int level) const { return trail_[level_starts_[level]]; }
    void load(const Ragged& clauses);
    void watch(Ref ref);
    Ref propagate();

    Pulse& pulse_;
    Arena arena_;
    Lists<Watch> watches_;               // by literal: the clauses to visit when it fails
    std::vector<std::uint32_t> places_;  // in one such list
    Values values_;
    std::vector<Cause> causes_;
    Ints level_starts_, trail_;
    int trail_size_ = 0, propagated_ = 0, level_ = 0;
    bool refuted_ = false;
    std::int64_t work_ = 0, propagations_ = 0;
};

}  // namespace kernel
