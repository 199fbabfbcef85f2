#include "core/literals.hpp"

#include <cstdlib>

#include "core/bits.hpp"

namespace kernel {
namespace {

// A bit for each variable, in pages that exist only where a variable is present. A short formula
// that uses variable 100,000,000 thus needs a few kilobytes.
class VariableSet {
  public:
    void insert(int variable) {
        const std::size_t page = variable / kPageBits;
        if (page >= pages_.size()) pages_.resize(page + 1, -1);
        if (pages_[page] < 0) {
            pages_[page] = words_.size();
            words_.resize(words_.size() + kPageBits / 64);
        }
        set_bit(&words_[pages_[page]], variable % kPageBits);
    }

    bool contains(int variable) const {
        const std::size_t page = variable / kPageBits;
        return page < pages_.size() && pages_[page] >= 0 &&
               has_bit(&words_[pages_[page]], variable % kPageBits);
    }

    // The members, ascending. This also prepares rank().
    Ints list() {
        Ints members;
        ranks_.resize(words_.size());
        for (std::size_t page = 0; page < pages_.size(); ++page) {
            for (int w = 0; pages_[page] >= 0 && w < kPageBits / 64; ++w) {
                ranks_[pages_[page] + w] = members.size();
                for_each_bit(&words_[pages_[page] + w], 1,
                             [&](int bit) { members.push_back(page * kPageBits + w * 64 + bit); });
            }
        }
        return members;
    }

    int rank(unsigned member) const {
        const int word = pages_[member / kPageBits] + member % kPageBits / 64;
        return ranks_[word] + std::popcount(words_[word] & ((Word{1} << member % 64) - 1));
    }

  private:
    static constexpr int kPageBits = 4096;
    Ints pages_, ranks_;
    std::vector<Word> words_;
};

int variable_of(int literal) {
    require(literal != 0 && literal > -(1 << 30) && literal < 1 << 30, "literal out of range");
    return std::abs(literal);
}

}  // namespace

std::int64_t largest_variable(IntSpan literals) {
    std::int64_t largest = 0;
    for (std::int64_t literal : literals) {
        if (literal == 0) return -1;
        largest = std::max(largest, std::abs(literal));
    }
    return largest;
}

std::pair<Ragged, IntArray> number_literals(const Ragged& clauses, Ticker& ticker) {
    VariableSet used;
    for (int literal : clauses.values()) {
        ticker.tick();
        used.insert(variable_of(literal));
    }
    Ints names, classes;
    for (int variable : used.list()) names.insert(names.end(), {variable, -variable});
    classes.reserve(clauses.values().size());
    for (int literal : clauses.values()) {
        ticker.tick();
        classes.push_back(2 * used.rank(std::abs(literal)) + (literal < 0));
    }
    return {Ragged(IntArray(std::move(classes)), clauses.starts()), IntArray(std::move(names))};
}

IntArray positive_variables(const Ragged& clauses, IntSpan positions, Ticker& ticker) {
    VariableSet found;
    for (int position : positions) {
        ticker.tick();
        require(position >= 0 && position < clauses.values().size(), "position out of range");
        if (clauses.values()[position] > 0) found.insert(clauses.values()[position]);
    }
    return IntArray(found.list());
}

IntArray first_true_literals(const Ragged& clauses, IntSpan true_variables, Ticker& ticker) {
    VariableSet truths;
    for (int variable : true_variables) truths.insert(variable_of(variable));
    Ints positions;
    positions.reserve(clauses.size());
    for (int index = 0; index < clauses.size(); ++index) {
        const IntSpan clause = clauses[index];
        ticker.tick(1 + clause.size());
        const auto found = std::ranges::find_if(clause, [&](int literal) {
            return truths.contains(variable_of(literal)) == (literal > 0);
        });
        if (found == clause.end()) break;
        positions.push_back(clauses.starts()[index] + (found - clause.begin()));
    }
    return IntArray(std::move(positions));
}

IntArray false_clauses(const Ragged& clauses, IntSpan true_variables, Ticker& ticker) {
    VariableSet truths;
    for (int variable : true_variables) truths.insert(variable_of(variable));
    const auto is_true = [&](int literal) {
        return truths.contains(variable_of(literal)) == (literal > 0);
    };
    Ints indices;
    for (int index = 0; index < clauses.size(); ++index) {
        ticker.tick(1 + clauses[index].size());
        if (std::ranges::none_of(clauses[index], is_true)) indices.push_back(index);
    }
    return IntArray(std::move(indices));
}

}  // namespace kernel
