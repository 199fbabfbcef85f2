#include "clique/recover.hpp"

#include <numeric>

namespace kernel::cliques {
namespace {

constexpr int kMostToMatchFreely = 1 << 15;
constexpr double kWorkToMatch = 4000;  // for each vertex

class Coloring {
  public:
    Coloring(const Ragged& non_neighbors, Ticker& ticker)
        : part_of(non_neighbors.size(), -1),
          non_neighbors_(non_neighbors),
          ticker_(ticker),
          marks_(non_neighbors.size()) {
        // Parts of three or more are hardly ever chance, so they have the first pick.
        for (int v = 0; v < non_neighbors.size(); ++v) {
            if (part_of[v] >= 0) continue;
            if (const Ints part = grow(v); part.size() > 2) keep(part);
        }
        // The rest are parts of one and two. The fewest parts come from a maximum matching.
        const Ints mates = match();
        for (int v = 0; v < non_neighbors.size(); ++v) {
            if (part_of[v] < 0) keep(mates[v] < 0 ? Ints{v} : Ints{v, mates[v]});
        }
    }

    Ints part_of;
    int part_count = 0;

  private:
    void keep(const Ints& part) {
        for (int v : part) part_of[v] = part_count;
        ++part_count;
    }

    // Adds, again and again, the non-neighbour that keeps the most candidates.
    Ints grow(int first) {
        Ints part{first}, candidates, kept;
        ticker_.tick(8 + non_neighbors_[first].size());
        for (int u : non_neighbors_[first]) {
            if (part_of[u] < 0) candidates.push_back(u);
        }
        while (!candidates.empty()) {
            for (int v : candidates) marks_[v] = 1;
            int best = -1, most = -1;
            for (int v : candidates) {
                ticker_.tick(1 + non_neighbors_[v].size());
                int keeps = 0;
                for (int u : non_neighbors_[v]) keeps += marks_[u];
                if (keeps > most) best = v, most = keeps;
                if (most + 1 == candidates.size()) break;
            }
            for (int v : candidates) marks_[v] = 0;
            part.push_back(best);
            kept.clear();
            std::ranges::set_intersection(candidates, non_neighbors_[best],
                                          std::back_inserter(kept));
            candidates.swap(kept);
        }
        return part;
    }

    // Pairs the uncoloured vertices along shortest alternating paths, and returns their mates.
    // Those with few choices go first. It does not look into odd cycles, which seldom matter here.
    Ints match() {
        Ints starts, mates(part_of.size(), -1), from = mates, tree;
        for (int v = 0; v < part_of.size(); ++v) {
            if (part_of[v] < 0) starts.push_back(v);
        }
        std::ranges::stable_sort(starts, {}, [&](int v) { return non_neighbors_[v].size(); });
        for (int start : starts) {
            if (mates[start] >= 0) continue;
            tree.assign(1, from[start] = start);
            int end = -1;
            for (std::size_t i = 0; end < 0 && i < tree.size(); ++i) {
                ticker_.tick(1 + non_neighbors_[tree[i]].size());
                for (int u : non_neighbors_[tree[i]]) {
                    if (part_of[u] >= 0 || from[u] >= 0) continue;
                    from[u] = tree[i];
                    if (mates[u] < 0) {
                        end = u;
                        break;
                    }
                    tree.push_back(mates[u]);
                    from[mates[u]] = u;
                }
            }
            // A tree that led nowhere stays marked, since it will lead nowhere again.
            if (end < 0) continue;
            Ints marked{end};
            for (int v : tree) marked.insert(marked.end(), {v, v == start ? v : mates[v]});
            while (end >= 0) end = std::exchange(mates[mates[end] = from[end]], int{end});
            for (int v : marked) from[v] = -1;
        }
        return mates;
    }

    const Ragged& non_neighbors_;
    Ticker& ticker_;
    Ints marks_;
};

// Whether a sample of the vertices shows parts of three, as a formula's clauses are.
bool has_triangles(const Ragged& non_neighbors) {
    int found = 0;
    for (std::int64_t i = 0; i < 256; ++i) {
        const IntSpan all = non_neighbors[i * non_neighbors.size() / 256];
        const IntSpan some = all.first(std::min<std::size_t>(all.size(), 32));
        found += std::ranges::any_of(some, [&](int u) {
            return std::ranges::any_of(
                some, [&](int w) { return std::ranges::binary_search(non_neighbors[u], w); });
        });
    }
    return found >= 8;
}

}  // namespace

std::unique_ptr<const Partite> recover_form(const Ragged& non_neighbors, Ints& names,
                                            Ticker& ticker) {
    const int count = non_neighbors.size();
    const Coloring coloring(non_neighbors, ticker);
    const Ragged outside = group(count, [&](auto put) {
        for (int v = 0; v < count; ++v) {
            ticker.tick(1 + non_neighbors[v].size());
            for (int u : non_neighbors[v]) {
                if (coloring.part_of[u] != coloring.part_of[v]) put(v, u);
            }
        }
    });

    // Twins have the same non-neighbours outside their own parts.
    Ints sorted(count), class_of(count), examples;
    std::iota(sorted.begin(), sorted.end(), 0);
    std::ranges::sort(sorted, [&](int a, int b) {
        ticker.tick(4 + outside[a].size() / 8);
        return std::ranges::lexicographical_compare(outside[a], outside[b]);
    });
    for (int v : sorted) {
        ticker.tick(1 + outside[v].size());
        if (examples.empty() || !std::ranges::equal(outside[examples.back()], outside[v])) {
            examples.push_back(v);
        }
        class_of[v] = examples.size() - 1;
    }
    Ints non_edges;
    for (int v : examples) {
        ticker.tick(1 + outside[v].size());
        for (int u : outside[v]) {
            if (v < u && u == examples[class_of[u]]) {
                non_edges.insert(non_edges.end(), {class_of[v], class_of[u]});
            }
        }
    }

    const Ragged members = group(coloring.part_count, [&](auto put) {
        for (int v = 0; v < count; ++v) put(coloring.part_of[v], v);
    });
    names.assign(members.values().begin(), members.values().end());
    Ints classes;
    for (int v : names) classes.push_back(class_of[v]);
    const Ragged parts(IntArray(std::move(classes)), members.starts());
    return std::make_unique<Partite>(parts, examples.size(), non_edges, ticker);
}

double recovery_work(const Ragged& non_neighbors) {
    // Without triangles, one matching must span the graph. It is slow, and seldom shows a formula.
    const bool slow = non_neighbors.size() > kMostToMatchFreely && !has_triangles(non_neighbors);
    double work = slow ? kWorkToMatch * non_neighbors.size() : 0;
    for (int v = 0; v < non_neighbors.size(); ++v) {
        work += 0.25 * non_neighbors[v].size() * non_neighbors[v].size();
    }
    return work / kOperationsPerUnit;
}

}  // namespace kernel::cliques
