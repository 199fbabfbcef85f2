// A clique is an independent set of the conflicts, the pairs that are not edges. Where those are
// few, rules decide many vertices, or fold them away to be decided last. They are the rules of
// Akiba and Iwata's branch and reduce, and work on lists alone.
#pragma once

#include <deque>
#include <unordered_set>

#include "core/graph.hpp"

namespace kernel::independent {

enum Rule : int {
    low_degree = 1,
    folding = 2,
    twins = 4,
    domination = 8,
    unconfined = 16,
    crowns = 32
};

class Reducer {
  public:
    // `conflicts` lists the non-neighbours of each vertex, ascending.
    Reducer(Ragged conflicts, Pulse& pulse);

    // The two sides of a branch. Without `v`, its mirrors go too: a clique with one of those can
    // trade a vertex for `v`, so the other side has one as large.
    void branch(int v, bool taken, Pulse& pulse);

    // Tries a set of rules on the suspects, for about this much work. The vertices near each change
    // become suspects. Crowns are looked for last. True if it came to the end.
    bool sweep(int rules, std::int64_t work, Pulse& pulse);
    void suspect_all();

    // What is left, as the graphs of its components. Their clique numbers and `gain` add up to the
    // graph's. It ends the reducing.
    std::vector<Graph> split(Pulse& pulse);
    int gain() const { return gain_; }
    int left() const { return left_; }
    std::int64_t spent() const { return spent_; }  // in units of about a nanosecond

    // A clique of the graph, from one of each component. Those left out count as empty.
    Ints lift(const std::vector<Ints>& cliques) const;

  private:
    void beat(Pulse& pulse);
    bool conflict(int u, int v) const;
    const Ints& around(int v);
    void touch(int v);
    void suspect(int v);
    void drop(int v);
    void take(int v);
    void join(int u, int v);
    void fold(IntSpan signs, IntSpan with, IntSpan without);

    bool all_conflict(IntSpan vertices);
    bool fold_funnel(int v);
    bool fold_twins(int v);
    bool is_unconfined(int v, int most, Pulse& pulse);
    void take_crowns(Pulse& pulse);

    const int count_;
    Ragged given_;
    std::unordered_set<std::int64_t> added_;  // the conflicts that folding has made
    std::vector<Ints> lists_;                 // they may still hold vertices that are gone
    Ints degree_;                             // -1 for those
    Ints touched_, near_, reached_;
    std::deque<int> suspects_;
    std::vector<char> suspected_;
    int left_, gain_ = 0;
    std::int64_t work_ = 0, spent_ = 0;

    Ints taken_;
    std::vector<Ints> folds_;  // three rows for each
    Ragged components_;
};

}  // namespace kernel::independent
