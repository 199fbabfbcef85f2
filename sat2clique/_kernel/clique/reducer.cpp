#include "clique/reducer.hpp"

#include "clique/crowns.hpp"

namespace kernel::independent {
namespace {

// These keep the work for one vertex small, whatever hubs the graph has.
constexpr int kMostToSpread = 16, kMostInFunnel = 8, kMostToScan = 256, kMostToConfine = 16;

std::int64_t pair_key(int u, int v) { return std::int64_t{std::min(u, v)} << 32 | std::max(u, v); }

}  // namespace

Reducer::Reducer(Ragged conflicts, Pulse& pulse)
    : count_(conflicts.size()),
      given_(conflicts),
      lists_(given_.size()),
      degree_(given_.size()),
      near_(given_.size()),
      suspected_(given_.size()),
      left_(given_.size()) {
    for (int v = 0; v < left_; ++v) {
        work_ += 24 + given_[v].size();
        beat(pulse);
        lists_[v].assign(given_[v].begin(), given_[v].end());
        degree_[v] = given_[v].size();
    }
}

void Reducer::beat(Pulse& pulse) {
    spent_ += work_ + 4;
    pulse.beat(std::exchange(work_, 0) + 4);
}

bool Reducer::conflict(int u, int v) const {
    return std::ranges::binary_search(given_[u], v) || added_.contains(pair_key(u, v));
}

const Ints& Reducer::around(int v) {
    work_ += 4 + 2 * lists_[v].size();
    if (lists_[v].size() > degree_[v]) {
        std::erase_if(lists_[v], [&](int u) { return degree_[u] < 0; });
    }
    return lists_[v];
}

void Reducer::suspect(int v) {
    if (!std::exchange(suspected_[v], true)) suspects_.push_back(v);
}

void Reducer::touch(int v) {
    if (degree_[v] <= kMostToSpread) touched_.push_back(v);
}

void Reducer::drop(int v) {
    for (int u : around(v)) --degree_[u], touch(u);
    degree_[v] = -1, --left_;
}

void Reducer::take(int v) {
    for (int u : around(v)) drop(u);
    drop(v);
    taken_.push_back(v), ++gain_;
}

void Reducer::join(int u, int v) {
    work_ += 16;
    if (conflict(u, v)) return;
    added_.insert(pair_key(u, v));
    lists_[u].push_back(v), ++degree_[u];
    lists_[v].push_back(u), ++degree_[v];
}

// Lifting will take `with` if it has one of `signs`, and otherwise `without`. So the signs inherit
// the conflicts of `with`.
void Reducer::fold(IntSpan signs, IntSpan with, IntSpan without) {
    for (IntSpan row : {signs, with, without}) folds_.emplace_back(row.begin(), row.end());
    gain_ += with.size();
    for (int v : without) drop(v);
    for (int v : with) {
        for (int u : around(v)) {
            for (int sign : signs) join(sign, u);
        }
        drop(v);
    }
}

bool Reducer::all_conflict(IntSpan vertices) {
    for (std::size_t i = 1; i < vertices.size(); ++i) {
        work_ += 8 * i;
        for (int earlier : vertices.first(i)) {
            if (!conflict(earlier, vertices[i])) return false;
        }
    }
    return true;
}

// If all the neighbours of v but u conflict with each other, some optimum has u or v. With two
// neighbours, this merges them.
bool Reducer::fold_funnel(int v) {
    if (degree_[v] < 2 || degree_[v] > kMostInFunnel) return false;
    Ints rest = around(v);
    std::ranges::sort(rest, {}, [&](int u) { return std::pair(degree_[u], u); });
    for (std::size_t i = 0; i < rest.size(); ++i) {
        std::swap(rest[0], rest[i]);
        const int u = rest[0], ours = degree_[v], its = degree_[u];
        const bool swells =
            ours > 2 && (its > kMostToScan || (ours - 1) * (its - 1) > 2 * (ours + its));
        if (swells || !all_conflict(IntSpan(rest).subspan(1))) continue;
        Ints signs;
        for (int w : IntSpan(rest).subspan(1)) conflict(w, u) ? drop(w) : signs.push_back(w);
        fold(signs, {&u, 1}, {&v, 1});
        return true;
    }
    return false;
}

// If two vertices have the same three neighbours, some optimum has the two or the three.
bool Reducer::fold_twins(int v) {
    if (degree_[v] != 3) return false;
    Ints three = around(v);
    std::ranges::sort(three, {}, [&](int u) { return std::pair(degree_[u], u); });
    const int a = three[0], b = three[1], c = three[2];
    if (degree_[a] > kMostToScan) return false;
    for (int twin : around(a)) {
        if (twin == v || degree_[twin] != 3 || !conflict(twin, b) || !conflict(twin, c)) continue;
        if (conflict(a, b) || conflict(a, c) || conflict(b, c)) {
            take(v), take(twin);
        } else {
            fold({&c, 1}, Ints{a, b}, Ints{v, twin});
        }
        return true;
    }
    return false;
}

// Suppose that every optimum has the set S, at first v alone. A vertex that conflicts with just one
// of S could replace it, unless the optimum has another of its neighbours. If there is none to
// have, v is not needed, and if there is one, it joins S (Xiao and Nagamochi). S stops at `most`
// vertices; with one, this is domination.
bool Reducer::is_unconfined(int v, int most, Pulse& pulse) {
    bool needless = false;
    for (int size = 0, next = v; next >= 0 && !needless && size < most; ++size) {
        near_[next] = 2, reached_.push_back(next);
        for (int u : around(next)) {
            if (!near_[u]++) reached_.push_back(u);
        }
        next = -1;
        work_ += 8 * reached_.size();
        for (int u : reached_) {
            if (near_[u] != 1 || degree_[u] > reached_.size()) continue;
            int outside = 0, last = -1;
            beat(pulse);
            for (int w : around(u)) {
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

void Reducer::take_crowns(Pulse& pulse) {
    Ints names, index(degree_.size()), row;
    for (int v = 0; v < degree_.size(); ++v) {
        if (degree_[v] >= 0) index[v] = names.size(), names.push_back(v);
    }
    Rows rows;
    for (int v : names) {
        row.clear();
        for (int u : around(v)) row.push_back(index[u]);
        rows.add(row);
        work_ += 64 + 16 * row.size();
        beat(pulse);
    }
    for (int v : find_crowns(rows.take(), pulse)) take(names[v]);
}

void Reducer::branch(int v, bool taken, Pulse& pulse) {
    require(v >= 0 && v < degree_.size() && degree_[v] >= 0, "no such vertex is left");
    if (taken) return take(v);
    Ints going{v}, apart;
    std::vector<char> seen(degree_.size());
    seen[v] = true;
    for (int u : around(v)) seen[u] = true;
    for (int u : around(v)) {
        for (int far : around(u)) {
            if (std::exchange(seen[far], true)) continue;
            apart = around(v);
            std::erase_if(apart, [&](int w) { return conflict(w, far); });
            if (all_conflict(apart)) going.push_back(far);
            beat(pulse);
        }
    }
    for (int u : going) drop(u);
}

void Reducer::suspect_all() {
    work_ += 4 * degree_.size();
    for (int v = degree_.size() - 1; v >= 0; --v) {
        if (degree_[v] >= 0 && degree_[v] <= 2) touch(v);
    }
    for (int v = 0; v < degree_.size(); ++v) {
        if (degree_[v] >= 0) suspect(v);
    }
}

bool Reducer::sweep(int rules, std::int64_t work, Pulse& pulse) {
    const std::int64_t until = spent_ + work;
    const int confining = rules & unconfined ? kMostToConfine : rules & domination ? 1 : 0;
    while (!touched_.empty() || !suspects_.empty()) {
        beat(pulse);
        if (spent_ > until) return false;
        const bool cheap = !touched_.empty();
        const int v = cheap ? touched_.back() : suspects_.front();
        if (cheap) {
            touched_.pop_back();
        } else {
            suspects_.pop_front(), suspected_[v] = false;
        }
        if (degree_[v] < 0) continue;
        if (rules & low_degree && degree_[v] <= 2 && all_conflict(around(v))) {
            take(v);
        } else if (cheap) {
            if (rules & folding && degree_[v] == 2 && fold_funnel(v)) continue;
            suspect(v);
            if (!confining || degree_[v] > kMostToSpread) continue;
            for (int u : around(v)) {
                if (degree_[u] <= kMostToScan) suspect(u);
            }
        } else if (is_unconfined(v, confining, pulse)) {
            drop(v);
        } else if (!(rules & twins && fold_twins(v)) && rules & folding) {
            fold_funnel(v);
        }
    }
    if (rules & crowns) take_crowns(pulse);
    return true;
}

std::vector<Graph> Reducer::split(Pulse& pulse) {
    std::vector<Graph> graphs;
    Rows components;
    Ints index(degree_.size(), -1), members, pairs;
    for (int first = 0; first < degree_.size(); ++first) {
        if (degree_[first] < 0 || index[first] >= 0) continue;
        members.assign(1, first), pairs.clear(), index[first] = 0;
        for (int i = 0; i < members.size(); ++i) {
            for (int u : around(members[i])) {
                if (index[u] < 0) index[u] = members.size(), members.push_back(u);
                if (index[u] > i) pairs.insert(pairs.end(), {i, index[u]});
            }
            beat(pulse);
        }
        components.add(members);
        work_ += 500 + 16 * pairs.size();
        graphs.push_back(Graph(members.size(), pairs, pulse).complement());
    }
    components_ = components.take();
    // A deep branch holds many reducers, and needs only what lifts.
    const auto release = [](auto&... each) { ((each = std::decay_t<decltype(each)>()), ...); };
    release(given_, added_, lists_, degree_, touched_, near_, suspects_, suspected_);
    return graphs;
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
        for (int v : folds_[at + (with ? 1 : 2)]) chosen[v] = true, clique.push_back(v);
    }
    return clique;
}

}  // namespace kernel::independent
