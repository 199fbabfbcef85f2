// Kernelization. A clique is an independent set of the complement, so in this class
// "adjacent", "neighbour" and "degree" are those of the complement. Where it is sparse,
// reduction rules decide many vertices, or fold them away to be decided last. They are the rules of
// Akiba and Iwata's branch and reduce, and with weights those of Lamm, Schulz, Strash, Williger and
// Zhang.
#pragma once

#include <deque>
#include <unordered_map>
#include <unordered_set>

#include "clique/instance.hpp"

namespace kernel::cliques {

// Twins are merged only with weights, and domination is tried only without.
enum Rule : int { simplicial = 1, folding = 2, domination = 4, twins = 8 };

class Reducer {
  public:
    Reducer(Instance& instance, Ticker& ticker);

    // One side of a branch: `v` is in the set, or not.
    void branch(int v, bool taken);

    // Tries a set of rules on the queued vertices, for about this much work. The vertices near each
    // change are queued again. True if it came to the end.
    bool reduce(Rule rules, std::int64_t work, Ticker& ticker);
    void enqueue_all();

    // Ends the reducing, and gives the components of what is left. Their optima and `offset` add up
    // to the graph's.
    std::vector<std::unique_ptr<Instance>> split(Ticker& ticker);
    Weight offset() const { return offset_; }
    int left() const { return left_; }
    std::int64_t spent() const { return spent_ / kOperationsPerUnit; }

    // A clique of the graph, from one of each component. Those left out count as empty.
    Ints lift(const std::vector<Ints>& cliques) const;

  private:
    void tick(Ticker& ticker);
    bool adjacent(int u, int v) const;
    const Ints& neighbors(int v);
    void touch(int v);
    void enqueue(int v);
    void drop(int v);
    void take(int v);
    void join(int u, int v);
    void record(IntSpan signs, IntSpan with, IntSpan without);
    void fold(IntSpan signs, IntSpan with, IntSpan without);

    bool is_clique(IntSpan vertices);
    bool fold_funnel(int v);
    bool is_unconfined(int v, Ticker& ticker);
    void try_rules(int v, int rules, bool cheap, Ticker& ticker);

    void reweigh(int v, Weight weight);
    bool take_heavy(int v);
    bool transfer_weight(int v);
    bool fold_degree_two(int v);
    void merge_twin(int v);
    void try_weighted_rules(int v, int rules, bool cheap);

    const int count_;
    const bool weighted_;
    Weights weights_;
    std::unordered_map<std::uint64_t, int> by_neighbors_;  // the last vertex with each hash of them
    Ragged given_;
    std::unordered_set<std::int64_t> added_;  // the edges that folding has made
    std::vector<Ints> lists_;                 // they may still hold vertices that are gone
    Ints degree_;                             // -1 for those
    Ints touched_, near_, reached_;
    std::deque<int> queue_;
    std::vector<char> queued_;
    int left_;
    Weight offset_ = 0;
    std::int64_t work_ = 0, spent_ = 0;

    Ints taken_;
    std::vector<Ints> folds_;  // three rows for each
    Ragged components_;
};

}  // namespace kernel::cliques
