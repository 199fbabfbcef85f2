#include "core/literals.hpp"

#include <cstdlib>

#include "core/number_set.hpp"

namespace kernel {
namespace {

int variable_of(int literal) {
    require(literal != 0 && literal > -(1 << 30) && literal < 1 << 30, "literal out of range");
    return std::abs(literal);
}

// Calls visit(clause, position) with each clause's first true literal, or -1 if it has none.
void evaluate(const Ragged& clauses, IntSpan true_variables, Ticker& ticker, auto visit) {
    NumberSet truths;
    for (int variable : true_variables) truths.insert(variable_of(variable));
    for (int index = 0; index < clauses.size(); ++index) {
        const IntSpan clause = clauses[index];
        ticker.tick(1 + clause.size());
        const auto found = std::ranges::find_if(clause, [&](int literal) {
            return truths.contains(variable_of(literal)) == (literal > 0);
        });
        visit(index, found == clause.end() ? -1 : &*found - clauses.values().begin());
    }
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
    NumberSet used;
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
    NumberSet found;
    for (int position : positions) {
        ticker.tick();
        require(position >= 0 && position < clauses.values().size(), "position out of range");
        if (clauses.values()[position] > 0) found.insert(clauses.values()[position]);
    }
    return IntArray(found.list());
}

IntArray first_true_literals(const Ragged& clauses, IntSpan true_variables, Ticker& ticker) {
    Ints positions;
    positions.reserve(clauses.size());
    evaluate(clauses, true_variables, ticker, [&](int, int position) {
        if (position >= 0) positions.push_back(position);
    });
    return IntArray(std::move(positions));
}

IntArray false_clauses(const Ragged& clauses, IntSpan true_variables, Ticker& ticker) {
    Ints indices;
    evaluate(clauses, true_variables, ticker, [&](int index, int position) {
        if (position < 0) indices.push_back(index);
    });
    return IntArray(std::move(indices));
}

}  // namespace kernel
