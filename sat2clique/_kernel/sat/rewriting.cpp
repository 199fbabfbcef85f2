#include "sat/rewriting.hpp"

namespace kernel {

bool tidy(Ints& clause) {
    std::erase(clause, Rewriting::kFalse);
    std::ranges::sort(clause);
    clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
    if (!clause.empty() && clause[0] == Rewriting::kTrue) return false;
    auto opposite = [](int a, int b) { return a == (b ^ 1); };
    return std::ranges::adjacent_find(clause, opposite) == clause.end();
}

Rewriting::Rewriting(Problem posed, Proof& proof) : problem(posed), proof(proof) {
    replace(posed.clauses);
}

int Rewriting::find(int literal) const {
    while (literal >= 0 && literal >> 1 < parents_.size()) {
        const int parent = parents_[literal >> 1] ^ (literal & 1);
        if (parent == literal) break;
        literal = parent;
    }
    return literal;
}

void Rewriting::merge(int a, int b) {
    int from = find(a), to = find(b);
    if (from == to || refuted_) return;
    for (int sign = 0; proof && sign < 2; ++sign) {
        Ints clause{a ^ sign, b ^ sign ^ 1};
        if (tidy(clause)) proof.add(clause);
    }
    if (from == (to ^ 1)) {
        if (from >= 0) proof.add({&from, 1});
        return refute();
    }
    while (parents_.size() < problem.variables) {
        parents_.push_back(2 * parents_.size());
        sizes_.push_back(1);
    }
    if (from < 0 || (to >= 0 && sizes_[from >> 1] > sizes_[to >> 1])) std::swap(from, to);
    parents_[from >> 1] = to ^ (from & 1);
    ++merges_;
    if (to < 0) return record(from ^ (to & 1), {});
    sizes_[to >> 1] += sizes_[from >> 1];
    record(from, Ints{to ^ 1});
    record(from ^ 1, Ints{to});
}

bool Rewriting::rename(IntSpan clause, Ints& renamed) const {
    renamed.clear();
    bool moved = false;
    for (int literal : clause) {
        const int found = find(literal);
        if (found == kTrue) return false;
        if (found == kFalse) continue;
        moved |= found != literal;
        renamed.push_back(found);
    }
    return !moved || tidy(renamed);
}

void Rewriting::substitute(Effort& effort) {
    if (refuted_ || std::exchange(substituted_, merges_) == merges_) return;
    Rows rows;
    Ints renamed;
    for (int index = 0; index < problem.clauses.size(); ++index) {
        const IntSpan clause = problem.clauses[index];
        effort.spend(1 + clause.size() / 2);
        if (!rename(clause, renamed)) continue;
        if (proof && !std::ranges::equal(clause, renamed)) proof.add(renamed);
        rows.add(renamed);
    }
    replace(rows.take());
}

void Rewriting::replace(Ragged clauses) {
    problem.clauses = clauses;
    ++version_;
    const IntArray& starts = clauses.starts();
    if (std::adjacent_find(starts.begin(), starts.end()) != starts.end()) refute();
}

Problem Rewriting::narrowed(IntSpan assumed) const {
    if (assumed.empty()) return problem;
    Rows rows(problem.clauses);
    for (int literal : assumed) {
        if (const int found = find(literal); found != kTrue) rows.add({&found, 1});
    }
    return {problem.variables, rows.take()};
}

void Rewriting::record(int pivot, IntSpan clause) {
    stack_.insert(stack_.end(), clause.begin(), clause.end());
    stack_.insert(stack_.end(), {static_cast<int>(clause.size()), pivot});
}

void Rewriting::extend(Values& values, std::size_t height, Pulse& pulse) const {
    for (int literal = 1; literal < values.size(); literal += 2) {
        if (!values[literal]) set_true(values, literal);
    }
    for (auto top = stack_.begin() + height; top != stack_.begin();) {
        const int pivot = top[-1], size = top[-2];
        top -= 2 + size;
        pulse.beat(2 + size);
        if (std::none_of(top, top + size, [&](int x) { return values[x] > 0; })) {
            set_true(values, pivot);
        }
    }
}

}  // namespace kernel
