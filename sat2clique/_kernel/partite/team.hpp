// The searches of each thread, and how they take turns. Work is counted, never timed.
#pragma once

#include <deque>

#include "partite/cubes.hpp"
#include "partite/learner.hpp"
#include "partite/plan.hpp"

namespace kernel {

struct Outcome {
    Answer answer = Answer::open;
    Technique technique = Technique::luck;
    Values values = {};  // for the problem as it was posed
};

class Team {
  public:
    Team(Rewriting& rewriting, int threads, std::uint64_t seed, Pulse& pulse);

    // Afterwards the rewriting knows the facts that were learned.
    Outcome run(const Step& step, std::int64_t work);

    // The learned nogoods of two literals, unless the clauses have changed since.
    Ints pairs();
    // How near the first thread's weigher has come, or 0 if it has not run.
    int fewest_unmet() const;

  private:
    // Only the learner follows the rewriting. Any other search keeps the problem as it was in the
    // first step that named it, on every thread.
    struct Snapshot {
        Problem problem;
        std::size_t height;
    };
    struct Member {
        Pulse pulse;  // the searches outlive a thread, so its pulse is copied here
        std::unique_ptr<Search> searches[kSearches] = {};
        int version = 0;  // of the rewriting, when the learner last took its clauses
        Learner& learner() const { return static_cast<Learner&>(*searches[0]); }
    };

    Outcome take_turns(int index, const Step& step, std::int64_t work);
    Search& search_of(int index, Technique technique);

    Rewriting& rewriting_;
    const int threads_;
    const std::uint64_t seed_;
    Pulse& pulse_;
    Cubes cubes_;
    Exchange exchange_;
    int exchange_version_;
    std::optional<Snapshot> snapshots_[kSearches];
    std::deque<Member> members_;
};

}  // namespace kernel
