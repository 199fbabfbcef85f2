#include "text/graph_text.hpp"

#include "text/cnf_text.hpp"

namespace kernel {

GraphText::GraphText(const Graph& graph, Layout layout, std::string tag, std::string separator,
                     std::vector<std::string> names)
    : graph_(graph), layout_(layout), tag_(tag), separator_(separator), names_(std::move(names)) {
    require(names_.empty() || std::ssize(names_) == graph.vertex_count(), "one name to a vertex");
}

std::pair<std::string, int> GraphText::block(int first, Ticker& ticker) const {
    require(first >= 0, "vertex out of range");
    std::string text;
    Ints neighbors;
    int vertex = first;
    for (; vertex < graph_.vertex_count() && text.size() < 1 << 18; ++vertex) {
        graph_.neighbors(vertex, neighbors);
        ticker.tick(8 + 4 * neighbors.size());
        append_vertex(text, vertex, neighbors);
    }
    return {std::move(text), vertex};
}

void GraphText::append_name(std::string& text, int vertex) const {
    if (names_.empty()) return append_number(text, vertex + 1);
    text += names_[vertex];
}

void GraphText::append_vertex(std::string& text, int vertex, IntSpan neighbors) const {
    const std::size_t lower = std::ranges::lower_bound(neighbors, vertex) - neighbors.begin();
    if (layout_ == Layout::triangle) {
        const std::size_t row = text.size();
        text.append(vertex / 8 + 1, '\0');
        for (int v : neighbors.first(lower)) text[row + v / 8] |= 0x80 >> v % 8;
    } else if (layout_ == Layout::rows) {
        for (int v : neighbors) {
            if (v != neighbors.front()) text += separator_;
            append_name(text, v);
        }
        text += '\n';
    } else {
        std::string start = tag_;
        append_name(start, vertex);
        start += separator_;
        const bool upper = layout_ == Layout::upper_pairs;
        for (int v : upper ? neighbors.subspan(lower) : neighbors.first(lower)) {
            text += start;
            append_name(text, v);
            text += '\n';
        }
    }
}

int isolated_count(const Graph& graph, Ticker& ticker) {
    int count = 0;
    for (int v = 0; v < graph.vertex_count(); ++v) {
        const int degree = graph.degree(v);
        ticker.tick(8 + degree);
        count += degree == 0;
    }
    return count;
}

}  // namespace kernel
