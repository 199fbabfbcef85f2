// The searches of each thread, and how they take turns. Work is counted, never timed.
#pragma once

#include "sat/cdcl.hpp"
#include "sat/cubes.hpp"
#include "sat/plan.hpp"

namespace kernel {

struct Outcome {
    Answer answer = Answer::open;
    Technique technique = Technique::lucky;
    Values values = {};  // for the problem as it was posed
    Ints core = {};      // the places of assumptions that cannot all hold
};

class Portfolio {
  public:
    Portfolio(Rewriting& rewriting, std::uint64_t seed, Pulse& pulse);

    // Steps are run between these two calls. Of all the searches, only one CDCL search outlasts
    // them.
    void gather(int threads);
    void disband();
    // Without an answer, the rewriting afterwards knows the facts that were learned.
    Outcome run(const Step& step, std::int64_t work);

    // That CDCL search, brought up to date, for use on this thread.
    Cdcl& lead();
    // The same as it is, or null.
    Cdcl* lead_if_any() const { return members_[0]->cdcl(); }
    Outcome run_lead(std::int64_t work);
    bool exhausted() const { return lead_if_any() && lead_if_any()->exhausted(); }

    // Every search is from now on for values in which these literals, as posed, hold.
    void assume(IntSpan literals);
    const Ints& assumed() const { return assumed_; }
    // A refutation that cannot tell which assumptions it needed.
    Outcome refuted_by(Technique technique) const;

    // The learned learned clauses of two literals, unless the clauses have changed since.
    Ints pairs();
    // How near the first thread's weigher has come, or 0 if it has not run.
    int fewest_false() const;
    Statistics statistics() const;

  private:
    // Only CDCL follows the rewriting. Any other search keeps the problem as it was in the
    // first step that named it, on every thread.
    struct Snapshot {
        Problem problem;
        std::size_t height;
    };
    struct Member {
        Pulse pulse;  // the searches outlive a thread, so its pulse is copied here
        std::unique_ptr<Search> searches[kSearches] = {};
        int version = 0;  // of the rewriting, when CDCL last took its clauses
        Cdcl* cdcl() const { return static_cast<Cdcl*>(searches[0].get()); }
    };

    Outcome take_turns(int index, const Step& step, std::int64_t work);
    Outcome outcome_of(Answer answer, Member& member, Technique technique);
    Search& search_of(int index, Technique technique);
    void pass_assumptions(Cdcl& cdcl) const;

    Rewriting& rewriting_;
    int threads_ = 1;
    const std::uint64_t seed_;
    Pulse& pulse_;
    Ints assumed_;
    Statistics disbanded_;  // of the members that are gone
    std::optional<Cubes> cubes_;
    Exchange exchange_;
    int exchange_version_ = 0;
    std::optional<Snapshot> snapshots_[kSearches];
    std::vector<std::unique_ptr<Member>> members_;
};

}  // namespace kernel
