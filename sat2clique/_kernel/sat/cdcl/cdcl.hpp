// Conflict-driven clause learning: decide, propagate, learn a clause from each conflict, jump back.
//
//   cdcl.cpp              the main loop, decisions, restarts and phases
//   analyze.cpp           from a conflict to a learned clause
//   incremental.cpp       assumptions, cores, and clauses that come later
//   reduce.cpp            which learned clauses to keep, and which to share
//   vivify.cpp            shortening clauses
//
// Its public functions take and give external literals. Only a pass sees the internal ones.
#pragma once

#include "core/random.hpp"
#include "sat/cdcl/exchange.hpp"
#include "sat/cdcl/order.hpp"
#include "sat/store/store.hpp"

namespace kernel {

class Cdcl : public Search, public Store {
  public:
    // The lead search, which alone runs passes.
    Cdcl(const Problem& problem, std::uint64_t seed, Reconstruction& reconstruction, Tracer& tracer,
         Ticker& ticker);
    // An empty scratch solver, which SAT sweeping loads with a few of the original clauses.
    Cdcl(Reconstruction& reconstruction, Tracer& tracer, Ticker& ticker)
        : Store(reconstruction, tracer, ticker, Role::scratch), random_(0) {}
    // A copy for another thread, which searches differently. It must not outlast the next pass.
    std::unique_ptr<Cdcl> helper(int index, Ticker& ticker);
    // Shares learned clauses through this exchange. With null, it imports what is left and stops.
    void trade_at(Exchange* exchange);
    // Deletes its own clauses from the proof. Only destruction may follow.
    void leave_proof();

    Answer run(std::int64_t until) override;
    Values values() const override;
    std::int64_t work() const override { return work_; }
    Statistics statistics() const override {
        return {conflicts_, decisions_, propagations_, restarts_};
    }

    // Runs a pass at level 0 and applies its changes. The work is charged to the effort.
    void simplify(const std::function<void()>& pass, Effort& effort);
    // Applies the units and the changes of a pass, even of one that was interrupted.
    void settle();
    // The pass that vivifies irredundant clauses.
    void vivify_irredundant(Effort& effort);

    // Replaces the assumptions.
    void set_assumptions(IntSpan literals);
    // After Answer::unsatisfiable: the indices of the failed assumptions.
    const Ints& core() const { return core_; }
    // The indices of the assumptions that needed a decision, as the earlier ones did not imply
    // them.
    const Ints& pinned() const { return pinned_; }
    // The literals assigned above level 0, in order.
    Ints trail() const;
    Ints decisions() const;
    // Begins a new call. `run` stops after so many conflicts or propagations, but not before it has
    // propagated the assumptions.
    void begin(std::int64_t conflicts, std::int64_t propagations);
    bool exhausted() const {
        return conflicts_ >= last_conflict_ || propagations_ >= last_propagation_;
    }

    // Adds an irredundant clause. Its eliminated variables are restored.
    void add_original(IntSpan clause);
    // Forces this phase whenever the variable is decided.
    void prefer(int literal);
    // Moves these variables to the front of the decision queue, with the first one foremost.
    void focus_on(IntSpan variables);

  private:
    // A learned clause's glue (LBD) is the number of decision levels that it spans. Up to kCoreGlue
    // it is in the first tier, and up to kSharedGlue the other threads get it.
    static constexpr unsigned kCoreGlue = 2, kSharedGlue = 6;
    static constexpr int kLongestJump = 100;  // in levels
    // Assumption levels say little about a clause's quality (Audemard, Lagniez and Simon 2013), so
    // at most this many count towards its glue: enough that not every clause is in the first tier.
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

    void grow();
    int import(int external_literal);
    void restore();
    void add_imported();
    void place_assumptions_anew();
    int floor() const { return pinned_.size(); }
    bool place_assumption();
    void analyze_final(IntSpan failed);

    void check_now_and_then();
    void backtrack(int level, bool save_phases = true);
    auto by_level() const {
        return [this](int literal) { return level_of(literal); };
    }

