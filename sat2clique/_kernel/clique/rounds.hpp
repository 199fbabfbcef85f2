// On a dense graph the techniques take turns, in rounds of growing work. Work is counted and not
// timed, so a run can be repeated. Local search raises the floor, the partite search lowers the
// ceiling, and branch and bound closes the gap.
#pragma once

#include "clique/branch.hpp"
#include "clique/class_walk.hpp"
#include "clique/recover.hpp"
#include "clique/search.hpp"
#include "clique/tabu.hpp"

namespace kernel::cliques {

class Rounds {
  public:
    // A unit of work is about a nanosecond.
    static constexpr std::int64_t kFirst = 200'000, kLast = std::int64_t{1} << 54;

    Rounds(const Graph& graph, Goal wanted, const CliqueOptions& options);

    // Until the goal is settled.
    void run(Pulse& pulse);

    // A turn for each technique that suits the graph, or for those of the form alone.
    void round(std::int64_t work, Pulse& pulse);
    void form_round(std::int64_t work, Pulse& pulse);
    void branch(std::int64_t work, int threads, Pulse& pulse);

    // Whether the graph seems to be a formula's, and its form is likely to settle the goal.
    bool form_leads() const { return twins_ && (close() || unrefuted()); }

    Goal goal;  // between turns, `least` may be raised and `most` lowered

  private:
    // The fewer parts the best clique misses, the likelier it is that the form settles the matter.
    int gap() const { return form_->parts().size() - goal.floor(); }
    bool close() const { return form_ && gap() <= 2; }
    bool unrefuted() const { return form_ && goal.most == form_->parts().size(); }
    std::int64_t form_share(std::int64_t work) const;
    Goal form_goal() const { return {goal.control, goal.least, goal.most, form_names_}; }

    const Ragged& conflicts(Pulse& pulse);
    void tabu(std::int64_t work, bool branches, Pulse& pulse);
    void recover(std::int64_t work, Pulse& pulse);
    void adopt(const Partite& form, IntSpan names);
    void walk(std::int64_t work, Pulse& pulse);
    bool learn(std::int64_t work, Pulse& pulse);

    const Graph graph_;
    const CliqueOptions options_;

    std::optional<Ragged> conflicts_;
    Recovered recovered_;
    const Partite* form_ = nullptr;
    IntSpan form_names_;
    bool twins_ = false;  // whether the form is much smaller than the graph, as a formula's is
    int attempts_ = 0;
    std::optional<TabuSearch> tabu_;
    std::optional<ClassWalk> walk_;
    std::optional<BranchAndBound> branch_;
};

}  // namespace kernel::cliques
