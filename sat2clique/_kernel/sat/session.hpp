// The exact search, kept from one question to the next, on a graph in partite form that grows.
//
// Classes 2i and 2i + 1 conflict, and no others do, so a class is its own literal. A question names
// classes that the clique must use. The learned clauses and the simplified problem are kept. When a
// new part or a question names a variable that was eliminated, its clauses are restored.
#pragma once

#include "sat/runner.hpp"

namespace kernel {

class Session {
  public:
    static constexpr std::int64_t kEndless = Cdcl::kEndless;

    Session(std::uint64_t seed, Proof::Sink sink);

    // Each of these changes happens whole or, after an exception, not at all.
    void add(IntSpan part);
    void add_all(const Ragged& parts);
    // Takes it from the caller, who has checked a certificate, that there is no clique.
    void refute() { refuted_ = true; }
    // The search tries these classes before their rivals.
    void prefer(IntSpan classes);
    // Says that questions may name these classes. Asking says so too.
    void expect(IntSpan classes);

    // Answers a question without a search, if the last answer was a clique that still serves once
    // it has chosen among the new classes. If not, there is no last answer any more.
    bool reuse_clique(IntSpan assumed);
    // Only CDCL tries, for so much work. With no conflicts allowed, it only propagates.
    Answer ask(IntSpan assumed, std::int64_t work, std::int64_t conflicts, const Pulse& pulse,
               std::int64_t propagations = kEndless);
    // Goes on with a question that is still open, by a plan.
    Answer pursue(const Planner& planner, int threads, const Pulse& pulse);
    // Whether unit propagation in the parts alone meets no conflict, and the classes that it chose
    // beyond those that need no assumption. It leaves the search and its last answer as they are.
    std::pair<bool, Ints> propagate(IntSpan assumed, const Pulse& pulse);
    void flush_proof() { proof_.flush(); }

    // Of the last question. A clique has been checked against every part and assumption.
    const Outcome& outcome() const { return outcome_; }
    Ints core() const;
    bool exhausted() const { return runner_ && lead()->exhausted(); }
    PartiteResult finding() const;
    // CDCL as the last question left it, or null.
    const Cdcl* lead() const {
        return runner_ ? &std::as_const(runner_->portfolio).lead() : nullptr;
    }

    const Ints& preferred() const { return wanted_; }
    const Rows& parts() const { return parts_; }
    int variables() const { return classes_.size() / 2; }
    Problem pose(Pulse& pulse);
    // Throws unless the values meet every part.
    void check(const Values& values);

  private:
    void meet(IntSpan classes);
    void prepare(int parts, IntSpan classes);
    void keep(IntSpan part);
    Outcome searching(int threads, const std::function<Outcome(bool sound)>& search);
    void renew();
    void catch_up();
    Answer accept(Outcome outcome);

    const std::uint64_t seed_;
    Ints classes_;  // 0, 1, 2 and so on
    Proof proof_;
    std::optional<Pulse> pulse_;  // of the call that is running

    Rows parts_;
    Ints witnesses_;  // by part: the class that met it last
    std::vector<char> frozen_;
    bool preferring_ = false;
    Ints wanted_, newly_wanted_;  // the first by variable, or -1

    std::unique_ptr<Runner> runner_;
    // A search that is lost, or was never made, begins anew from the parts.
    enum class Condition { ready, stopped, lost } condition_ = Condition::lost;
    bool refuted_ = false;
    int given_ = 0;  // the parts that it has
    Ints assumed_;
    Outcome outcome_;
    int checked_ = 0;     // the parts that its clique is known to meet
    Statistics dropped_;  // of earlier runners

    // For `propagate`. It has the first `propagated_` parts.
    std::unique_ptr<Propagator> propagator_;
    int propagated_ = 0;
};

}  // namespace kernel
