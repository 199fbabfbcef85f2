#include "clique/reducer.hpp"

#include "core/random.hpp"

namespace kernel::cliques {
namespace {

// These keep the work for one vertex small, whatever hubs the graph has.
constexpr int kMostToSpread = 16, kMostInFunnel = 8, kMostToScan = 256, kMostToConfine = 16;
constexpr int kMostWithWeights = 24;

std::int64_t pair_key(int u, int v) { return std::int64_t{std::min(u, v)} << 32 | std::max(u, v); }

}  // namespace

Reducer::Reducer(Instance& instance, Ticker& ticker)
    : count_(instance.graph.vertex_count()),
      weighted_(instance.weighted()),
      given_(instance.non_neighbors(ticker)),
      lists_(given_.size()),
      degree_(given_.size()),
      near_(given_.size()),
      queued_(given_.size()),
      left_(given_.size()) {
    for (int v = 0; v < left_; ++v) {
        work_ += 24 + given_[v].size();
        tick(ticker);
        lists_[v].assign(given_[v].begin(), given_[v].end());
        degree_[v] = given_[v].size();
    }
    for (int v = 0; weighted_ && v < count_; ++v) {
        if (!weights_.emplace_back(instance.weight(v))) drop(v);
        tick(ticker);
    }
}

void Reducer::tick(Ticker& ticker) {
    spent_ += work_ + 4;
    ticker.tick(std::exchange(work_, 0) + 4);
}

bool Reducer::adjacent(int u, int v) const {
    return std::ranges::binary_search(given_[u], v) || added_.contains(pair_key(u, v));
}

const Ints& Reducer::neighbors(int v) {
    work_ += 4 + 2 * lists_[v].size();
    if (lists_[v].size() > degree_[v]) {
        std::erase_if(lists_[v], [&](int u) { return degree_[u] < 0; });
    }
    return lists_[v];
}

void Reducer::enqueue(int v) {
    if (!std::exchange(queued_[v], true)) queue_.push_back(v);
}

void Reducer::touch(int v) {
    if (degree_[v] <= kMostToSpread) touched_.push_back(v);
}

void Reducer::drop(int v) {
    for (int u : neighbors(v)) --degree_[u], touch(u);
    degree_[v] = -1, --left_;
}

void Reducer::take(int v) {
    for (int u : neighbors(v)) drop(u);
    drop(v);
    taken_.push_back(v), offset_ += weighted_ ? weights_[v] : 1;
}

void Reducer::join(int u, int v) {
    work_ += 16;
    if (adjacent(u, v)) return;
    added_.insert(pair_key(u, v));
    lists_[u].push_back(v), ++degree_[u];
    lists_[v].push_back(u), ++degree_[v];
}

// Lifting will take `with` if it has one of `signs`, and otherwise `without`.
void Reducer::record(IntSpan signs, IntSpan with, IntSpan without) {
    for (IntSpan row : {signs, with, without}) folds_.emplace_back(row.begin(), row.end());
}

// Records the choice, and removes both sides of it. The signs inherit the edges of `with`.
void Reducer::fold(IntSpan signs, IntSpan with, IntSpan without) {
    record(signs, with, without);
    for (int v : without) offset_ += weighted_ ? weights_[v] : 1;
    for (int v : without) drop(v);
    for (int v : with) {
        for (int u : neighbors(v)) {
            for (int sign : signs) join(sign, u);
        }
        drop(v);
    }
}

bool Reducer::is_clique(IntSpan vertices) {
    for (std::size_t i = 1; i < vertices.size(); ++i) {
        work_ += 8 * i;
        for (int earlier : vertices.first(i)) {
            if (!adjacent(earlier, vertices[i])) return false;
        }
    }
    return true;
}

// If all the neighbours of v but u are a clique, some optimum has u or v. With two
// neighbours, this merges them.
bool Reducer::fold_funnel(int v) {
    if (degree_[v] < 2 || degree_[v] > kMostInFunnel) return false;
    Ints rest = neighbors(v);
    std::ranges::sort(rest, {}, [&](int u) { return std::pair(degree_[u], u); });
    for (std::size_t i = 0; i < rest.size(); ++i) {
        std::swap(rest[0], rest[i]);
        const int u = rest[0], ours = degree_[v], its = degree_[u];
        const bool swells =
            ours > 2 && (its > kMostToScan || (ours - 1) * (its - 1) > 2 * (ours + its));
        if (swells || !is_clique(IntSpan(rest).subspan(1))) continue;
        Ints signs;
        for (int w : IntSpan(rest).subspan(1)) adjacent(w, u) ? drop(w) : signs.push_back(w);
        fold(signs, {&u, 1}, {&v, 1});
        return true;
    }
    return false;
}

// Suppose that every optimum has the set S, at first v alone. A vertex that is adjacent to just one
// of S could replace it, unless the optimum has another of its neighbours. If there is none to
// have, v is not needed, and if there is one, it joins S (Xiao and Nagamochi). While S is v alone,
// this is domination.
bool Reducer::is_unconfined(int v, Ticker& ticker) {
    bool needless = false;
    for (int size = 0, next = v; next >= 0 && !needless && size < kMostToConfine; ++size) {
        near_[next] = 2, reached_.push_back(next);
        for (int u : neighbors(next)) {
            if (!near_[u]++) reached_.push_back(u);
        }
        next = -1;
        work_ += 8 * reached_.size();
        for (int u : reached_) {
            if (near_[u] != 1 || degree_[u] > reached_.size()) continue;
            int outside = 0, last = -1;
            tick(ticker);
            for (int w : neighbors(u)) {
                if (!near_[w] && (last = w, ++outside > 1)) break;
            }
            if (outside == 1 && degree_[last] <= kMostToScan) next = last;
            if ((needless = outside == 0)) break;
        }
    }
    for (int u : reached_) near_[u] = 0;
    reached_.clear();
    return needless;
}

// With no weight left, the vertex goes.
void Reducer::reweigh(int v, Weight weight) {
    if ((weights_[v] = weight) <= 0) return drop(v);
    touch(v);
    if (degree_[v] > kMostToSpread) return;
    for (int u : neighbors(v)) touch(u);
}

// A vertex that weighs as much as all its neighbours is in some optimum.
bool Reducer::take_heavy(int v) {
    Weight around = 0;
    for (int u : neighbors(v)) around += weights_[u];
    if (around > weights_[v]) return false;
    take(v);
    return true;
}

// If the neighbours of v are a clique, some optimum has v or one of them. So the weight of v is
// certain, and a neighbour is worth only what it weighs beyond that.
bool Reducer::transfer_weight(int v) {
    const Ints clique = neighbors(v);
    if (!is_clique(clique)) return false;
    fold(clique, {}, {&v, 1});
    for (int u : clique) reweigh(u, weights_[u] - weights_[v]);
    return true;
}

// If v has just two neighbours, which are not adjacent, then one that is no heavier than v is only
// worth taking together with the other.
bool Reducer::fold_degree_two(int v) {
    if (degree_[v] != 2) return false;
    int light = neighbors(v)[0], heavy = neighbors(v)[1];
    if (weights_[light] > weights_[heavy]) std::swap(light, heavy);
    if (weights_[light] > weights_[v] || adjacent(light, heavy)) return false;
    if (weights_[heavy] <= weights_[v]) {
        // They become one vertex, under the name of the one with more neighbours.
        const int kept = degree_[light] > degree_[heavy] ? light : heavy,
                  gone = light ^ heavy ^ kept;
        fold({&kept, 1}, {&gone, 1}, {&v, 1});
        reweigh(kept, weights_[light] + weights_[heavy] - weights_[v]);
        return true;
    }
    if (degree_[heavy] > kMostWithWeights) return false;
    fold({&heavy, 1}, {}, {&v, 1});
    record({&light, 1}, {&heavy, 1}, {});
    for (int u : neighbors(heavy)) join(light, u);
    reweigh(heavy, weights_[heavy] - weights_[v]);
    return true;
}

// Two vertices with the same neighbours are taken together or not at all.
void Reducer::merge_twin(int v) {
    std::uint64_t hash = 0;
    for (int u : neighbors(v)) hash += Random(u).next();
    work_ += 64;
    const int twin = std::exchange(by_neighbors_.try_emplace(hash, v).first->second, v);
    if (twin == v || degree_[twin] != degree_[v]) return;
    if (!std::ranges::all_of(lists_[v], [&](int u) { return adjacent(twin, u); })) return;
    fold({&v, 1}, {&twin, 1}, {});
    reweigh(v, weights_[v] + weights_[twin]);
}

void Reducer::branch(int v, bool taken) {
    require(v >= 0 && v < degree_.size() && degree_[v] >= 0, "no such vertex is left");
    taken ? take(v) : drop(v);
}

void Reducer::enqueue_all() {
    work_ += 4 * degree_.size();
    for (int v = degree_.size() - 1; v >= 0; --v) {
        if (degree_[v] >= 0 && degree_[v] <= 2) touch(v);
    }
    for (int v = 0; v < degree_.size(); ++v) {
        if (degree_[v] >= 0) enqueue(v);
    }
}

// A `cheap` try is for a vertex that was just touched. What it leaves is queued for a full one.
void Reducer::try_rules(int v, int rules, bool cheap, Ticker& ticker) {
    if (rules & simplicial && degree_[v] <= 2 && is_clique(neighbors(v))) return take(v);
    if (!cheap && rules & domination && is_unconfined(v, ticker)) return drop(v);
    if (rules & folding && (!cheap || degree_[v] == 2) && fold_funnel(v)) return;
    if (!cheap) return;
    enqueue(v);
    if (!(rules & domination) || degree_[v] > kMostToSpread) return;
    for (int u : neighbors(v)) {
        if (degree_[u] <= kMostToScan) enqueue(u);
    }
}

void Reducer::try_weighted_rules(int v, int rules, bool cheap) {
    if (cheap && degree_[v] > 2) return enqueue(v);
    if (degree_[v] > kMostWithWeights) return;
    if (rules & simplicial && (take_heavy(v) || transfer_weight(v))) return;
    if (rules & folding && fold_degree_two(v)) return;
    if (rules & twins) merge_twin(v);
}

bool Reducer::reduce(Rule rules, std::int64_t work, Ticker& ticker) {
    const std::int64_t until = spent_ + work * kOperationsPerUnit;
    while (!touched_.empty() || !queue_.empty()) {
        tick(ticker);
        if (spent_ > until) return false;
        const bool cheap = !touched_.empty();
        const int v = cheap ? touched_.back() : queue_.front();
        if (cheap) {
            touched_.pop_back();
        } else {
            queue_.pop_front(), queued_[v] = false;
        }
        if (degree_[v] < 0) continue;
        weighted_ ? try_weighted_rules(v, rules, cheap) : try_rules(v, rules, cheap, ticker);
    }
    return true;
}

std::vector<std::unique_ptr<Instance>> Reducer::split(Ticker& ticker) {
    std::vector<std::unique_ptr<Instance>> instances;
    Rows components;
    Ints index(degree_.size(), -1), members, pairs;
    for (int first = 0; first < degree_.size(); ++first) {
        if (degree_[first] < 0 || index[first] >= 0) continue;
        members.assign(1, first), pairs.clear(), index[first] = 0;
        for (int i = 0; i < members.size(); ++i) {
            for (int u : neighbors(members[i])) {
                if (index[u] < 0) index[u] = members.size(), members.push_back(u);
                if (index[u] > i) pairs.insert(pairs.end(), {i, index[u]});
            }
            tick(ticker);
        }
        components.add(members);
        work_ += 500 + 16 * pairs.size();
        Weights weights;
        for (int i = 0; weighted_ && i < members.size(); ++i)
            weights.push_back(weights_[members[i]]);
        instances.push_back(std::make_unique<Instance>(
            Graph(members.size(), pairs, ticker).complement(), std::move(weights)));
    }
    components_ = components.take();
    // A deep branch holds many reducers, and needs only what lifts.
    const auto release = [](auto&... each) { ((each = std::decay_t<decltype(each)>()), ...); };
    release(weights_, by_neighbors_, given_, added_, lists_, degree_, touched_, near_, queue_,
            queued_);
    return instances;
}

Ints Reducer::lift(const std::vector<Ints>& cliques) const {
    require(cliques.size() <= components_.size(), "more cliques than components");
    Ints clique = taken_;
    for (int i = 0; i < cliques.size(); ++i) {
        for (int v : cliques[i]) {
            require(v >= 0 && v < components_[i].size(), "vertex out of range");
            clique.push_back(components_[i][v]);
        }
    }
    std::vector<char> chosen(count_);
    for (int v : clique) chosen[v] = true;
    for (int at = folds_.size(); (at -= 3) >= 0;) {
        const bool with = std::ranges::any_of(folds_[at], [&](int v) { return chosen[v]; });
        for (int v : folds_[at + (with ? 1 : 2)]) {
            if (!std::exchange(chosen[v], true)) clique.push_back(v);
        }
    }
    return clique;
}

}  // namespace kernel::cliques
