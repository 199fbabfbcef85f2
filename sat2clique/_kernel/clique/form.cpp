#include "clique/form.hpp"

#include "maxsat/optimiser.hpp"
#include "sat/session.hpp"

namespace kernel::cliques {
namespace {

constexpr std::int64_t kLargestTotalizer = 1 << 23;

// A form whose cliques may miss some parts of another. Each part gets a relaxation vertex, which
// stands for missing it. Further parts are a totalizer, which allows only `most_missed` of those.
class RelaxedForm {
  public:
    RelaxedForm(const Partite& form, int most_missed, Ticker& ticker)
        : most_missed_(most_missed), ticker_(ticker), class_count_(form.class_count()) {
        for (int a = 0; a < form.class_count(); ++a) {
            ticker.tick(1 + form.non_adjacent(a).size());
            for (int b : form.non_adjacent(a)) {
                if (a < b) non_edges_.insert(non_edges_.end(), {a, b});
            }
        }
        for (int part = 0; part < form.parts().size(); ++part) {
            classes_.insert(classes_.end(), form.parts()[part].begin(), form.parts()[part].end());
            classes_.push_back(new_pair());
            end_part();
        }
        count(form.class_count(), form.parts().size());
    }

    Partite build() && {
        const Ragged parts(IntArray(std::move(classes_)), IntArray(std::move(starts_)));
        return Partite(parts, class_count_, non_edges_, ticker_);
    }

  private:
    // Two new non-adjacent classes: the one returned says yes, and the next says no.
    int new_pair() {
        non_edges_.insert(non_edges_.end(), {class_count_, class_count_ + 1});
        return std::exchange(class_count_, class_count_ + 2);
    }

    void end_part() {
        ticker_.tick(8);
        starts_.push_back(classes_.size());
    }

    // For `pairs` pairs from the class `first`: item i is forced if more than i of them say yes.
    Ints count(int first, int pairs) {
        if (pairs == 1) return {first};
        const int half = pairs / 2;
        const Ints left = count(first, half), right = count(first + 2 * half, pairs - half);
        Ints sum(std::min(pairs, most_missed_));
        for (int& item : sum) item = new_pair();
        for (int i = 0; i <= left.size(); ++i) {
            for (int j = !i; j <= right.size() && i + j <= most_missed_ + 1; ++j) {
                if (i) classes_.push_back(left[i - 1] + 1);
                if (j) classes_.push_back(right[j - 1] + 1);
                if (i + j <= most_missed_) classes_.push_back(sum[i + j - 1]);
                end_part();
            }
        }
        return sum;
    }

    const int most_missed_;
    Ticker& ticker_;
    int class_count_;
    Ints classes_, starts_{0}, non_edges_;
};

}  // namespace

PartiteForm::PartiteForm(Instance& instance, Ticker& ticker) : instance_(instance) {
    require(!instance.weighted(), "a partite form has no weights");
    if (!instance.graph.partite())
        recovered_ = recover_form(instance.non_neighbors(ticker), names_, ticker);
    const Ragged& parts = partite().parts();
    int reachable = 0;
    for (int part = 0; part < parts.size(); ++part) reachable += !parts[part].empty();
    instance.lower_upper_bound(reachable);
}

void PartiteForm::offer(Ints clique) {
    if (recovered_) {
        for (int& v : clique) v = names_[v];
    }
    instance_.offer(std::move(clique));
}

// The parts are its soft clauses, and the non-edges its hard ones.
void PartiteForm::search_locally(std::int64_t work, std::uint64_t seed, Ticker& ticker) {
    const Choices choices(partite());
    const Problem problem = choices.encode(partite().parts().size(), ticker);
    Weights weights(problem.clauses.size() - choices.encode(0, ticker).clauses.size(), 1);
    weights.resize(problem.clauses.size(), maxsat::kHard);
    const auto search =
        maxsat::new_local_search({problem, std::move(weights)}, best_values_, seed, ticker);
    // Writing a clique out takes a pass over the form, so that much work comes between two.
    const std::int64_t turn = 10'000 + problem.clauses.values().size();
    for (; (work > 0 || best_values_.empty()) && !instance_.solved(); work -= turn) {
        if (auto found = search->advance(turn))
            offer(choices.clique(best_values_ = *found, ticker));
    }
}

bool PartiteForm::test_upper_bound(std::int64_t work, const Planner& planner, std::uint64_t seed,
                                   int threads, Ticker& ticker) {
    const Ragged& parts = partite().parts();
    const std::int64_t most_missed = parts.size() - instance_.upper_bound();
    if (instance_.solved() || parts.size() * most_missed > kLargestTotalizer) return false;
    const std::unique_ptr<const Partite> relaxed(
        most_missed ? new Partite(RelaxedForm(partite(), most_missed, ticker).build()) : nullptr);
    Tracer no_proof;
    Session session(seed, no_proof);
    session.load(relaxed ? *relaxed : partite(), 0, ticker);
    const Answer answer = session.run_once(planner, threads, work, ticker);
    if (answer == Answer::satisfiable) {
        const IntArray chosen = session.clique(ticker);
        require(chosen.size() >= parts.size(), "the search left a part unmet");
        Ints clique;
        for (int part = 0; part < parts.size(); ++part) {
            // In a relaxed form, each earlier part has grown by one vertex.
            const int v = chosen[part] - (most_missed ? part : 0);
            if (v < parts.starts()[part + 1]) clique.push_back(v);
        }
        offer(std::move(clique));
    } else if (answer == Answer::unsatisfiable) {
        instance_.lower_upper_bound(instance_.upper_bound() - 1);
    }
    return answer != Answer::open;
}

}  // namespace kernel::cliques
