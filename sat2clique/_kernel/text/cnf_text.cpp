#include "text/cnf_text.hpp"

namespace kernel {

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

}  // namespace kernel
