// Tabu search for formulas made only of disjoint clauses and binary exclusions, as in colouring and
// Model RB. Such a formula is a small clique problem, with a vertex for each literal of those
// clauses and a non-edge for each exclusion. The clique engine's tabu search runs on that graph.
#include "clique/tabu.hpp"
#include "sat/searches/searches.hpp"
#include "sat/structure/exclusions.hpp"

namespace kernel {
namespace {

constexpr std::int64_t kMostPairsInParts = 20'000'000;

struct Split {
    Ragged parts;
    Ints edges;  // between their literals, each named by its index in parts.values()
};

std::optional<Split> split(const Problem& problem, Ticker& ticker) {
    Ints vertex_of(2 * problem.variables, -1), edges;
    Rows parts;
    int vertices = 0;
    std::int64_t pairs = 0;
    for (bool wide : {true, false}) {
        for (int index = 0; index < problem.clauses.size(); ++index) {
            const IntSpan clause = problem.clauses[index];
            ticker.tick(clause.size());
            if ((clause.size() > 2) != wide) continue;
            if (clause.size() == 2 && vertex_of[clause[0] ^ 1] >= 0 &&
                vertex_of[clause[1] ^ 1] >= 0) {
                edges.insert(edges.end(), {vertex_of[clause[0] ^ 1], vertex_of[clause[1] ^ 1]});
                continue;
            }
            for (int literal : clause) {
                if (vertex_of[literal] >= 0 || vertex_of[literal ^ 1] >= 0) return std::nullopt;
                vertex_of[literal] = vertices++;
            }
            if ((pairs += clause.size() * clause.size()) > kMostPairsInParts) return std::nullopt;
            parts.add(clause);
        }
    }
    if (vertices == 0) return std::nullopt;
    return Split{parts.take(), std::move(edges)};
}

class Tabu : public Search {
  public:
    Tabu(const Problem& problem, std::uint64_t seed, Ticker& ticker)
        : ticker_(ticker), variables_(problem.variables) {
        std::optional<Split> found = split(problem, ticker);
        require(found.has_value(), "the problem is not a plain choice");
        auto& [parts, edges] = *found;
        for (int part = 0; part < parts.size(); ++part) {
            for (int v = parts.starts()[part]; v < parts.starts()[part + 1]; ++v) {
                for (int u = parts.starts()[part]; u < v; ++u) edges.insert(edges.end(), {u, v});
                ticker.tick(parts[part].size());
            }
        }
        Effort effort{ticker, 0};
        instance_.emplace(
            Graph(undirected(parts.values().size(), std::move(edges), effort)).complement());
        instance_->lower_upper_bound(parts.size());
        tabu_.emplace(*instance_, seed, ticker);
        parts_ = parts, work_ = effort.spent;
    }

    Answer run(std::int64_t until) override {
        tabu_->advance(until - work_, false, ticker_);
        work_ = until;
        return instance_->solved() ? Answer::satisfiable : Answer::open;
    }

    Values values() const override {
        Values values(2 * variables_);
        for (int literal : parts_.values()) set_true(values, literal ^ 1);
        for (int v : instance_->best()) set_true(values, parts_.values()[v]);
        return values;
    }

    std::int64_t work() const override { return work_; }
    Statistics statistics() const override { return {.flips = tabu_->steps()}; }

  private:
    Ticker& ticker_;
    const int variables_;
    Ragged parts_;  // a vertex for each of their literals
    std::optional<cliques::Instance> instance_;
    std::optional<cliques::TabuSearch> tabu_;
    std::int64_t work_ = 0;
};

}  // namespace

bool is_plain_choice(const Problem& problem, Ticker& ticker) {
    return split(problem, ticker).has_value();
}

std::unique_ptr<Search> new_tabu(const Problem& problem, std::uint64_t seed, Ticker& ticker) {
    return std::make_unique<Tabu>(problem, seed, ticker);
}

}  // namespace kernel
