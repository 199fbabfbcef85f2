#include "core/graph.hpp"

namespace kernel {
namespace {

std::int64_t pairs_among(std::int64_t count) { return count * (count - 1) / 2; }

// For each of `count` items, its partners in `pairs`: ascending, without itself or repeats.
Ragged partner_lists(int count, IntSpan pairs, Ticker& ticker) {
    require(count >= 0 && count < std::numeric_limits<int>::max() - 64, "count out of range");
    require(pairs.size() % 2 == 0, "pairs need an even number of values");
    for (int item : pairs) require(item >= 0 && item < count, "pair out of range");
    const Ragged unsorted = group(count, [&](auto put) {
        for (std::size_t i = 0; i < pairs.size(); i += 2) {
            ticker.tick(2);
            if (pairs[i] == pairs[i + 1]) continue;
            put(pairs[i], pairs[i + 1]);
            put(pairs[i + 1], pairs[i]);
        }
    });
    // The relation is symmetric, so transposing it sorts every list.
    return group(count, [&](auto put) {
        Ints last_partner(count, -1);
        for (int item = 0; item < count; ++item) {
            ticker.tick(1 + unsorted[item].size());
            for (int partner : unsorted[item]) {
                if (std::exchange(last_partner[partner], item) != item) put(partner, item);
            }
        }
    });
}

std::optional<std::pair<int, int>> partite_clash(const Partite& form, IntSpan vertices,
                                                 Ticker& ticker) {
    const IntArray& starts = form.parts().starts();
    Ints in_part(form.parts().size(), -1), in_class(form.class_count(), -1);
    int part = -1;
    for (int v : vertices) {
        ticker.tick(4);
        const bool in_next =
            part + 2 < starts.size() && starts[part + 1] <= v && v < starts[part + 2];
        part = in_next ? part + 1 : form.parts().row_of(v);
        if (in_part[part] >= 0) return std::pair(in_part[part], v);
        in_part[part] = v;
        if (in_class[form.class_of(v)] >= 0) continue;
        in_class[form.class_of(v)] = v;
        for (int other : form.non_adjacent(form.class_of(v))) {
            if (in_class[other] >= 0) return std::pair(in_class[other], v);
        }
    }
    return std::nullopt;
}

// For a graph that lists its non-edges, whose cliques can be too large to check pair by pair.
std::optional<std::pair<int, int>> listed_clash(const Ragged& non_neighbors, IntSpan vertices,
                                                Ticker& ticker) {
    std::vector<bool> seen(non_neighbors.size());
    for (int v : vertices) {
        ticker.tick(1 + non_neighbors[v].size());
        if (seen[v]) return std::pair(v, v);
        for (int other : non_neighbors[v]) {
            if (seen[other]) return std::pair(other, v);
        }
        seen[v] = true;
    }
    return std::nullopt;
}

}  // namespace

Partite::Partite(Ragged parts, int class_count, IntSpan non_edges, Ticker& ticker)
    : parts_(parts), non_adjacent_(partner_lists(class_count, non_edges, ticker)) {
    const IntSpan classes = parts_.values().span();
    for (int c : classes) require(c >= 0 && c < class_count, "class out of range");
    // Each vertex is set against the earlier ones: those of its part or of a non-adjacent class.
    Ints earlier(class_count);
    std::size_t vertex = 0;
    for (int part = 0; part < parts_.size(); ++part) {
        non_edge_count_ += pairs_among(parts_[part].size());
        for (int twin_class : parts_[part]) {
            // Classes come in no order, so each lookup would miss the cache.
            if (++vertex + 32 < classes.size()) {
                __builtin_prefetch(non_adjacent_.starts().begin() + classes[vertex + 32]);
                __builtin_prefetch(non_adjacent_[classes[vertex + 16]].data());
                __builtin_prefetch(&earlier[classes[vertex + 16]], 1);
            }
            for (int other : non_adjacent_[twin_class]) non_edge_count_ += earlier[other];
            ticker.tick(2 + non_adjacent_[twin_class].size());
        }
        for (int twin_class : parts_[part]) ++earlier[twin_class];
    }
}

bool Partite::adjacent(int u, int v) const {
    return parts_.row_of(u) != parts_.row_of(v) &&
           !std::ranges::binary_search(non_adjacent(class_of(u)), class_of(v));
}

void Partite::non_neighbors(int vertex, Ints& out) const {
    std::call_once(members_built_, [&] {
        members_ = group(class_count(), [&](auto put) {
            for (int v = 0; v < parts_.values().size(); ++v) put(class_of(v), v);
        });
    });
    const int part = parts_.row_of(vertex);
    const int first = parts_.starts()[part], end = parts_.starts()[part + 1];
    out.clear();
    for (int v = first; v < end; ++v) {
        if (v != vertex) out.push_back(v);
    }
    for (int other : non_adjacent(class_of(vertex))) {
        for (int v : members_[other]) {
            if (v < first || v >= end) out.push_back(v);
        }
    }
    std::ranges::sort(out);
}

Graph::Graph(int vertex_count, IntSpan edges, Ticker& ticker)
    : vertex_count_(vertex_count),
      stores_edges_(true),
      lists_(partner_lists(vertex_count, edges, ticker)) {}

Graph::Graph(std::shared_ptr<const Partite> form)
    : vertex_count_(form->parts().values().size()), stores_edges_(false), form_(form) {}

std::int64_t Graph::edge_count() const {
    const std::int64_t stored = form_ ? form_->non_edge_count() : lists_.values().size() / 2;
    return stores_edges_ ? stored : pairs_among(vertex_count_) - stored;
}

double Graph::density() const {
    return vertex_count_ < 2 ? 1 : double(edge_count()) / pairs_among(vertex_count_);
}

int Graph::degree(int vertex) const {
    Ints listed;
    if (form_) form_->non_neighbors(vertex, listed);
    const int stored = form_ ? listed.size() : lists_[vertex].size();
    return stores_edges_ ? stored : vertex_count_ - 1 - stored;
}

bool Graph::has_edge(int u, int v) const {
    const bool stored = form_ ? !form_->adjacent(u, v) : std::ranges::binary_search(lists_[u], v);
    return u != v && stored == stores_edges_;
}

// The other vertices whose pair with `vertex` is stored, or else those whose pair is not.
void Graph::others(int vertex, bool stored, Ints& out) const {
    Ints listed;
    if (form_) form_->non_neighbors(vertex, listed);
    const IntSpan partners = form_ ? IntSpan(listed) : lists_[vertex];
    if (stored) return out.assign(partners.begin(), partners.end());
    out.clear();
    auto next = partners.begin();
    for (int v = 0; v < vertex_count_; ++v) {
        if (next != partners.end() && *next == v) {
            ++next;
        } else if (v != vertex) {
            out.push_back(v);
        }
    }
}

Graph Graph::complement() const {
    Graph result = *this;
    result.stores_edges_ = !stores_edges_;
    return result;
}

BitMatrix Graph::rows(int stride, Ticker& ticker) const {
    BitMatrix rows(vertex_count_, stride);
    Ints stored;
    for (int v = 0; v < vertex_count_; ++v) {
        others(v, true, stored);
        ticker.tick(stride + 4 * stored.size());
        Word* row = rows[v];
        for (int u : stored) set_bit(row, u);
        if (stores_edges_) continue;
        set_bit(row, v);
        for (int w = 0; w < vertex_count_ / 64; ++w) row[w] = ~row[w];
        if (vertex_count_ % 64) row[vertex_count_ / 64] ^= (Word{1} << vertex_count_ % 64) - 1;
    }
    return rows;
}

std::optional<std::pair<int, int>> Graph::find_clash(IntSpan vertices, Ticker& ticker) const {
    for (int v : vertices) require(v >= 0 && v < vertex_count_, "vertex out of range");
    if (partite()) return partite_clash(*form_, vertices, ticker);
    if (!stores_edges_) return listed_clash(lists_, vertices, ticker);
    for (std::size_t i = 0; i < vertices.size(); ++i) {
        ticker.tick(4 * i);
        for (int earlier : vertices.first(i)) {
            if (!has_edge(earlier, vertices[i])) return std::pair(earlier, vertices[i]);
        }
    }
    return std::nullopt;
}

}  // namespace kernel
