#include "sat/structure/exclusions.hpp"

#include "sat/structure/original.hpp"

namespace kernel {

std::optional<Folded> fold(const Problem& problem, int width, bool implied, Effort& effort) {
    const int literals = 2 * problem.variables;
    const Values units = units_of(problem, effort);
    std::vector<char> wide(literals), excluded(literals), fails(literals);
    for_each_open(problem, units, effort, [&](int, Ints& open) {
        for (int literal : open) wide[literal] |= open.size() >= width;
    });
    // An encoding's auxiliary variable is excluded in both signs, and a real choice in only one.
    for_each_open(problem, units, effort, [&](int, Ints& open) {
        for (int i = 0; open.size() == 2 && i < 2; ++i) excluded[open[i] ^ 1] |= wide[open[!i] ^ 1];
    });
    std::vector<char> choice = wide;
    auto may_be_choice = [&](int x) { return wide[x] || (!wide[x ^ 1] && !excluded[x ^ 1]); };
    for_each_open(problem, units, effort, [&](int, Ints& open) {
        if (width > 3 || open.size() > 2 || !std::ranges::all_of(open, may_be_choice)) return;
        choice[open[0]] = choice[open[1]] = true;
    });

    Ints edges = room_for_ends(problem);
    if (implied) {
        Propagator state(problem, effort.ticker);
        state.take_work();  // `units_of` has paid for this
        for (int literal = 0; literal < literals && effort.left(); ++literal) {
            if (!choice[literal]) continue;
            fails[literal] = !state.assume(literal);
            for (int follows : state.latest()) {
                if (fails[literal] || !choice[follows ^ 1] || follows == literal) continue;
                edges.insert(edges.end(), {literal, follows ^ 1});
            }
            if (edges.size() > most_ends(problem)) return {};
            state.undo(0);
            effort.spend(state.take_work());
        }
    }
    for_each_open(problem, units, effort, [&](int, Ints& open) {
        if (open.size() == 2 && choice[open[0] ^ 1] && choice[open[1] ^ 1])
            edges.insert(edges.end(), {open[0] ^ 1, open[1] ^ 1});
    });

    Folded folded;
    folded.exclusions = undirected(literals, std::move(edges), effort);
    Rows parts;
    for_each_open(problem, units, effort, [&](int index, Ints& open) {
        std::erase_if(open, [&](int literal) { return fails[literal]; });
        auto contested = [&](int literal) { return !folded.exclusions[literal].empty(); };
        if (open.empty() || !std::ranges::all_of(open, contested)) return;
        parts.add(open);
        folded.clauses.push_back(index);
    });
    folded.parts = parts.take();
    folded.parts_of = occurrences_in({problem.variables, folded.parts}, effort.ticker);
    return folded;
}

Ragged undirected(int vertices, Ints edges, Effort& effort) {
    const Ragged lists = group(vertices, [&](auto put) {
        for (std::size_t i = 0; i < edges.size(); ++i, effort.ticker.tick(2))
            put(edges[i], edges[i ^ 1]);
    });
    edges = Ints();
    Rows rows;
    rows.make_room(vertices, lists.values().size());
    Ints seen_by(vertices, -1), row;
    for (int v = 0; v < vertices; ++v) {
        row.clear();
        for (int u : lists[v]) {
            if (std::exchange(seen_by[u], v) != v) row.push_back(u);
        }
        rows.add(row);
        effort.spend(1 + lists[v].size());
    }
    return rows.take();
}

Ints GreedyClique::grow(int first, Ints candidates) {
    auto for_each_around = [&](int v, auto visit) {
        effort_.spend(1 + graph_[v].size() / 4);
        for (int u : graph_[v]) {
            if (degrees_[u] >= 0) visit(u);
        }
    };
    for (int v : candidates) degrees_[v] = 0;
    for (int v : candidates) for_each_around(v, [&](int u) { ++degrees_[u]; });
    Ints clique{first};
    constexpr int kKept = 1 << 30;
    while (!candidates.empty()) {
        const int best = std::ranges::max(candidates, {}, [&](int v) { return degrees_[v]; });
        clique.push_back(best);
        for_each_around(best, [&](int u) { degrees_[u] += kKept; });
        const auto dropped =
            std::ranges::partition(candidates, [&](int v) { return degrees_[v] >= kKept; });
        for (int v : candidates) degrees_[v] = degrees_[v] >= kKept ? degrees_[v] - kKept : -1;
        for (int v : dropped) for_each_around(v, [&](int u) { --degrees_[u]; });
        effort_.spend(candidates.size() / 2);
        candidates.erase(dropped.begin(), dropped.end());
    }
    return clique;
}

}  // namespace kernel
