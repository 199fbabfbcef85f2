// The incremental SAT solver. A "question" is one call, under assumptions.
//
// The learned clauses and the simplified problem are kept between questions. When a new clause or
// an assumption names an eliminated variable, that variable's clauses are restored.
#pragma once

#include "sat/runner.hpp"

namespace kernel {

class Session {
  public:
    static constexpr std::int64_t kEndless = Cdcl::kEndless;

    Session(std::uint64_t seed, Proof::Sink sink);

    // Each of these changes happens whole or, after an exception, not at all.
    void add(IntSpan clause);
    void add_all(const Ragged& clauses);
    // Marks the formula unsatisfiable, once the caller has checked a certificate.
    void refute() { refuted_ = true; }
    // Forces these phases in decisions.
    void prefer(IntSpan literals);
    // Freezes these literals' variables against elimination. Assuming a literal does so too.
    void expect(IntSpan literals);

    // Answers without a search, if the last model extends to the new variables, clauses and
    // assumptions. If not, the last answer is dropped.
    bool reuse_model(IntSpan assumed);
    // Runs CDCL alone, for so much work. With no conflicts allowed, it only propagates.
    Answer ask(IntSpan assumed, std::int64_t work, std::int64_t conflicts, const Ticker& ticker,
               std::int64_t propagations = kEndless);
    // Goes on with a question that `ask` left open, now with every technique of a plan.
    Answer pursue(const Planner& planner, int threads, const Ticker& ticker);
    // Whether unit propagation over the given clauses alone satisfies no conflict, and the literals
    // that it assigned above level 0. It leaves the search and its last answer as they are.
    std::pair<bool, Ints> propagate(IntSpan assumed, const Ticker& ticker);
    void flush_proof() { proof_.flush(); }

    // Of the last question. A model has been checked against every clause and assumption.
    const Outcome& outcome() const { return outcome_; }
    Ints core() const;
    bool exhausted() const { return runner_ && lead()->exhausted(); }
    PartiteResult finding() const;
    // CDCL as the last question left it, or null.
    const Cdcl* lead() const {
        return runner_ ? &std::as_const(runner_->portfolio).lead() : nullptr;
    }

    const Ints& preferred() const { return wanted_; }
    const Rows& clauses() const { return clauses_; }
    int variables() const { return literals_.size() / 2; }
    Problem pose(Ticker& ticker);
    // Throws unless the values satisfy every clause.
    void check(const Values& values);

  private:
    void declare(IntSpan literals);
    void prepare(int clauses, IntSpan literals);
    void keep(IntSpan clause);
    Outcome searching(int threads, const std::function<Outcome(bool sound)>& search);
    void renew();
    void catch_up();
    Answer accept(Outcome outcome);

    const std::uint64_t seed_;
    Ints literals_;  // 0, 1, 2 and so on
    Proof proof_;
    std::optional<Ticker> ticker_;  // of the call that is running

    Rows clauses_;
    Ints witnesses_;  // by clause: the literal that satisfied it last
    std::vector<char> frozen_;
    bool preferring_ = false;
    Ints wanted_, newly_wanted_;  // forced phases: by variable or -1, and those not yet passed on

    std::unique_ptr<Runner> runner_;
    // A search that is lost, or was never made, begins anew from the given clauses.
    enum class Condition { ready, stopped, lost } condition_ = Condition::lost;
    bool refuted_ = false;
    int given_ = 0;  // how many clauses the runner has
    Ints assumed_;
    Outcome outcome_;
    int checked_ = 0;     // how many clauses its model is known to satisfy
    Statistics dropped_;  // of earlier runners

    // For `propagate`. It has the first `propagated_` clauses.
    std::unique_ptr<Propagator> propagator_;
    int propagated_ = 0;
};

}  // namespace kernel
