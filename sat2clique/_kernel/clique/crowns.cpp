#include "clique/crowns.hpp"

#include <utility>

namespace kernel::cliques {
namespace {

// A maximum matching between two copies of the vertices: `u` on the left holds `held[u]` on the
// right, whose `holder` it is. Each phase grows a tree from every vertex that holds none.
struct Matching {
    Matching(const Ragged& neighbors, Ticker& ticker)
        : held(neighbors.size(), -1), holder(neighbors.size(), -1) {
        Ints root(held.size()), from, queue;
        for (bool grown = true; std::exchange(grown, false);) {
            from.assign(held.size(), -1);
            queue.clear();
            for (int u = 0; u < held.size(); ++u) {
                if (held[u] < 0) queue.push_back(root[u] = u);
            }
            ticker.tick(held.size());
            for (std::size_t i = 0; i < queue.size(); ++i) {
                const int u = queue[i];
                ticker.tick(4 + 4 * neighbors[u].size());
                for (int w : neighbors[u]) {
                    if (held[root[u]] >= 0) break;
                    if (from[w] >= 0) continue;
                    from[w] = u;
                    if (holder[w] >= 0) {
                        root[holder[w]] = root[u];
                        queue.push_back(holder[w]);
                        continue;
                    }
                    for (grown = true; w >= 0;) holder[w] = from[w], std::swap(w, held[holder[w]]);
                }
            }
        }
    }

    Ints held, holder;
};

// The order in which a depth-first search leaves the vertices, if it goes from each to the
// neighbours of the one that it holds.
Ints leaving_order(const Ragged& neighbors, const Ints& held, Ticker& ticker) {
    Ints order, path, next(held.size(), -1);
    for (int first = 0; first < held.size(); ++first) {
        if (next[first] < 0) next[first] = 0, path.push_back(first);
        while (!path.empty()) {
            ticker.tick(4);
            const int u = path.back();
            if (held[u] < 0 || next[u] == neighbors[held[u]].size()) {
                order.push_back(u), path.pop_back();
            } else if (const int v = neighbors[held[u]][next[u]++]; next[v] < 0) {
                next[v] = 0, path.push_back(v);
            }
        }
    }
    return order;
}

}  // namespace

// A crown has, with each vertex, the holders of its neighbours. So the least crowns are strong
// components of that relation (Iwata, Oka and Yoshida), and Kosaraju's method gives each component
// after those that it needs.
Ints find_crowns(const Ragged& neighbors, Ticker& ticker) {
    const auto [held, holder] = Matching(neighbors, ticker);
    const Ints order = leaving_order(neighbors, held, ticker);
    Ints crowns, members, component(held.size(), -1);
    std::vector<char> gone(held.size());
    for (int at = order.size() - 1; at >= 0; --at) {
        if (component[order[at]] >= 0) continue;
        component[order[at]] = at;
        members.assign(1, order[at]);
        bool crown = true;
        for (std::size_t i = 0; i < members.size(); ++i) {
            ticker.tick(4 + 4 * neighbors[members[i]].size());
            crown &= !gone[members[i]];
            for (int w : neighbors[members[i]]) {
                const int u = holder[w];
                if (u >= 0 && component[u] < 0) component[u] = at, members.push_back(u);
                crown &= gone[w] || (u >= 0 && component[u] == at && component[w] != at);
            }
        }
        if (!crown) continue;
        for (int u : members) {
            crowns.push_back(u);
            for (int w : neighbors[u]) gone[w] = true;
        }
    }
    return crowns;
}

}  // namespace kernel::cliques
