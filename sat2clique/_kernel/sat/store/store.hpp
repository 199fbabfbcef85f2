// The clause store of a CDCL search, in which the simplifying passes work too. The first thread has
// the lead store. Each other thread has a copy for one step, and sweeping has a small scratch
// store. Counting, parity, look-ahead and local search read the original clauses instead.
//
// Variables are numbered densely, and renumbered whenever some are removed. A pass changes clauses
// in place: it adds what it derives, and marks the clauses and variables that go. `collect` then
// applies the marks, and deletes those clauses from the proof. Each change leaves flags on its
// variables, so that a pass revisits only what changed since its last turn.
//
// A learned binary clause is never forgotten, so it counts as irredundant.
#pragma once

#include "sat/proof/tracer.hpp"
#include "sat/store/propagator.hpp"
#include "sat/store/reconstruction.hpp"

namespace kernel {

// Whether each store checks its invariants as it goes, which makes the search several times slower.
#ifdef CHECK_INVARIANTS
inline std::atomic<bool> checking_invariants = true;
#else
inline std::atomic<bool> checking_invariants = false;
#endif

class Store : public Propagator {
  public:
    struct Flags {
        bool frozen : 1 = false;  // it may be assumed, so it is not eliminated
        bool eliminated : 1 = false;
        bool touched : 1 = true;  // it lost a clause since elimination last tried it
        bool added : 1 = true;    // it gained one since subsumption last ran
        bool probed : 1 = false;
    };

    int variables() const { return externals_.size(); }
    Flags& flags(int variable) { return flags_[variable]; }
    // The external literal for an internal one. Reconstruction::internal is the inverse.
    int external(int literal) const { return 2 * externals_[literal >> 1] + (literal & 1); }
    Reconstruction& reconstruction() const { return *reconstruction_; }
    Tracer& tracer() const { return *tracer_; }

    Clause& operator[](Ref ref) const { return arena_[ref]; }
    const Arena& arena() const { return arena_; }
    // The other literals of the binary clauses that contain this one.
    IntSpan partners(int literal) { return watches_[literal].partners(); }
    // The number of literals in all irredundant clauses, as of the last `collect`.
    std::int64_t size() const { return size_; }
    // The memory of the clauses and their lists, with what `collect` would free.
    std::size_t words() const { return arena_.end() + watches_.words(); }
    Size left() const {
        return {variables() - (level_ ? level_starts_[1] : trail_size_), clauses_};
    }
    // A copy of the irredundant clauses that the units do not satisfy.
    Problem irredundant();

    // Adds a RUP clause, as a learned one if its glue is above 0. The level must be 0, and no
    // variable may occur twice. A unit is assigned but not propagated.
    void add(IntSpan clause, unsigned glue = 0);
    // Writes such a clause to the proof alone, as a step towards another.
    void log(IntSpan clause);
    bool proving() const { return static_cast<bool>(*tracer_); }
    // hints.cpp. These name antecedents of the next clause that is added or logged. A checker finds
    // those that are left out, but more slowly. None does any work unless the proof wants hints.
    void hint(Key antecedent) {
        if (hinting_) hints_.push_back(antecedent);
    }
    Key key(IntSpan clause) const {
        Key sum = 0;
        for (int literal : hinting_ ? clause : IntSpan()) sum += keys_[literal];
        return sum;
    }
    bool hinting() const { return hinting_; }
    // The reasons that lead from the negation of a clause to the last conflict, or to a true
    // literal.
    void hint_conflict(IntSpan clause) {
        if (hinting_) hint_reasons(clause, conflict());
    }
    void hint_implied(IntSpan clause, int literal);
    // Notes that two literals are equal. Each must imply the other by propagation, and either may
    // be kTrue or kFalse.
    void equate(int a, int b);
    void remove(Ref ref) {
        arena_[ref].garbage = true;
        changed_ |= !arena_[ref].learned;
    }
    // Has `collect` substitute `to` for the variable's positive literal.
    void replace(int variable, int to);

    // Applies the marks and the units, watches the clauses anew, and propagates.
    void collect();
    void propagate_units() { refuted_ = refuted_ || !propagate(); }

    // Until the next `collect`, nothing can be propagated. The lists instead hold every occurrence
    // in an irredundant long clause, with the clause's signature in the blocker's place.
    void index_occurrences();
    Watches::List& occurrences(int literal) { return watches_[literal]; }
    // The same without the clauses that were removed. Adding a clause may drop those too.
    Watches::List& tidied(int literal);
    // A bit for each variable, modulo 32.
    static int signature(IntSpan clause);

    // False if an exception struck while the clauses were being moved. Only destruction is then
    // safe.
    bool intact() const { return intact_; }

    int elimination_growth = 0;  // the highest bound on added clauses that BVE has had

  protected:
    // The lead's irredundant clauses may be needed by other searches. A helper has copies of those,
    // and a scratch store owns all that it holds.
    enum class Role { lead, helper, scratch };

    Store(Reconstruction& reconstruction, Tracer& tracer, Ticker& ticker, Role role)
        : Propagator(ticker),
          reconstruction_(&reconstruction),
          tracer_(&tracer),
          role_(role),
          hinting_(tracer.wants_hints()) {}

    void add_variable(int external_variable);
    Ref attach(IntSpan clause, unsigned glue);
    void forget(IntSpan literals, const Clause* long_clause = nullptr);
    void log_units();
    void hint_reasons(IntSpan clause, IntSpan conflict);
    // For a clause in external literals, whose literals are about to give way to equivalent ones.
    void hint_renamed(IntSpan clause);
    const Ints& externalize(IntSpan clause);
    // Whether a pass has left anything for `collect`.
    bool changed() const { return changed_ || indexed_ || collected_ < trail_size_; }
    // Drops the variables that are fixed, replaced or eliminated, just after a `collect` that left
    // no change. Returns the former numbers of the others.
    Ints compact();
    // If `checking_invariants`, throws std::logic_error unless the trail and the clauses are as
    // invariants.cpp states. There must be no conflict pending.
    void check() {
        if (checking_invariants.load(std::memory_order_relaxed) && !refuted_)
            check_trail(), check_clauses();
    }

    Reconstruction* reconstruction_;
    Tracer* tracer_;
    Role role_;
    bool hinting_;
    std::vector<Key> keys_, hints_;  // the first by literal
    Ints externals_;                 // by variable
    std::vector<Flags> flags_;
    std::int64_t size_ = 0;
    int clauses_ = 0;  // irredundant ones, with any that were removed since the last `collect`
    bool intact_ = true;

  private:
    bool rewrite(IntSpan clause, Ints& rewritten);
    void collect_binaries();
    bool collect_clause(Clause& clause);
    void watch_all();
    void check_trail() const;
    void check_clauses();

    Ints replacements_;                         // by literal, or empty
    std::vector<std::pair<int, Key>> pending_;  // of `hint_reasons`
    std::vector<char> visited_;
    Ints visited_variables_;
    Ints before_, after_, written_;
    int units_logged_ = 0, collected_ = 0;
    bool indexed_ = false, changed_ = false;
};

}  // namespace kernel
