#include "clique/lists.hpp"

#include <unordered_map>

namespace kernel::cliques {

Ragged adjacency_lists(const Graph& graph, Ticker& ticker) {
    if (graph.stores_edges() && !graph.stored_form()) return graph.stored_lists();
    require(graph.edge_count() < std::numeric_limits<int>::max() / 2, "too many edges");
    Rows lists;
    lists.make_room(graph.vertex_count(), 2 * graph.edge_count());
    Ints neighbors;
    for (int v = 0; v < graph.vertex_count(); ++v) {
        graph.neighbors(v, neighbors);
        ticker.tick(8 + neighbors.size());
        lists.add(neighbors);
    }
    return lists.take();
}

Graph induced(const Graph& graph, IntSpan vertices, Ticker& ticker) {
    if (!graph.stores_edges()) return induced(graph.complement(), vertices, ticker).complement();
    // A table would cost more than all the rest where a few vertices are taken from very many.
    const bool few = vertices.size() < graph.vertex_count() / 256;
    Ints table(few ? 0 : graph.vertex_count(), -1), edges, row;
    std::unordered_map<int, int> map;
    const auto index = [&](int v) {
        if (!few) return table[v];
        const auto found = map.find(v);
        return found == map.end() ? -1 : found->second;
    };
    for (int i = 0; i < vertices.size(); ++i) {
        const int v = vertices[i];
        require(v >= 0 && v < graph.vertex_count() && index(v) < 0, "no such vertex, or a repeat");
        graph.neighbors(v, row);
        ticker.tick(8 + 8 * row.size());
        for (int u : row) {
            if (const int j = index(u); j >= 0) edges.insert(edges.end(), {j, i});
        }
        (few ? map[v] : table[v]) = i;
    }
    return Graph(vertices.size(), edges, ticker);
}

// Batagelj and Zaversnik's method: the vertices stay sorted by degree, in one array of buckets.
Degeneracy::Degeneracy(const Ragged& neighbors, Ticker& ticker) {
    const int count = neighbors.size();
    Ints degree(count), bucket(count + 1);
    for (int v = 0; v < count; ++v) {
        ticker.tick();
        ++bucket[degree[v] = neighbors[v].size()];
    }
    for (int d = 1; d <= count; ++d) bucket[d] += bucket[d - 1];
    order.resize(count), position.resize(count);
    for (int v = count - 1; v >= 0; --v) {
        ticker.tick();
        order[position[v] = --bucket[degree[v]]] = v;
    }
    for (int at = 0; at < count; ++at) {
        const int v = order[at];
        ticker.tick(1 + 4 * neighbors[v].size());
        for (int u : neighbors[v]) {
            if (position[u] <= at) continue;
            // u moves to the front of its bucket, which then becomes the end of the one before.
            const int front = std::max(bucket[degree[u]], at + 1), other = order[front];
            bucket[degree[u]--] = front + 1;
            std::swap(order[front], order[position[u]]);
            std::swap(position[other], position[u]);
        }
    }
    later = group(count, [&](auto put) {
        for (int at = count - 1; at >= 0; --at) {
            ticker.tick(1 + 2 * neighbors[order[at]].size());
            for (int u : neighbors[order[at]]) {
                if (position[u] < at) put(position[u], at);
            }
        }
    });
}

}  // namespace kernel::cliques
