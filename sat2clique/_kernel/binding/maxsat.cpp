#include "binding/binding.hpp"
#include "maxsat/optimiser.hpp"

namespace kernel::maxsat {
namespace {

int literal_of(std::int64_t dimacs, int variables) {
    require(dimacs != 0 && std::abs(dimacs) <= variables, "literal out of range");
    return 2 * (std::abs(dimacs) - 1) + (dimacs < 0);
}

// Local search from a model, or with none branch and bound. It keeps its Control from call to call,
// and cannot go on after an exception.
class MaxSatSearch {
  public:
    MaxSatSearch(Ticker& ticker, int variables, const Ragged& hard, const Ragged& soft,
                 const std::vector<Weight>& weights, std::optional<IntArray> model,
                 std::uint64_t seed)
        : ticker_(ticker) {
        require(variables >= 0 && variables < 1 << 30 && weights.size() == soft.size(),
                "bad sizes");
        WeightedClauses all;
        Rows rows;
        Ints clause;
        auto add = [&](IntSpan literals, Weight weight) {
            ticker.tick(4 * literals.size());
            clause.clear();
            for (int literal : literals) clause.push_back(literal_of(literal, variables));
            if (weight > 0 && tidy(clause)) rows.add(clause), all.weights.push_back(weight);
        };
        for (int index = 0; index < hard.size(); ++index) add(hard[index], kHard);
        for (Weight index = 0, room = kHard; index < soft.size(); room -= weights[index++]) {
            require(weights[index] >= 0 && weights[index] < room, "weights out of range");
            add(soft[index], weights[index]);
        }
        all.problem = {variables, rows.take()};
        Values start(2 * variables);
        for (int literal : model.value_or(IntArray()))
            set_true(start, literal_of(literal, variables));
        search_ = model ? new_local_search(all, start, seed, ticker_)
                        : new_branch_and_bound(all, ticker_);
    }

    // The true variables of the model that the search found in this call, if any.
    std::optional<IntArray> advance(std::int64_t work, Weight upper) {
        require(!unusable_.exchange(true), "the search is in use, or was cut short");
        const std::optional<Values> values = search_->advance(work, upper);
        unusable_ = false;
        if (!values) return std::nullopt;
        Ints variables;
        for (int literal = 0; literal < values->size(); literal += 2) {
            if ((*values)[literal] > 0) variables.push_back(literal / 2 + 1);
        }
        return IntArray(std::move(variables));
    }
    bool finished() const { return search_->finished; }

  private:
    Ticker ticker_;
    std::unique_ptr<Optimiser> search_;
    std::atomic<bool> unusable_ = false;
};

const Area area(3, [](nb::module_& module) {
    nb::class_<MaxSatSearch>(module, "MaxSatSearch")
        .def(nb::init<Ticker&, int, const Ragged&, const Ragged&, const std::vector<Weight>&,
                      std::optional<IntArray>, std::uint64_t>(),
             "control"_a, "variables"_a, "hard"_a, "soft"_a, "weights"_a, "model"_a.none(),
             "seed"_a, released, nb::keep_alive<1, 2>())
        .def("advance", &MaxSatSearch::advance, "work"_a, "upper"_a = kHard, released)
        .def_prop_ro("finished", &MaxSatSearch::finished);
});

}  // namespace
}  // namespace kernel::maxsat
