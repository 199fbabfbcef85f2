#include "text/writing.hpp"

#include <charconv>

namespace kernel {

static void append_number(std::string& text, std::int64_t number) {
    char digits[24];
    text.append(digits, std::to_chars(digits, digits + sizeof digits, number).ptr);
}

std::string clause_lines(const Ragged& clauses, int first, int end) {
    require(first >= 0, "clause out of range");
    std::string text;
    for (int index = first; index < std::min(end, clauses.size()); ++index) {
        for (int literal : clauses[index]) {
            append_number(text, literal);
            text += ' ';
        }
        text += "0\n";
    }
    return text;
}

std::string model_lines(IntSpan true_variables, int first, int end) {
    require(first > 0, "variable out of range");
    constexpr std::size_t kFullLine = 78 - sizeof("-1000000000");
    std::string text;
    auto next_true = std::ranges::lower_bound(true_variables, first);
    for (int variable = first; variable < end;) {
        const std::size_t line_start = text.size();
        text += 'v';
        for (; variable < end && text.size() - line_start <= kFullLine; ++variable) {
            const bool is_true = next_true != true_variables.end() && *next_true == variable;
            next_true += is_true;
            text += ' ';
            append_number(text, is_true ? variable : -variable);
        }
        text += '\n';
    }
    return text;
}

std::pair<std::string, int> GraphText::block(int first, Ticker& ticker) const {
    require(first >= 0, "vertex out of range");
    require(names.empty() || std::ssize(names) == graph.vertex_count(), "one name to a vertex");
    std::string text;
    Ints neighbors;
    int vertex = first;
    for (; vertex < graph.vertex_count() && text.size() < 1 << 18; ++vertex) {
        graph.neighbors(vertex, neighbors);
        ticker.tick(8 + 4 * neighbors.size());
        append_vertex(text, vertex, neighbors);
    }
    return {std::move(text), vertex};
}

void GraphText::append_vertex(std::string& text, int vertex, IntSpan neighbors) const {
    const auto append_name = [&](std::string& to, int v) {
        if (names.empty()) return append_number(to, v + 1);
        to += names[v];
    };
    const std::size_t lower = std::ranges::lower_bound(neighbors, vertex) - neighbors.begin();
    if (layout == Layout::triangle) {
        const std::size_t row = text.size();
        text.append(vertex / 8 + 1, '\0');
        for (int v : neighbors.first(lower)) text[row + v / 8] |= 0x80 >> v % 8;
    } else if (layout == Layout::rows) {
        for (int v : neighbors) {
            if (v != neighbors.front()) text += separator;
            append_name(text, v);
        }
        text += '\n';
    } else {
        std::string start = tag;
        append_name(start, vertex);
        start += separator;
        const bool upper = layout == Layout::upper_pairs;
        for (int v : upper ? neighbors.subspan(lower) : neighbors.first(lower)) {
            text += start;
            append_name(text, v);
            text += '\n';
        }
    }
}

}  // namespace kernel
