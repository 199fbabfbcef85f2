// The searches of each thread, and how they take turns. Work is counted, never timed.
#pragma once

#include "sat/cdcl/cdcl.hpp"
#include "sat/plan.hpp"
#include "sat/searches/cubes.hpp"

namespace kernel {

struct Outcome {
    Answer answer = Answer::open;
    Technique technique = Technique::lucky;
    Values values = {};  // for the problem as it was posed
    Ints core = {};      // the indices of the failed assumptions
};

class Portfolio {
  public:
    Portfolio(Reconstruction& reconstruction, std::uint64_t seed, Proof& proof, Ticker& ticker);
    // Starts the lead on this problem. Until then it has no clauses, and only probSAT may run.
    void load(const Problem& posed);

    // Steps are run between these two calls. Only the lead outlasts them. `posed` has a unit clause
    // for each assumption.
    void gather(int threads, Problem posed);
    void disband();
    Outcome run(const Step& step, std::int64_t work);

    // The first thread's CDCL search, which holds the clause store, for use on this thread.
    Cdcl& lead();
    const Cdcl& lead() const { return *members_[0]->cdcl(); }
    Outcome run_lead(std::int64_t work);

    // Sets the assumptions of all later searches.
    void assume(IntSpan literals);
    const Ints& assumed() const { return assumed_; }
    // A refutation that cannot tell which assumptions it needed.
    Outcome refuted_by(Technique technique) const;

    // Whether the tabu search can run on the problem, as it was posed or with fixed and equivalent
    // literals substituted.
    bool fits_tabu();
    // The fewest clauses that DDFW has left false on the first thread, if it has run.
    std::optional<int> fewest_false() const;
    Statistics statistics() const { return lead().statistics() + of_helpers_; }

  private:
    // On any thread but the first, CDCL is a copy of the lead that lasts for one step. The other
    // searches read the posed problem, and go on where they were.
    struct Member {
        Ticker ticker;  // the searches outlive a thread, so its ticker is copied here
        std::unique_ptr<Search> searches[kSearches] = {};
        Cdcl* cdcl() const { return static_cast<Cdcl*>(searches[0].get()); }
    };

    void start_helpers(int threads);
    void stop_helpers(bool finished);
    Outcome take_turns(int index, const Step& step, std::int64_t work,
                       const std::atomic<bool>& paused);
    Outcome outcome_of(Answer answer, Member& member, Technique technique);
    Search& search_of(int index, Technique technique);

    Reconstruction& reconstruction_;
    Proof& proof_;
    const std::uint64_t seed_;
    Ticker& ticker_;
    int threads_ = 1;
    Problem posed_;
    std::optional<Problem> plain_;  // for the tabu search
    Ints assumed_;
    Statistics of_helpers_;
    std::optional<Cubes> cubes_;
    std::optional<Exchange> exchange_;
    std::vector<std::unique_ptr<Member>> members_;
};

}  // namespace kernel
