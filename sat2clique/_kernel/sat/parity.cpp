// Parity. The 2^(k-1) clauses that forbid every odd (or every even) setting of k variables are one
// linear equation over GF(2). Gaussian elimination decides a system of those in cubic time, where
// resolution may need exponential time.
#include <numeric>

#include "sat/passes.hpp"

namespace kernel {
namespace {

constexpr int kWidestEquation = 12;
constexpr std::int64_t kMostBits = std::int64_t{1} << 31;

struct Equation {
    Ints variables;
    bool odd;  // whether an odd number of their first literals holds
};

std::vector<Equation> find_equations(const Ragged& clauses, Effort& effort) {
    // Sorting by a hash of their variables brings the clauses of an equation together.
    std::vector<std::pair<std::uint64_t, int>> keyed;
    for (int index = 0; index < clauses.size(); ++index) {
        if (clauses[index].size() > kWidestEquation) continue;
        std::uint64_t hash = 0;
        for (int literal : clauses[index]) hash += Random(literal >> 1).next();
        keyed.emplace_back(hash, index);
        effort.spend(8);
    }
    std::ranges::sort(keyed, [&](auto a, auto b) { return effort.pulse.beat(), a < b; });

    std::vector<Equation> equations;
    Ints literals, variables, patterns;
    for (std::size_t first = 0, end = 0; first < keyed.size(); first = end) {
        while (end < keyed.size() && keyed[end].first == keyed[first].first) ++end;
        const int width = clauses[keyed[first].second].size(), needed = 1 << (width - 1);
        effort.spend(end - first);
        if (end - first < needed) continue;
        variables.clear(), patterns.clear();
        for (std::size_t i = first; i < end; ++i) {
            literals.assign(clauses[keyed[i].second].begin(), clauses[keyed[i].second].end());
            if (literals.size() != width) continue;
            std::ranges::sort(literals);
            int pattern = 0;  // the setting that the clause forbids
            for (int& literal : literals) pattern = 2 * pattern + (literal & 1), literal >>= 1;
            if (i == first) variables = literals;
            if (literals == variables) patterns.push_back(pattern);
        }
        std::ranges::sort(patterns);
        patterns.erase(std::unique(patterns.begin(), patterns.end()), patterns.end());
        const int odd =
            std::ranges::count_if(patterns, [](unsigned p) { return std::popcount(p) % 2; });
        if (odd == needed) equations.push_back({variables, false});
        if (patterns.size() - odd == needed) equations.push_back({variables, true});
    }
    return equations;
}

// The equations in sets that share no variable.
Ragged components(const std::vector<Equation>& equations, int variables) {
    Ints parents(variables);
    std::iota(parents.begin(), parents.end(), 0);
    auto root = [&](int v) {
        while (parents[v] != v) v = parents[v] = parents[parents[v]];
        return v;
    };
    for (const Equation& equation : equations) {
        for (int variable : equation.variables)
            parents[root(variable)] = root(equation.variables[0]);
    }
    return group(variables, [&](auto put) {
        for (int i = 0; i < equations.size(); ++i) put(root(equations[i].variables[0]), i);
    });
}

// Gauss-Jordan elimination. The last column holds the right-hand sides.
void solve(const std::vector<Equation>& equations, IntSpan chosen, Rewriting& rewriting,
           Ints& hints, Effort& effort) {
    Ints variables;
    for (int i : chosen) {
        variables.insert(variables.end(), equations[i].variables.begin(),
                         equations[i].variables.end());
    }
    std::ranges::sort(variables);
    variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
    const int rows = chosen.size(), columns = variables.size(), words = words_for(columns + 1);
    if (std::int64_t{rows} * columns > kMostBits) return;
    effort.spend(std::int64_t{rows} * words);
    if (!effort.left()) return;
    BitMatrix matrix(rows, words);
    for (int row = 0; row < rows; ++row) {
        for (int variable : equations[chosen[row]].variables) {
            set_bit(matrix[row], std::ranges::lower_bound(variables, variable) - variables.begin());
        }
        if (equations[chosen[row]].odd) set_bit(matrix[row], columns);
    }

    Ints pivots(rows, -1);
    for (int row = 0; row < rows; ++row) {
        const Word* const source = matrix[row];
        const int word = std::find_if(source, source + words, std::identity()) - source;
        if (word == words) continue;
        const int pivot = pivots[row] = 64 * word + std::countr_zero(source[word]);
        if (pivot == columns) return rewriting.refute();
        for (int other = 0; other < rows; ++other) {
            Word* const target = matrix[other];
            if (other == row || !has_bit(target, pivot)) continue;
            for (int w = word; w < words; ++w) target[w] ^= source[w];
            effort.spend(1 + (words - word) / 16);
        }
        effort.spend(1 + rows / 4);
        if (!effort.left()) return;
    }

    // Short equations are facts and equalities. With the free variables false, each row gives the
    // value of its pivot.
    std::vector<char> holds(columns);
    for (int row = 0; row < rows; ++row) {
        if (pivots[row] < 0) continue;
        const bool odd = has_bit(matrix[row], columns);
        holds[pivots[row]] = odd;
        int width = -odd, other = Rewriting::kFalse;
        for (int w = 0; w < words; ++w) width += std::popcount(matrix[row][w]);
        effort.spend(words);
        if (width > 2) continue;
        for_each_bit(matrix[row], words, [&](int column) {
            if (column != pivots[row] && column != columns) other = 2 * variables[column];
        });
        rewriting.merge(2 * variables[pivots[row]], other ^ odd);
    }
    for (int column = 0; column < columns; ++column) {
        hints.push_back(2 * variables[column] + !holds[column]);
    }
}

}  // namespace

int solve_parities(Rewriting& rewriting, Ints& hints, Effort& effort) {
    const std::vector<Equation> equations = find_equations(rewriting.problem.clauses, effort);
    if (std::ranges::none_of(equations, [](auto& e) { return e.variables.size() > 2; })) return 0;
    const Ragged systems = components(equations, rewriting.problem.variables);
    for (int i = 0; i < systems.size() && effort.left(); ++i) {
        if (systems[i].size() > 1) solve(equations, systems[i], rewriting, hints, effort);
        if (rewriting.refuted()) return systems[i].size();
    }
    return 0;
}

}  // namespace kernel
