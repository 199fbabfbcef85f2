// Branch and bound on bit rows, with or without weights. It can be paused, and threads hand each
// other unfinished levels.
#pragma once

#include <condition_variable>

#include "clique/instance.hpp"
#include "clique/order.hpp"

namespace kernel::cliques {

class BranchAndBound {
  public:
    // On the whole graph. With weights, it lowers the upper bound to that of a colouring.
    BranchAndBound(Instance& instance, Ticker& ticker);

    // Goes on for about this much work on each thread. Once it has come to its end, the instance is
    // solved. After an exception it has lost branches, and must not go on.
    void advance(std::int64_t work, int threads, Ticker& ticker);

    // Searches the cliques of a vertex and some of its neighbours. Returns the operations it took.
    static std::int64_t complete(Instance& instance, int vertex, OrderedRows neighbors,
                                 Ticker& ticker);

  private:
    struct Worker;
    template <bool kWeighted>
    class Descent;
    struct Subgraph : OrderedRows {
        Weights weights;
    };
    struct Task {
        std::vector<Word> chosen, candidates;
    };

    BranchAndBound(Instance& instance, int given, OrderedRows graph);
    template <bool kWeighted>
    std::int64_t run_tasks(std::int64_t operations, Ticker& ticker);
    std::optional<Task> take(Ticker& ticker);
    void give(Task task);
    void finish();

    Instance& instance_;
    const int given_;  // a vertex that is in every clique, or -1
    Subgraph graph_;

    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<Task> tasks_;
    int busy_ = 0;
    std::atomic<bool> wanted_ = false, pausing_ = false;
};

}  // namespace kernel::cliques
