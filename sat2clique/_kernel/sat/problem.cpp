#include "sat/problem.hpp"

namespace kernel {

bool tidy(Ints& clause) {
    std::erase(clause, kFalse);
    std::ranges::sort(clause);
    clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
    if (!clause.empty() && clause[0] == kTrue) return false;
    auto opposite = [](int a, int b) { return a == (b ^ 1); };
    return std::ranges::adjacent_find(clause, opposite) == clause.end();
}

Ragged occurrences_in(const Problem& problem, Ticker& ticker) {
    return group(2 * problem.variables, [&](auto put) {
        for (int index = 0; index < problem.clauses.size(); ++index) {
            ticker.tick(4 * problem.clauses[index].size());
            for (int literal : problem.clauses[index]) put(literal, index);
        }
    });
}

Choices::Choices(const Partite& form) : form_(form), literals_(form.class_count(), -1) {
    require(form.class_count() < 1 << 30, "too many classes");
    for (int twin_class = 0; twin_class < form.class_count(); ++twin_class) {
        if (literals_[twin_class] >= 0) continue;
        const IntSpan others = form.non_adjacent(twin_class);
        const bool paired = others.size() == 1 && form.non_adjacent(others[0]).size() == 1;
        literals_[twin_class] = classes_.size();
        if (paired) literals_[others[0]] = classes_.size() + 1;
        classes_.insert(classes_.end(), {twin_class, paired ? others[0] : -1});
    }
}

// Whether the parts can serve as clauses unchanged, as those of Karp's reduction mostly do. That
// saves a copy.
bool Choices::are_clauses(const Ragged& parts, Ticker& ticker) const {
    if (!classes_are_literals()) return false;
    Ints seen_in(classes_.size() / 2, -1);
    for (int part = 0; part < parts.size(); ++part) {
        ticker.tick(parts[part].size());
        for (int literal : parts[part]) {
            if (std::exchange(seen_in[literal >> 1], part) == part) return false;
        }
    }
    return true;
}

Problem Choices::encode(int count, Ticker& ticker) const {
    const Ragged& parts = form_.parts();
    const int variables = classes_.size() / 2;
    if (count == parts.size() && are_clauses(parts, ticker)) return {variables, parts};
    Ints literals, starts{0}, seen_in(classes_.size(), -1);
    literals.reserve(parts.values().size());
    starts.reserve(parts.size() + 1);
    for (int part = 0; part < count; ++part) {
        ticker.tick(2 * parts[part].size());
        bool always_met = false;
        for (int twin_class : parts[part]) {
            const int literal = literals_[twin_class];
            always_met |= seen_in[literal ^ 1] == part;
            if (std::exchange(seen_in[literal], part) != part) literals.push_back(literal);
        }
        if (always_met) {
            literals.resize(starts.back());
            continue;
        }
        starts.push_back(literals.size());
    }
    for (int twin_class = 0; !all_paired() && twin_class < form_.class_count(); ++twin_class) {
        ticker.tick(form_.non_adjacent(twin_class).size());
        for (int other : form_.non_adjacent(twin_class)) {
            if (other < twin_class || literals_[other] == (literals_[twin_class] ^ 1)) continue;
            literals.insert(literals.end(), {literals_[twin_class] ^ 1, literals_[other] ^ 1});
            starts.push_back(literals.size());
        }
    }
    return {variables, Ragged(IntArray(std::move(literals)), IntArray(std::move(starts)))};
}

Ints Choices::clique(const Values& values, Ticker& ticker) const {
    // An unassigned variable counts as false.
    auto chosen = [&](int twin_class) {
        const int literal = literals_[twin_class];
        return values[literal] > 0 || (values[literal] == 0 && literal & 1);
    };
    const Ragged& parts = form_.parts();
    Ints clique;
    clique.reserve(parts.size());
    for (int part = 0; part < parts.size(); ++part) {
        ticker.tick(parts[part].size());
        const auto found = std::ranges::find_if(parts[part], chosen);
        if (found == parts[part].end()) continue;
        clique.push_back(parts.starts()[part] + (found - parts[part].begin()));
    }
    return clique;
}

}  // namespace kernel
