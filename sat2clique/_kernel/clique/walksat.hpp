// WalkSAT on a partite form, for a clique that meets as many parts as it can. It moves whole twin
// classes: it picks a part that is not met, and takes in the class of it that breaks the fewest
// others. Unlike the SAT search's probSAT, it keeps what falls short of all parts.
#pragma once

#include "clique/form.hpp"
#include "clique/pool.hpp"

namespace kernel::cliques {

class WalkSat {
  public:
    WalkSat(PartiteForm& form, std::uint64_t seed, Ticker& ticker);
    void advance(std::int64_t work, Ticker& ticker);

  private:
    int break_count(int twin_class);
    int pick(int part, float noise);
    void take(int twin_class);
    void drop(int twin_class);
    void report();
    int size() const { return reachable_ - unmet_.size(); }

    PartiteForm& owner_;
    const Partite& form_;
    Ragged parts_of_;  // each class, without repeats
    Random random_;
    Pool unmet_;
    int reachable_ = 0;  // the parts that are not empty
    std::vector<char> taken_;
    Ints meeting_;  // for each part, how many taken classes meet it
    Ints sole_;     // and the exclusive or of those classes
    Ints needed_;   // for each class, the parts that it alone meets
    std::int64_t work_ = 0;
};

}  // namespace kernel::cliques
