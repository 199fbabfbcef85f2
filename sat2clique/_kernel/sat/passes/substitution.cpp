// Literals that imply each other through binary clauses are equal. They are the strongly connected
// components of the implication graph (Tarjan 1972), and one literal replaces each component.
#include "sat/passes/passes.hpp"

namespace kernel {

void substitute(Store& store, Effort& effort) {
    constexpr int kDone = std::numeric_limits<int>::max();
    struct Frame {
        int literal, next, low;
    };
    std::vector<Frame> path;
    Ints places(2 * store.variables(), -1), open, leaders(2 * store.variables(), -1);
    auto enter = [&](int literal) {
        path.push_back({literal, 0, places[literal] = open.size()});
        open.push_back(literal);
        effort.spend(2 + store.partners(literal ^ 1).size() / 4);
    };
    for (int root = 0; root < places.size(); ++root) {
        if (places[root] < 0) enter(root);
        while (!path.empty()) {
            Frame& frame = path.back();
            const IntSpan implied = store.partners(frame.literal ^ 1);
            while (frame.next < implied.size() && places[implied[frame.next]] >= 0)
                frame.low = std::min(frame.low, places[implied[frame.next++]]);
            if (frame.next < implied.size()) {
                enter(implied[frame.next]);
                continue;
            }
            const auto [literal, next, low] = frame;
            path.pop_back();
            if (low < places[literal]) {
                places[literal] = low;
                continue;
            }
            const IntSpan component = IntSpan(open).subspan(low);
            const int leader = std::ranges::min(component);
            for (int member : component) places[member] = kDone, leaders[member] = leader;
            open.resize(low);
            // A literal that equals its opposite is forced, and then leads to a conflict.
            if (leaders[leader ^ 1] == leader) return store.add({&leader, 1});
        }
    }
    for (int literal = 0; literal < leaders.size(); literal += 2) {
        if (leaders[literal] != literal) store.replace(literal >> 1, leaders[literal]);
    }
}

}  // namespace kernel
