// Finds a partite form for a bare graph. Any colouring gives one; this one is made to find the
// clauses of a formula's graph, and the domains of a constraint problem's, in any vertex order.
#include <numeric>
#include "clique/form.hpp"

namespace kernel::cliques {
namespace {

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

    // Pairs the uncoloured vertices, and returns their mates. Each phase grows an alternating tree
    // from every unpaired one, and augments where two trees meet. Those with few choices go first.
    // It does not look into odd cycles, which seldom matter here.
    Ints match() {
        constexpr int kUnreached = -1, kOdd = -2;
        Ints unpaired, mates(part_of.size(), -1), from = mates, root;
        for (int v = 0; v < part_of.size(); ++v) {
            if (part_of[v] < 0) unpaired.push_back(v);
        }
        std::ranges::stable_sort(unpaired, {}, [&](int v) { return non_neighbors_[v].size(); });
        auto augment = [&](int v, int mate) {
            while ((mate = std::exchange(mates[v], mate)) >= 0) v = mates[mate] = from[mate];
        };
        do {
            root.assign(part_of.size(), kUnreached);
            Ints even = unpaired;
            for (int v : even) root[v] = v;
            for (std::size_t i = 0; i < even.size(); ++i) {
                const int v = even[i];
                ticker_.tick(4 + non_neighbors_[v].size());
                for (int u : non_neighbors_[v]) {
                    if (mates[root[v]] >= 0) break;
                    if (part_of[u] >= 0 || root[u] == kOdd || root[u] == root[v]) continue;
                    if (root[u] == kUnreached) {
                        from[u] = v, root[u] = kOdd, root[mates[u]] = root[v];
                        even.push_back(mates[u]);
                    } else if (mates[root[u]] < 0) {
                        augment(v, u), augment(u, v);
                    }
                }
            }
        } while (std::erase_if(unpaired, [&](int v) { return mates[v] >= 0; }));
        return mates;
    }

    const Ragged& non_neighbors_;
    Ticker& ticker_;
    Ints marks_;
};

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
    double work = 0;
    for (int v = 0; v < non_neighbors.size(); ++v) {
        work += 400 + 0.25 * non_neighbors[v].size() * non_neighbors[v].size();
    }
    return work / kOperationsPerUnit;
}

}  // namespace kernel::cliques
