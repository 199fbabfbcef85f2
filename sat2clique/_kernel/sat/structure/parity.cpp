// Parity. The 2^(k-1) clauses that forbid every odd (or every even) setting of k variables are one
// linear equation over GF(2). Gaussian elimination decides a system of those in cubic time, where
// resolution may need exponential time.
//
// Most variables of most systems are in one equation or two, and those are eliminated in linear
// time: a variable in two cancels only if a sum has both equations or neither. Only the rest fill a
// matrix.
#include <numeric>
#include <ranges>

#include "sat/structure/certificate.hpp"
#include "sat/structure/original.hpp"

namespace kernel {
namespace {

constexpr int kWidestEquation = 12;

struct Equation {
    Ints variables;
    bool odd;  // whether an odd number of them is true
};

std::vector<Equation> find_equations(const Problem& problem, Effort& effort) {
    Rows clauses;
    clauses.make_room(problem.clauses.size(), problem.clauses.values().size());
    for_each_open(problem, units_of(problem, effort), effort, [&](int, Ints& open) {
        if (open.size() <= kWidestEquation) clauses.add(open);
    });
    // Sorting by a hash of their variables brings the clauses of an equation together.
    std::vector<std::pair<std::uint64_t, int>> keyed;
    keyed.reserve(clauses.size());
    for (int index = 0; index < clauses.size(); ++index) {
        std::uint64_t hash = 0;
        for (int literal : clauses[index]) hash += Random(literal >> 1).next();
        keyed.emplace_back(hash, index);
        effort.spend(8);
    }
    std::ranges::sort(keyed, [&](auto a, auto b) { return effort.ticker.tick(), a < b; });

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

// The indices of the equations, in sets that share no variable.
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
    return group(variables + 1, [&](auto put) {
        for (int i = 0; i < equations.size(); ++i)
            put(equations[i].variables.empty() ? variables : root(equations[i].variables[0]), i);
    });
}

// The first bit from `start` on that is set, or one past the row's last word.
int next_bit(const Word* row, int words, int start) {
    for (int word = start / 64; word < words; ++word, start = 0) {
        if (const Word rest = row[word] & ~Word{0} << start % 64)
            return 64 * word + std::countr_zero(rest);
    }
    return 64 * words;
}

// Gaussian elimination on the chosen equations. Returns some whose sum is 0 = 1. If there are none,
// it sets `holds` to a solution, as far as the effort and the `bytes` reach.
Ints eliminate_dense(const std::vector<Equation>& equations, IntSpan chosen, std::size_t bytes,
                     std::vector<char>& holds, Effort& effort) {
    Ints variables;
    for (int i : chosen) std::ranges::copy(equations[i].variables, std::back_inserter(variables));
    std::ranges::sort(variables, [&](int a, int b) { return effort.ticker.tick(), a < b; });
    variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
    // A row has its variables from its pivot on, and then its right-hand side. The bits before the
    // pivot would all be 0, so as in an LU decomposition they tell which pivots' rows were added.
    const int columns = variables.size(), words = words_for(columns + 1);
    const std::size_t rows = std::min<int>(chosen.size(), columns + 1);
    if (rows * words * sizeof(Word) > bytes) return {};
    effort.spend(rows * words / 4);
    if (!effort.left()) return {};
    BitMatrix matrix(rows, words);
    Ints row_of(columns, -1), equation_of;
    for (int i = 0; i < chosen.size() && effort.left(); ++i) {
        Word* const target = matrix[equation_of.size()];
        std::fill_n(target, words, 0);
        for (int variable : equations[chosen[i]].variables)
            set_bit(target, std::ranges::lower_bound(variables, variable) - variables.begin());
        if (equations[chosen[i]].odd) set_bit(target, columns);
        int column = next_bit(target, words, 0);
        for (; column < columns && row_of[column] >= 0;
             column = next_bit(target, words, column + 1)) {
            const Word* const source = matrix[row_of[column]];
            const int word = column / 64;
            target[word] ^= source[word] & ~Word{1} << column % 64;
            for (int w = word + 1; w < words; ++w) target[w] ^= source[w];
            effort.spend(1 + (words - word) / 16);
        }
        if (column < columns) row_of[column] = equation_of.size(), equation_of.push_back(chosen[i]);
        if (column != columns) continue;

        // A row stands for its own equation, and for the rows of lower pivots that it names.
        Ints summed{chosen[i]};
        while (column-- > 0) {
            if (!has_bit(target, column)) continue;
            summed.push_back(equation_of[row_of[column]]);
            for (int w = 0; w <= column / 64; ++w) target[w] ^= matrix[row_of[column]][w];
            effort.ticker.tick(words);
        }
        return summed;
    }

    // With the free variables false, each row gives the value of its pivot.
    std::vector<Word> solution(words);
    set_bit(solution.data(), columns);
    for (int column = columns - 1; column >= 0; --column) {
        if (row_of[column] < 0) continue;
        Word sum = 0;
        for (int w = column / 64; w < words; ++w) sum ^= matrix[row_of[column]][w] & solution[w];
        if ((holds[variables[column]] = std::popcount(sum) % 2)) set_bit(solution.data(), column);
        effort.spend(1 + words / 16);
    }
    return {};
}

// Spanning trees of the equations, where a variable that is in just two of them is an edge.
struct Forest {
    Rows trees;   // each depth first
    Ints pivots;  // by equation: the edge to its parent, a root's own variable, or -1
};

Forest span(const std::vector<Equation>& equations, const Ragged& holding, Effort& effort) {
    Forest forest{{}, Ints(equations.size(), -1)};
    std::vector<char> reached(equations.size());
    auto grow = [&](int root, int pivot) {
        if (reached[root]) return;
        Ints tree;
        for (std::vector<std::pair<int, int>> stack{{root, pivot}}; !stack.empty();) {
            const auto [equation, edge] = stack.back();
            stack.pop_back();
            effort.spend(2);
            if (std::exchange(reached[equation], true)) continue;
            forest.pivots[tree.emplace_back(equation)] = edge;
            for (int variable : equations[equation].variables) {
                const IntSpan ends = holding[variable];
                if (ends.size() == 2) stack.emplace_back(ends[ends[0] == equation], variable);
            }
        }
        forest.trees.add(tree);
    };
    // A variable that is in just one equation can satisfy it, and from that root its whole tree.
    for (int variable = 0; variable < holding.size(); ++variable) {
        if (holding[variable].size() == 1) grow(holding[variable][0], variable);
    }
    for (int root = 0; root < equations.size(); ++root) grow(root, -1);
    return forest;
}

Equation sum_of(const std::vector<Equation>& equations, IntSpan chosen, const Ragged& holding) {
    Ints all;
    Equation sum{};
    for (int i : chosen) {
        sum.odd ^= equations[i].odd;
        std::ranges::copy_if(equations[i].variables, std::back_inserter(all),
                             [&](int variable) { return holding[variable].size() > 2; });
    }
    std::ranges::sort(all);
    for (int variable : all) {
        const bool cancels = !sum.variables.empty() && sum.variables.back() == variable;
        cancels ? sum.variables.pop_back() : sum.variables.push_back(variable);
    }
    return sum;
}

Ints literals_of(const Equation& equation) {
    Ints literals;
    for (int variable : equation.variables) literals.push_back(2 * variable);
    literals[0] += !equation.odd;
    return literals;
}

}  // namespace

Certificate solve_parities(const Problem& problem, Random&, Ints& phases, Effort& effort) {
    const std::vector<Equation> equations = find_equations(problem, effort);
    if (std::ranges::none_of(equations, [](auto& e) { return e.variables.size() > 2; })) return {};
    const Ragged holding = group(problem.variables, [&](auto put) {
        for (int i = 0; i < equations.size(); ++i) {
            for (int variable : equations[i].variables) put(variable, i);
        }
    });
    const Forest forest = span(equations, holding, effort);
    std::vector<Equation> sums(forest.trees.size());  // 0 = 0 for a tree that is always satisfiable
    for (int tree = 0; tree < sums.size(); ++tree) {
        if (forest.pivots[forest.trees[tree][0]] < 0)
            sums[tree] = sum_of(equations, forest.trees[tree], holding);
    }

    std::vector<char> holds(problem.variables);
    const Ragged systems = components(sums, problem.variables);
    for (int system = systems.size() - 1; system >= 0 && effort.left(); --system) {
        if (systems[system].empty()) continue;
        Certificate certificate;
        for (int tree :
             eliminate_dense(sums, systems[system], most_bytes(problem), holds, effort)) {
            for (int i : forest.trees[tree])
                certificate.equations.push_back(literals_of(equations[i]));
        }
        if (certificate) return certificate;
    }

    // From the leaves up, each equation is satisfied by the edge to its parent.
    for (int tree = 0; tree < sums.size(); ++tree) {
        for (int i : forest.trees[tree] | std::views::reverse) {
            bool wrong = equations[i].odd;
            for (int variable : equations[i].variables) wrong ^= holds[variable];
            if (wrong && forest.pivots[i] >= 0) holds[forest.pivots[i]] ^= 1;
        }
    }
    for (int variable = 0; variable < problem.variables; ++variable) {
        if (!holding[variable].empty()) phases.push_back(2 * variable + !holds[variable]);
    }
    return {};
}

}  // namespace kernel
