// The hot loop of the CNF and WCNF readers: integers, weights and comments. Anything else, the
// header included, is handed back to Python, which decides what it means.
#pragma once

#include <string_view>
#include <tuple>

#include "core/ints.hpp"

namespace kernel {

class CnfScanner {
  public:
    explicit CnfScanner(int most_variables) : most_variables_(most_variables) {}

    // Reads text from `offset`, and returns the offset of the first token that is neither a
    // literal, 0 nor a comment, or else the text's size. Text must not end inside a number.
    std::size_t scan(std::string_view text, std::size_t offset);

    // From here on a clause starts with its weight, which counts as one of its literals until
    // `part`. It is hard if that is `h`, or at least the number that `top` spells.
    void expect_weights(std::string_view top);
    void expect_no_weights() { weighted_ = false; }

    // The hard clauses, the soft ones and their weights, from what `take` gave.
    std::tuple<Ragged, Ragged, std::vector<std::int64_t>> part(const Ragged& rows) const;

    // Treats the rest of the current line as a comment.
    void skip_line() { in_comment_ = true; }

    // Forgets every number read so far.
    void drop_literals();

    void drop_empty_clauses();
    void drop_open_clause();

    // Forgets an open clause that is only a weight of 0, and counts it as empty.
    void drop_lone_zero();

    // The first `count` clauses, ended by zeros or also by line breaks. This empties the scanner.
    Ragged take(bool by_lines, int count);

    std::int64_t literal_count() const { return literals_.size(); }
    std::int64_t zero_count() const { return starts_.size() - 1; }
    int open_size() const { return literals_.size() - starts_.back(); }
    bool clause_open() const { return open_size() > 0; }
    // Line breaks between two literals of one clause.
    std::int64_t split_count() const { return splits_.size(); }
    int trailing_empty_clauses() const;

    std::int64_t line = 1;
    std::int64_t last_number_line = 0, first_split_line = 0, largest_variable_line = 0;
    std::int64_t empty_count = 0, first_empty_line = 0;
    // The first line on which a literal or a weight follows the 0 that ends a clause, and the first
    // on which that weight is 0. Such zeros may be meant as a variable.
    std::int64_t first_inner_zero_line = 0, first_double_zero_line = 0;
    int largest_variable = 0;
    bool may_have_projection = false;  // a comment has started as `c ind` or `c p show` does

  private:
    // Returns the offset after the weight, or `at` if there is none within the limit.
    std::size_t scan_weight(std::string_view text, std::size_t at);

    // Among the literals, a weight up to most_variables_ stands for itself. Numbers above that
    // index large_weights_.
    static constexpr int kHard = std::numeric_limits<int>::max();
    std::vector<std::int64_t> large_weights_;
    __uint128_t top_ = 0;

    int most_variables_;
    bool weighted_ = false, in_comment_ = false;
    Ints literals_, starts_{0}, splits_;
};

}  // namespace kernel
