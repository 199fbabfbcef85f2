#include "text/graph_scanner.hpp"

#include "core/number_set.hpp"

namespace kernel {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Removes the first word from `line` and returns it. At the line's end it is empty.
std::string_view next_word(std::string_view& line) {
    std::size_t first = 0;
    while (first < line.size() && is_blank(line[first])) ++first;
    std::size_t end = first;
    while (end < line.size() && !is_blank(line[end])) ++end;
    const std::string_view word = line.substr(first, end - first);
    line.remove_prefix(end);
    return word;
}

// The value of one to eighteen digits, or else -1.
std::int64_t large_number(std::string_view word) {
    if (word.empty() || word.size() > 18) return -1;
    std::int64_t value = 0;
    for (char c : word) {
        if (!is_digit(c)) return -1;
        value = value * 10 + (c - '0');
    }
    return value;
}

int small_number(std::string_view word) { return word.size() > 9 ? -1 : large_number(word); }

bool is_weight(std::string_view word) {
    return std::ranges::any_of(word, is_digit) &&
           word.find_first_not_of("0123456789+-.eE") == word.npos;
}

bool is_zero(std::string_view weight) {
    const std::size_t at = weight.find_first_of("123456789eE");
    return at == weight.npos || !is_digit(weight[at]);
}

// Whether a cell is a name just as it stands: no quotes, comment or padding, and only ASCII.
bool is_plain_name(std::string_view cell) {
    if (cell.empty() || cell.back() == ' ') return false;
    if (std::string_view(" #%/'").find(cell.front()) != cell.npos) return false;
    // 7.0 may stand for 7, which 10.0.0.7 does not.
    const bool is_float = cell.find_first_of(".+") != cell.npos && is_weight(cell) &&
                          std::ranges::count(cell, '.') < 2;
    if (is_float) return false;
    return std::ranges::all_of(cell, [](char c) { return c >= ' ' && c <= '~' && c != '"'; });
}

}  // namespace

std::pair<std::size_t, std::int64_t> LineScanner::scan(std::string_view text, std::size_t offset,
                                                       std::int64_t line) {
    for (line_ = line + 1; offset < text.size(); ++line_) {
        const std::size_t end = std::min(text.find('\n', offset), text.size());
        if (!take_line(text.substr(offset, end - offset))) break;
        offset = end + 1;
    }
    return {std::min(offset, text.size()), line_ - 1};
}

bool PairScanner::take_line(std::string_view line) {
    if (!tag_.empty()) {
        const std::string_view tag = next_word(line);
        if (tag != tag_) return tag == "c" || (tag == "n" && take_weight(line));
    }
    const int u = small_number(next_word(line)), v = small_number(next_word(line));
    if (std::min(u, v) < 1 || std::max(u, v) > vertex_count_) return false;
    for (int index = 0; index < values_; ++index) {
        const std::string_view value = next_word(line);
        if (!is_weight(value) || (index == 0 && is_zero(value))) return false;
    }
    if (!next_word(line).empty()) return false;
    add(u - 1, v - 1);
    return true;
}

bool PairScanner::take_weight(std::string_view line) {
    const int v = small_number(next_word(line));
    const std::int64_t weight = large_number(next_word(line));
    if (v != std::ssize(weights_) + 1 || weight < 0 || !next_word(line).empty()) return false;
    weights_.push_back(weight);
    return true;
}

bool RowScanner::take_line(std::string_view line) {
    if (row_ >= vertex_count_) return false;
    const std::size_t before = ends_.size();
    bool valid = true;
    std::string_view last;
    for (int index = 0; valid && index < leading_; ++index) {
        valid = is_weight(last = next_word(line));
    }
    if (keeps_last_ && large_number(last) < 0) return false;
    for (std::string_view word; valid && !(word = next_word(line)).empty();) {
        const int v = small_number(word);
        valid = v >= 1 && v <= vertex_count_ && (!weighted_ || is_weight(next_word(line)));
        if (v - 1 != row_) ends_.insert(ends_.end(), {row_, v - 1});
    }
    if (!valid) ends_.resize(before);
    if (valid && keeps_last_) weights_.push_back(large_number(last));
    row_ += valid;
    return valid;
}

bool NameScanner::take_line(std::string_view line) {
    std::string_view ends[2];
    int column = 0;
    for (bool more = true; more; ++column) {
        std::string_view cell;
        if (separator_ == ' ') {
            cell = next_word(line);
            if (cell.empty() || (column >= 2 && cell.front() == '{')) break;
        } else {
            cell = line.substr(0, line.find(separator_));
            more = cell.size() < line.size();
            line.remove_prefix(cell.size() + more);
        }
        if (cell.size() > 2 && cell.front() == '"' && cell.back() == '"') {
            cell = cell.substr(1, cell.size() - 2);
        }
        if (column == columns_[0] || column == columns_[1]) {
            ends[column == columns_[1]] = cell;
        } else if (separator_ == ' ' ? !is_weight(cell) : cell.find_first_of("\"#%") != cell.npos) {
            return false;
        }
    }
    if (column != width_ || !is_plain_name(ends[0]) || !is_plain_name(ends[1])) return false;
    add(ends[0], ends[1], line_);
    return true;
}

void NameScanner::add(std::string_view u, std::string_view v, std::int64_t line) {
    ends_.insert(ends_.end(), {code(u, line), code(v, line)});
}

int NameScanner::code(std::string_view name, std::int64_t line) {
    const int number = small_number(name);
    if (number >= 0 && (name[0] != '0' || name.size() == 1)) return number;
    const auto [entry, added] = codes_.try_emplace(std::string(name), ~int(names_.size()));
    if (added) names_.push_back(entry->first), lines_.push_back(line);
    return entry->second;
}

std::pair<Graph, IntArray> NameScanner::take_numbered_graph(Ticker& ticker) {
    NumberSet used;
    for (int code : ends_) {
        ticker.tick();
        if (code >= 0) used.insert(code);
    }
    const IntArray numbers(used.list());
    for (int& code : ends_) {
        ticker.tick(2);
        code = code < 0 ? numbers.size() + ~code : used.rank(code);
    }
    return {take_graph(numbers.size() + names_.size(), ticker), numbers};
}

Graph triangle_graph(int vertex_count, std::string_view bits, Ticker& ticker) {
    std::int64_t ones = 0,
                 pairs = std::int64_t{vertex_count} * (vertex_count - std::int64_t{1}) / 2;
    for (unsigned char byte : bits) ticker.tick(), ones += std::popcount(byte);

    // Whichever are fewer are stored: the edges or the non-edges.
    const bool dense = ones > pairs / 2;
    Ints ends;
    std::size_t at = 0;
    for (int u = 0; u < vertex_count && (dense || at < bits.size()); ++u) {
        ticker.tick(1 + u / 8);
        for (int first = 0; first <= u; first += 8, ++at) {
            std::uint8_t byte = at < bits.size() ? bits[at] : 0;
            if (dense) byte = ~byte;
            while (byte) {
                const int bit = std::countl_zero(byte);
                byte ^= 0x80 >> bit;
                if (first + bit < u) ends.insert(ends.end(), {u, first + bit});
            }
        }
    }
    const Graph stored(vertex_count, ends, ticker);
    return dense ? stored.complement() : stored;
}

}  // namespace kernel
