// The one way into the SAT search. A session takes a graph in partite form, or clauses, and answers
// calls under assumptions. On one thread, the same calls and seed give the same answers.
//
// The learned clauses and the simplified problem are kept between calls. When a new clause or
// an assumption names an eliminated variable, that variable's clauses are restored.
#pragma once

#include "sat/runner.hpp"
#include "sat/searches/searches.hpp"

namespace kernel {

class Session {
  public:
    Session(std::uint64_t seed, Tracer& tracer) : seed_(seed), tracer_(tracer) {}

    // Begins with the clauses for "is there a clique that meets every part?". They leave out the
    // last `assumed` parts, which have one vertex each, and whose classes the caller will assume.
    // The form must outlive the session.
    void load(const Partite& form, int assumed, Ticker& ticker);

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
    Answer run_cdcl(IntSpan assumed, std::int64_t work, std::int64_t conflicts,
                    std::int64_t propagations, const Ticker& ticker);
    // Goes on with a call that `run_cdcl` left open, now with every technique of a plan.
    Answer run_plan(const Planner& planner, int threads, const Ticker& ticker);
    // Runs a plan without assumptions, as the session's only call, and gives up after about this
    // much work. It keeps nothing for later, and builds the clause store only if a step needs it.
    Answer run_once(const Planner& planner, int threads, std::int64_t work, Ticker& ticker);
    // Propagates the assumptions over the original clauses. Returns false at a conflict, and the
    // literals assigned above level 0. It leaves the search and its last answer as they are.
    std::pair<bool, IntArray> propagate(IntSpan assumed, const Ticker& ticker);

    // As `SplitCube`, on the clauses that the session had at the first such call.
    std::pair<int, int> split(IntSpan cube, const Ticker& ticker);

    // Deletes the learned clauses from the proof. No call may follow.
    void leave_proof() {
        if (!std::exchange(ended_, true) && condition_ != Condition::lost)
            runner_->portfolio.lead().leave_proof();
    }

    // Of the last call. A model has been checked against every added clause and assumption.
    const Outcome& outcome() const { return outcome_; }
    Ints core() const;
    bool exhausted() const { return runner_ && lead()->exhausted(); }
    // For a model: one vertex of each part of the form, ascending. Throws if a part is not met.
    IntArray clique(Ticker& ticker) const;
    // CDCL as the last call left it, or null.
    const Cdcl* lead() const {
        return runner_ ? &std::as_const(runner_->portfolio).lead() : nullptr;
    }

    const Ints& preferred() const { return wanted_; }
    // Those that were added, without the form's.
    const Rows& clauses() const { return clauses_; }
    // The number of literals in all clauses.
    int size() const { return loaded_.clauses.values().size() + clauses_.total(); }
    int variables() const { return frozen_.size(); }
    Problem original(Ticker& ticker);
    // Throws unless the values satisfy every added clause.
    void check(const Values& values);

  private:
    void declare(IntSpan literals);
    void grow(int variables);
    void prepare(int clauses, IntSpan literals);
    void keep(IntSpan clause);
    Outcome searching(int threads, const std::function<Outcome(bool sound)>& search);
    void trace_added();
    void renew();
    void catch_up();
    Answer accept(Outcome outcome);

    const std::uint64_t seed_;
    Tracer& tracer_;
    std::optional<Ticker> ticker_;  // of the call that is running

    std::optional<Choices> choices_;
    Problem loaded_;  // from the form
    Rows clauses_;
    Ints witnesses_;  // by clause: the literal that satisfied it last
    std::vector<char> frozen_;
    bool preferring_ = false;
    Ints wanted_, newly_wanted_;  // forced phases: by variable or -1, and those not yet passed on

    std::unique_ptr<Runner> runner_;
    // A search that is lost, or was never made, begins anew from the given clauses.
    enum class Condition { ready, stopped, lost } condition_ = Condition::lost;
    bool refuted_ = false;
    bool ended_ = false;  // by `run_once`, whose proof may have deleted the original clauses
    int given_ = 0, traced_ = 0;  // how many added clauses the runner and the tracer have
    Ints assumed_;
    Outcome outcome_;
    int checked_ = 0;  // how many clauses its model is known to satisfy

    // For `propagate`. It has the first `propagated_` clauses.
    std::unique_ptr<Propagator> propagator_;
    int propagated_ = 0;
    SplitCube splitter_;
};

}  // namespace kernel
