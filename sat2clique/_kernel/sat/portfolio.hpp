// The searches of each thread, and how they take turns. Work is counted, never timed.
#pragma once

#include "sat/cdcl/cdcl.hpp"
#include "sat/plan.hpp"
#include "sat/searches/cubes.hpp"
#include "sat/structure/certificate.hpp"

namespace kernel {

// They take turns on every thread, and go on where they were in the next step.
inline constexpr Technique kSearches[] = {"cdcl", "probsat", "ddfw", "tabu", "look_ahead"};
inline int search_index(Technique name) { return std::ranges::find(kSearches, name) - kSearches; }
inline bool is_search(Technique name) { return search_index(name) < std::size(kSearches); }

struct Outcome {
    Answer answer = Answer::open;
    Technique technique = {};
    Values values = {};  // for the original problem
    Ints core = {};      // the indices of the failed assumptions
    Certificate certificate = {};
    Ragged simplified = {};  // if the plan of a session's only call has ended: the clauses left
};

class Portfolio {
  public:
    Portfolio(Reconstruction& reconstruction, std::uint64_t seed, Tracer& tracer, Ticker& ticker);
    // Starts the lead on this problem. Until then it has no clauses, and only probSAT may run.
    void load(const Problem& original);

    // Starts it anew, on clauses that do not follow from the original ones. The other searches keep
    // to those, since local search needs all the models that it can get.
    void restart(const Problem& problem);

    // Steps are run between these two calls. Only the lead outlasts them. `original` has a unit
    // clause for each assumption.
    void gather(int threads, Problem original) {
        cubes_.emplace(threads_ = threads, assumed_);
        original_ = std::move(original);
    }
    void disband();
    Outcome run(const Step& step, std::int64_t work);

    // The first thread's CDCL search, which holds the clause store, for use on this thread.
    Cdcl& lead();
    const Cdcl& lead() const { return *members_[0]->cdcl(); }
    Outcome run_lead(std::int64_t work);

    // Sets the assumptions of all later searches.
    void assume(IntSpan literals) {
        assumed_.assign(literals.begin(), literals.end());
        lead().set_assumptions(literals);
    }
    const Ints& assumed() const { return assumed_; }
    // A refutation that cannot tell which assumptions it needed.
    Outcome refuted_by(Technique technique) const;

    // Whether the tabu search can run on the problem, as it was given or with fixed and equivalent
    // literals substituted.
    bool fits_tabu();
    // The fewest clauses that DDFW has left false on the first thread, if it has run.
    std::optional<int> fewest_false() const;

  private:
    // On any thread but the first, CDCL is a copy of the lead that lasts for one step. The other
    // searches read the original problem, and go on where they were.
    struct Member {
        Ticker ticker;  // the searches outlive a thread, so its ticker is copied here
        std::unique_ptr<Search> searches[std::size(kSearches)] = {};
        Cdcl* cdcl() const { return static_cast<Cdcl*>(searches[0].get()); }
    };

    void start_helpers(int threads);
    void stop_helpers(bool finished);
    Outcome take_turns(int index, const Step& step, std::int64_t work,
                       const std::atomic<bool>& paused);
    Outcome outcome_of(Answer answer, Member& member, Technique technique);
    Search& search_of(int index, Technique technique);
    // The units and equal literals that follow from the original problem.
    const Equivalences& implied() const {
        return before_restart_ ? *before_restart_ : reconstruction_;
    }

    Reconstruction& reconstruction_;
    std::optional<Equivalences> before_restart_;
    Tracer& tracer_;
    const std::uint64_t seed_;
    Ticker& ticker_;
    int threads_ = 1;
    Problem original_;
    std::optional<Problem> plain_;  // for the tabu search
    Ints assumed_;
    std::optional<Cubes> cubes_;
    std::optional<Exchange> exchange_;
    std::vector<std::unique_ptr<Member>> members_;
};

}  // namespace kernel
