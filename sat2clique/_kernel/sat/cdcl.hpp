// CDCL: choose, propagate, learn a learned clause from each conflict, jump back.
//
// This is conflict-driven clause learning, as in a SAT solver, run on twin classes.
//
//   CDCL search.cpp         the main loop, decisions, restarts and phases
//   CDCL search_analyze     from a conflict to a learned clause
//   CDCL search_questions   assumptions, cores, and clauses that come later
//   CDCL search_reduce      which learned clauses to keep
//   CDCL search_vivify      shortening the kept ones
#pragma once

#include "core/random.hpp"
#include "sat/exchange.hpp"
#include "sat/order.hpp"
#include "sat/propagator.hpp"
#include "sat/rewriting.hpp"

namespace kernel {

class Cdcl : public Search, Propagator {
  public:
    // Members of a portfolio differ by `member`, and trade learned clauses if given an exchange.
    Cdcl(const Problem& problem, std::uint64_t seed, int member, Proof& proof, Pulse& pulse);
    void trade_at(Exchange* exchange) { exchange_ = exchange, imported_ = 0; }

    Answer run(std::int64_t until) override;
    Values values() const override { return values_; }
    std::int64_t work() const override { return work_; }

    // The literals that are known to hold whatever is chosen.
    IntSpan facts();
    // The learned clauses of two literals, end to end.
    Ints pairs();
    // Goes on with the problem as simplification has left it, and keeps the learned clauses that
    // still apply. The rewriting must know this search's facts.
    void reload(const Rewriting& rewriting);

    // From now on the literals must hold. They may be Rewriting's kTrue and kFalse.
    void assume(IntSpan literals);
    // After Answer::no_clique: the places of assumptions that cannot all hold.
    const Ints& core() const { return core_; }
    // The places of the assumptions that did not follow from those before them.
    const Ints& pinned() const { return pinned_; }
    // What holds now, beyond the facts, in the order in which it came to hold.
    IntSpan trail() const;
    bool is_decision(int literal) const { return causes_[literal >> 1].reason == kNone; }
    // Begins a new question, on which `run` stops once it has met so many conflicts or made so many
    // propagations, and has propagated the assumptions.
    void begin(std::int64_t conflicts, std::int64_t propagations);
    bool exhausted() const {
        return conflicts_ >= last_conflict_ || propagations_ >= last_propagation_;
    }
    Statistics statistics() const { return {conflicts_, decisions_, propagations_, restarts_}; }

    void grow(int variables);
    // Takes a clause of the problem, or with a glue a learned clause. No variable may be there
    // twice.
    void add(IntSpan clause, unsigned glue = 0);
    // Whenever its variable is decided, this literal is tried.
    void prefer(int literal);
    // Takes over what a search of the same problem has learned, wherever that one was stopped.
    void inherit(Cdcl& old);

  private:
    // A learned clause's glue is the number of decision levels that it spans. Up to kCoreGlue it is
    // kept for good, and up to kMiddleGlue for as long as it is used now and then.
    static constexpr unsigned kCoreGlue = 2, kMiddleGlue = 6;
    // The levels of assumptions say little about a learned clause (Audemard, Lagniez and Simon
    // 2013), so only a few of them count: enough that such learned clauses are not all kept for
    // good.
    static constexpr unsigned kAssumedGlue = kCoreGlue + 2;

    // An exponential moving average, without the bias of its start at 0.
    struct Average {
        double rate, sum = 0, weight = 0;
        void add(double sample) {
            sum += rate * (sample - sum);
            weight += rate * (1 - weight);
        }
        double value() const { return weight ? sum / weight : 0; }
    };
    enum Mark : char { unmarked, in_learned, redundant, needed };

    // A retired variable has left the problem. It keeps a value, so that it is never decided.
    enum Standing : char { unseen, queued, retired };

    void activate(int variable);
    int floor() const { return pinned_.size(); }
    bool place_assumption();
    void blame(IntSpan failed);

    void backtrack(int level, bool save_phases = true);
    void add_at_root(IntSpan clause, unsigned glue);
    Ref store(IntSpan clause, unsigned glue);

    int next_variable() { return stable_ ? scores_.next(values_) : queue_.next(values_); }
    int favourite(int variable) const {
        return 2 * variable +
               (wanted_[variable] < 0 ? (stable_ ? target_ : saved_)[variable] : wanted_[variable]);
    }
    bool restart_due();
    void restart();
    void switch_mode();
    void remember_phases();
    void rephase();
    void walk();
    void import_clauses();

    void learn(Ref conflict);
    void supersede();
    void note_use(Clause& clause);
    unsigned count_levels(IntSpan literals);
    void minimize();
    bool is_redundant(int variable, int depth);
    void shrink();
    int sole_cause(IntSpan block);
    void bump();

    void reduce();
    void collect_garbage();
    void log_facts();

    void vivify(std::int64_t until);
    void vivify_clause(Ref ref, IntSpan literals);

    Proof& proof_;
    Exchange* exchange_ = nullptr;
    Random random_;

    Ints active_;  // the variables that have been queued
    std::vector<Standing> standings_;
    int facts_logged_ = 0;

    // Levels 1 to floor() each decide an assumption. The first `placed_` assumptions hold there.
    Ints assumed_, pinned_, core_;
    int placed_ = 0;
    std::int64_t last_conflict_ = std::numeric_limits<std::int64_t>::max();
    std::int64_t last_propagation_ = last_conflict_;

    Queue queue_;
    Scores scores_;
    // By variable, the low bit of a literal: as last assigned, and on the longest trail without a
    // conflict since the last rephasing, and since the last return to that trail.
    std::vector<char> saved_, target_, best_;
    std::vector<signed char> wanted_;  // or -1
    int target_size_ = 0, best_size_ = 0;
    Problem problem_;  // for the walks; empty if it is out of date
    std::int64_t last_walk_work_ = 0;

    std::vector<Mark> marks_;
    Ints learned_, marked_, analyzed_, in_block_;
    std::vector<char> scratch_;               // by variable, and 0 between uses
    std::vector<Ref> recent_;                 // the last few learned clauses
    std::vector<std::int64_t> level_stamps_;  // mark the levels of a clause while they are counted
    std::int64_t level_stamp_ = 0;

    // The search alternates between focused mode (queue, rapid restarts) and stable mode (scores,
    // rare restarts, target phases), as CaDiCaL and Kissat do.
    bool stable_ = false;
    Average recent_glue_{0.03}, usual_glue_{1e-5};
    std::int64_t conflicts_ = 0, last_restart_ = 0, luby_count_ = 1, luby_ = 1;
    std::int64_t switches_ = 0, first_switch_ = 1000, began_ = 0, mode_work_ = 0, next_switch_ = 0;
    std::int64_t rephases_ = 0, stable_rephases_ = 0, next_rephase_ = 1000;
    std::int64_t reductions_ = 0, next_reduction_ = 1000, last_reduction_work_ = 0;
    std::int64_t next_import_ = 0, decisions_ = 0, restarts_ = 0;
    std::size_t imported_ = 0;
};

}  // namespace kernel
