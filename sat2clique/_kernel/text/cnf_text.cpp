#include "text/cnf_text.hpp"

#include "sat/proof/proof.hpp"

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

Ints drat_steps(IntSpan log, IntSpan names) {
    Ints steps(log.size());
    std::ranges::transform(log, steps.begin(), [&](int item) {
        if (item == Proof::kForget) return kDelete;
        if (item == Proof::kEnd) return 0;
        require(item >= 0 && item < names.size(), "class out of range");
        return -names[item];  // "not all of these classes" is the clause of their negations
    });
    return steps;
}

std::string drat_text(IntSpan steps) {
    std::string text(steps.size() * sizeof("-2147483647"), ' ');
    char* at = text.data();
    for (int item : steps) {
        if (item == kDelete) {
            *at++ = 'd';
        } else {
            at = std::to_chars(at, text.data() + text.size(), item).ptr;
        }
        *at++ = item ? ' ' : '\n';
    }
    text.resize(at - text.data());
    return text;
}

// A step begins with 'a' or 'd'. Literal x is 2|x|, plus 1 if negative, in groups of seven bits.
std::string drat_binary(IntSpan steps) {
    std::string bytes;
    bool begun = false;
    for (int item : steps) {
        if (!begun) bytes += item == kDelete ? 'd' : 'a';
        begun = item != 0;
        if (item == kDelete) continue;
        unsigned code = 2u * std::abs(item) + (item < 0);
        for (; code > 127; code >>= 7) bytes += static_cast<char>(code | 128);
        bytes += static_cast<char>(code);
    }
    return bytes;
}

}  // namespace kernel
