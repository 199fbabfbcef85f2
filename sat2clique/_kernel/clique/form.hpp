// An instance's graph in partite form, where the SAT search can tell how many parts a clique meets.
#pragma once

#include "clique/instance.hpp"
#include "sat/plan.hpp"

namespace kernel::cliques {

class PartiteForm {
  public:
    // The graph's own form, or else one that is recovered. The upper bound falls to its parts.
    PartiteForm(Instance& instance, Ticker& ticker);

    const Partite& partite() const { return recovered_ ? *recovered_ : *instance_.graph.partite(); }

    // Has MaxSAT's local search look for a clique that meets many parts, with about this much work.
    void search_locally(std::int64_t work, std::uint64_t seed, Ticker& ticker);

    // Has the SAT search look for a clique as large as the upper bound, with about this much work.
    // True if it found one, or lowered the bound by one.
    bool test_upper_bound(std::int64_t work, const Planner& planner, std::uint64_t seed,
                          int threads, Ticker& ticker);

  private:
    void offer(Ints clique);  // of the form's own vertices

    Instance& instance_;
    Values best_values_;  // of the last local search, from which the next one starts
    std::unique_ptr<const Partite> recovered_;
    Ints names_;  // the graph's vertex for each of the recovered form's
};

// recover.cpp. The lists ascend. `names` gets the graph's vertex for each of the form's.
std::unique_ptr<const Partite> recover_form(const Ragged& non_neighbors, Ints& names,
                                            Ticker& ticker);

// About how much work that takes.
double recovery_work(const Ragged& non_neighbors);

}  // namespace kernel::cliques