    int next_variable() { return stable_ ? scores_.next(values_) : queue_.next(values_); }
    // As in Kissat, focused mode now and then spends a turn deciding all true, or all false.
    int favourite(int variable) const {
        if (wanted_[variable] >= 0) return 2 * variable + wanted_[variable];
        const int turn = switches_ / 2 % 8;
        if (!stable_ && (turn == 1 || turn == 3)) return 2 * variable + (turn == 3);
        return 2 * variable + (stable_ ? target_ : saved_)[variable];
    }
    bool restart_due();
    void restart();
    void switch_mode();
    void enter_mode();
    void remember_phases();
    void rephase();
    void walk();

    void learn();
    void jump(unsigned glue);
    void supersede();
    void note_use(Clause& clause);
    unsigned count_levels(IntSpan literals);
    void minimize();
    bool is_redundant(int variable, int depth);
    void shrink();
    int sole_cause(IntSpan block);
    void find_decisions(IntSpan literals);
    void bump();

    // A reduction watches all clauses anew, so it also waits for work in proportion to those.
    bool reduction_due() const {
        return conflicts_ >= next_reduction_ &&
               work_ - last_reduction_work_ > arena_.end() + 8 * size_;
    }
    void reduce();
    bool is_idle(const Clause& clause) const;
    void export_clause(IntSpan clause, unsigned glue);
    void import_clauses();

    bool vivify(bool learned, std::int64_t until);
    void vivify_clause(Ref ref, IntSpan literals);

    Exchange* exchange_ = nullptr;
    Random random_;
    int last_late_ = -1;  // past this place, the trail is in the order of its levels

    std::array<std::int64_t, 64> uses_ = {};  // of learned clauses in conflicts, by their glue
    unsigned tier1_ = kCoreGlue, tier2_ = kCoreGlue;  // the highest glue in each

    Rows restored_;  // clauses of the original problem, which are yet to be added
    Ints imported_literals_;

    // Levels 1 to floor() each decide an assumption. The first `placed_` assumptions hold there.
    // `assumed_` is `external_assumed_` in the store's literals.
    Ints external_assumed_, assumed_, pinned_, core_;
    int placed_ = 0;
    std::int64_t last_conflict_ = kEndless, last_propagation_ = kEndless;

    Queue queue_;
    Scores scores_;
    // Phases by variable, as a literal's low bit. The saved one is as last assigned. The others are
    // from the longest trail without a conflict: the target since the last rephasing, and the best
    // since it was last used for rephasing.
    std::vector<char> saved_, target_, best_;
    std::vector<signed char> wanted_;  // the forced phase, or -1
    int target_size_ = 0, best_size_ = 0;
    std::int64_t last_walk_work_ = 0;

    std::vector<Mark> marks_;
    Ints learned_, marked_, analyzed_, in_block_;
    std::vector<char> scratch_;               // by variable, and 0 between uses
    std::vector<Ref> recent_;                 // the last few learned clauses
    std::vector<std::int64_t> level_stamps_;  // mark the levels of a clause while they are counted
    std::int64_t level_stamp_ = 0;
    Average decision_rate_{1e-3};  // decisions for each conflict
    std::int64_t last_decisions_ = 0;

    // The search alternates between focused mode (VMTF, rapid restarts) and stable mode (VSIDS,
    // rare restarts, target phases), as CaDiCaL and Kissat do.
    bool stable_ = false;
    Average recent_glue_{0.03}, usual_glue_{1e-5};
    std::int64_t conflicts_ = 0, last_restart_ = 0, luby_count_ = 1, luby_ = 1;
    std::int64_t switches_ = 0, first_switch_ = 1000, began_ = 0, mode_work_ = 0, next_switch_ = 0;
    std::int64_t rephases_ = 0, stable_rephases_ = 0, next_rephase_ = 1000;
    std::int64_t reductions_ = 0, next_reduction_ = 1000, last_reduction_work_ = 0;
    std::int64_t next_import_ = 0, decisions_ = 0, restarts_ = 0, next_check_ = 0;
    Exchange::Batch imported_;
};

}  // namespace kernel
