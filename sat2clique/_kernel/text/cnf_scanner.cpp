#include "text/cnf_scanner.hpp"

#include <iterator>
#include <utility>

namespace kernel {

static bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

// Reads the digits at `at`, but no more than fit.
static __uint128_t wide_number(std::string_view text, std::size_t& at) {
    const std::size_t end = std::min(text.size(), at + 38);
    __uint128_t number = 0;
    for (unsigned digit; at < end && (digit = text[at] - '0') < 10; ++at) {
        number = number * 10 + digit;
    }
    return number;
}

std::size_t CnfScanner::scan(std::string_view text, std::size_t offset) {
    require(literals_.size() + text.size() < std::numeric_limits<int>::max(), "too many literals");
    const std::size_t size = text.size();
    for (std::size_t at = offset; at < size;) {
        if (in_comment_) {
            at = text.find('\n', at);
            if (at == text.npos) break;
            in_comment_ = false;
        }
        const char first = text[at];
        if (is_blank(first)) {
            line += first == '\n';
            ++at;
            continue;
        }
        if (first == 'c' || first == 'C') {
            const std::size_t word = text.find_first_not_of(" \t", at + 1);
            const char initial = word < size ? text[word] | 0x20 : 0;  // in lower case
            may_have_projection |= initial == 'i' || initial == 'p';
            in_comment_ = true;
            continue;
        }
        if (weighted_) {
            if (last_number_line != line) drop_lone_zero();
            if (!clause_open()) {
                const std::size_t end = scan_weight(text, at);
                if (end == at) return at;
                at = end;
                continue;
            }
        }
        const std::size_t digits = at + (first == '-' || first == '+');
        std::size_t end = digits;
        std::uint64_t variable = 0;
        for (unsigned digit; end < size && (digit = text[end] - '0') < 10; ++end) {
            variable = variable * 10 + digit;
        }
        const bool whole =
            end > digits && end - digits < 19 && (end == size || is_blank(text[end]));
        if (!whole || variable > most_variables_ || (variable == 0 && digits > at)) return at;

        if (variable == 0) {
            if (!clause_open() && empty_count++ == 0) first_empty_line = line;
            starts_.push_back(literals_.size());
        } else {
            // Usually a clause starts exactly where a line does.
            if ((last_number_line != line) == clause_open()) [[unlikely]] {
                if (clause_open()) {
                    if (splits_.empty()) first_split_line = last_number_line;
                    splits_.push_back(literals_.size());
                } else if (!first_inner_zero_line) {
                    first_inner_zero_line = line;
                }
            }
            const int value = variable;
            if (value > largest_variable) {
                largest_variable = value;
                largest_variable_line = line;
            }
            literals_.push_back(first == '-' ? -value : value);
        }
        last_number_line = line;
        at = end;
    }
    return size;
}

void CnfScanner::expect_weights(std::string_view top) {
    std::size_t end = 0;
    top_ = wide_number(top, end);
    if (top.empty() || end < top.size()) top_ = ~__uint128_t{0};
    weighted_ = true;
}

std::size_t CnfScanner::scan_weight(std::string_view text, std::size_t at) {
    const bool marked = text[at] == 'h' || text[at] == 'H';
    const std::size_t digits = at + (marked || text[at] == '+');
    std::size_t end = digits;
    const __uint128_t weight = marked ? top_ : wide_number(text, end);
    if (end == digits && !marked) return at;
    if (!marked && end < text.size() && text[end] == '.') {  // as in 3.0
        end = std::min(text.find_first_not_of('0', end + 1), text.size());
    }
    if (end < text.size() && !is_blank(text[end])) return at;
    if (!marked && last_number_line == line) {
        std::int64_t& first = weight ? first_inner_zero_line : first_double_zero_line;
        if (!first) first = line;
    }
    if (weight >= top_) {
        literals_.push_back(kHard);
    } else if (weight <= unsigned(most_variables_)) {
        literals_.push_back(weight);
    } else if (weight >> 63 == 0 && most_variables_ + 1 + large_weights_.size() < kHard) {
        large_weights_.push_back(weight);
        literals_.push_back(most_variables_ + large_weights_.size());
    } else {
        return at;
    }
    last_number_line = line;
    return end;
}

std::tuple<Ragged, Ragged, std::vector<std::int64_t>> CnfScanner::part(const Ragged& rows) const {
    Rows hard, soft;
    std::vector<std::int64_t> weights;
    for (int index = 0; index < rows.size(); ++index) {
        require(!rows[index].empty(), "a clause has no weight");
        const std::int64_t code = rows[index][0];
        if (code == kHard || (code > 0 && code <= most_variables_ && unsigned(code) >= top_)) {
            hard.add(rows[index].subspan(1));
            continue;
        }
        const std::int64_t large = code - most_variables_ - 1;
        require(large < std::ssize(large_weights_), "weight out of range");
        weights.push_back(large < 0 ? code : large_weights_[large]);
        soft.add(rows[index].subspan(1));
    }
    return {hard.take(), soft.take(), std::move(weights)};
}

void CnfScanner::drop_lone_zero() {
    if (open_size() != 1 || literals_.back() != 0) return;
    literals_.pop_back();
    if (empty_count++ == 0) first_empty_line = last_number_line;
}

void CnfScanner::drop_open_clause() {
    literals_.resize(starts_.back());
    std::erase_if(splits_, [&](int split) { return split > starts_.back(); });
}

void CnfScanner::drop_literals() {
    take(false, 0);
    last_number_line = largest_variable = 0;
}

void CnfScanner::drop_empty_clauses() {
    starts_.erase(std::unique(starts_.begin(), starts_.end()), starts_.end());
    empty_count = 0;
}

int CnfScanner::trailing_empty_clauses() const {
    if (clause_open()) return 0;
    return starts_.end() - std::ranges::lower_bound(starts_, starts_.back()) - 1;
}

Ragged CnfScanner::take(bool by_lines, int count) {
    if (clause_open()) starts_.push_back(literals_.size());
    Ints starts = std::exchange(starts_, {0}), literals = std::exchange(literals_, {});
    const Ints splits = std::exchange(splits_, {});
    if (by_lines) {
        const auto added = starts.insert(starts.end(), splits.begin(), splits.end());
        std::inplace_merge(starts.begin(), added, starts.end());
    }
    require(count >= 0 && count < starts.size(), "count out of range");
    starts.resize(count + 1);
    literals.resize(starts.back());
    return {IntArray(std::move(literals)), IntArray(std::move(starts))};
}

}  // namespace kernel
