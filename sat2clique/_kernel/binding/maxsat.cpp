#include "binding/binding.hpp"
#include "maxsat/branch_and_bound.hpp"
#include "maxsat/local_search.hpp"

namespace kernel::maxsat {
namespace {

int literal_of(std::int64_t dimacs, int variables) {
    require(dimacs != 0 && std::abs(dimacs) <= variables, "literal out of range");
    return 2 * (std::abs(dimacs) - 1) + (dimacs < 0);
}

WeightedClauses weighted_clauses(int variables, const Ragged& hard, const Ragged& soft,
                                 const std::vector<Weight>& weights, Control& control) {
    require(variables >= 0 && variables < 1 << 30 && weights.size() == soft.size(), "bad sizes");
    Ticker ticker(control, poll_signals);
    WeightedClauses result;
    Rows rows;
    Ints clause;
    auto add = [&](IntSpan literals, Weight weight) {
        ticker.tick(4 * literals.size());
        clause.clear();
        for (int literal : literals) clause.push_back(literal_of(literal, variables));
        if (weight > 0 && tidy(clause)) rows.add(clause), result.weights.push_back(weight);
    };
    for (int index = 0; index < hard.size(); ++index) add(hard[index], kHard);
    for (Weight index = 0, room = kHard; index < soft.size(); room -= weights[index++]) {
        require(weights[index] >= 0 && weights[index] < room, "weights out of range");
        add(soft[index], weights[index]);
    }
    result.problem = {variables, rows.take()};
    return result;
}

// A search that keeps its Control from call to call. After an exception it cannot go on.
template <class Search>
struct Paused {
    template <class... Arguments>
    Paused(Control& control, const Arguments&... arguments)
        : ticker(control, poll_signals), search(arguments..., ticker) {}

    // The true variables of the model that the search found in this call, if any.
    template <class... Arguments>
    std::optional<IntArray> advance(Arguments... arguments) {
        require(!std::exchange(unusable, true), "the search is in use, or was cut short");
        std::optional<Values> values;
        {
            const WithoutGil release;
            values = search.advance(arguments...);
        }
        unusable = false;
        if (!values) return std::nullopt;
        Ints variables;
        for (int literal = 0; literal < values->size(); literal += 2) {
            if ((*values)[literal] > 0) variables.push_back(literal / 2 + 1);
        }
        return IntArray(std::move(variables));
    }

    Ticker ticker;
    Search search;
    bool unusable = false;
};

const Area area(3, [](nb::module_& module) {
    nb::class_<WeightedClauses>(module, "WeightedClauses");
    module.def("weighted_clauses", weighted_clauses, "variables"_a, "hard"_a, "soft"_a, "weights"_a,
               "control"_a);

    using Local = Paused<LocalSearch>;
    nb::class_<Local>(module, "MaxSatLocalSearch")
        .def(
            "__init__",
            [](Local* self, Control& control, const WeightedClauses& clauses, const IntArray& model,
               std::uint64_t seed) {
                const int variables = clauses.problem.variables;
                Values start(2 * variables);
                for (int literal : model) set_true(start, literal_of(literal, variables));
                new (self) Local(control, clauses, start, seed);
            },
            "control"_a, "clauses"_a, "model"_a, "seed"_a, nb::keep_alive<1, 2>())
        .def("advance", &Local::advance<std::int64_t>, "work"_a);

    using Exact = Paused<BranchAndBound>;
    nb::class_<Exact>(module, "MaxSatBranchAndBound")
        .def(nb::init<Control&, const WeightedClauses&>(), "control"_a, "clauses"_a,
             nb::keep_alive<1, 2>())
        .def("advance", &Exact::advance<std::int64_t, Weight>, "work"_a, "upper"_a)
        .def_prop_ro("finished", [](const Exact& self) { return self.search.finished(); });
});

}  // namespace
}  // namespace kernel::maxsat
