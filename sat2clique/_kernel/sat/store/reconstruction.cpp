#include "sat/store/reconstruction.hpp"

namespace kernel {

void Equivalences::attach(int root, int to) {
    if (root >> 1 >= parents_.size()) parents_.resize(root / 2 + 1, kRoot);
    parents_[root >> 1] = to ^ (root & 1);
    ++merged_;
}

bool Equivalences::rename(IntSpan clause, Ints& renamed) const {
    renamed.clear();
    for (int literal : clause) renamed.push_back(find(literal));
    return std::ranges::equal(clause, renamed) || tidy(renamed);
}

Problem Equivalences::rename(const Problem& problem, Ticker& ticker) const {
    if (merged_ == 0) return problem;
    Rows rows;
    Ints renamed;
    for (int index = 0; index < problem.clauses.size(); ++index) {
        ticker.tick(2 * problem.clauses[index].size());
        if (rename(problem.clauses[index], renamed)) rows.add(renamed);
    }
    return {problem.variables, rows.take()};
}

bool Equivalences::holds(int literal, const Values& values) const {
    if ((literal = find(literal)) < 0) return literal == kTrue;
    return values[literal] ? values[literal] > 0 : literal & 1;
}

void Equivalences::extend(Values& values) const {
    for (int literal = 0; literal < values.size(); literal += 2)
        set_true(values, literal + !holds(literal, values));
}

void Reconstruction::grow(int variables) {
    if (variables > internals_.size()) internals_.resize(variables, -1);
}

void Reconstruction::eliminate(int variable) {
    first_rows_.resize(variables(), -1);
    first_rows_[variable] = stack_.size();
}

void Reconstruction::restore(int variable, Rows& clauses) {
    int row = std::exchange(first_rows_[variable], -1);
    for (; row < stack_.size() && stack_[row][0] >> 1 == variable; ++row) clauses.add(stack_[row]);
}

// A row may name variables that were fixed or merged later, so each is read through `find`.
void Reconstruction::extend(Values& values, Ticker& ticker) const {
    values.resize(2 * variables());
    auto is_true = [&](int literal) { return holds(literal, values); };
    for (int row = stack_.size(); row-- > 0;) {
        const IntSpan clause = stack_[row];
        ticker.tick(2 + clause.size());
        const int first = first_rows_[clause[0] >> 1];
        if (first >= 0 && row >= first && std::ranges::none_of(clause, is_true))
            set_true(values, clause[0]);
    }
    Equivalences::extend(values);
}

}  // namespace kernel
