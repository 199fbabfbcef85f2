#include "binding/binding.hpp"
#include "sat/plan.hpp"
#include "sat/store/store.hpp"

namespace kernel {

static void bind_plan(nb::module_& module) {
    nb::class_<Shape>(module, "Shape")
        .def_ro("variables", &Shape::variables)
        .def_ro("clauses", &Shape::clauses)
        .def_ro("literals", &Shape::literals)
        .def_ro("width", &Shape::width)
        .def_ro("same_width", &Shape::same_width)
        .def_ro("repeated", &Shape::repeated)
        .def_ro("dispersion", &Shape::dispersion)
        .def_ro("plain_choice", &Shape::plain_choice)
        .def_ro("fits_look_ahead", &Shape::fits_look_ahead);
    nb::class_<State>(module, "State")
        .def_ro("shape", &State::shape, nb::rv_policy::copy)
        .def_ro("variables", &State::variables)
        .def_ro("literals", &State::literals)
        .def_ro("proved", &State::proved)
        .def_ro("suggested", &State::suggested)
        .def_ro("spent", &State::spent)
        .def_ro("finished", &State::finished)
        .def_ro("merged", &State::merged)
        .def_ro("outputs", &State::outputs)
        .def_ro("symmetric", &State::symmetric)
        .def_ro("fewest_false", &State::fewest_false);
    // The list is converted here, since nanobind's conversion aborts if memory runs out.
    using Share = std::pair<Technique, double>;
    nb::class_<Step>(module, "Step")
        .def(
            "__init__",
            [](Step* self, nb::typed<nb::list, Share> techniques, std::int64_t work, bool alone,
               int growth, bool releases) {
                std::vector<Share> shares;
                for (nb::handle item : techniques) {
                    const auto [name, share] = nb::cast<Share>(item);
                    shares.emplace_back(technique_named(name), share);
                }
                new (self) Step{std::move(shares), work, alone, growth, releases};
            },
            "techniques"_a, "work"_a, "alone"_a = false, "growth"_a = 0, "releases"_a = false);
    nb::class_<Planner>(module, "Planner")
        .def(
            "__init__",
            [](Planner* self, nb::typed<nb::callable, Step(State)> next_step) {
                new (self) Planner(Callback<Step, State>(next_step));
            },
            "next_step"_a);
}

static void bind_profile(nb::module_& module) {
    nb::class_<Statistics>(module, "Statistics")
        .def_ro("seconds", &Statistics::seconds)
        .def_ro("conflicts", &Statistics::conflicts)
        .def_ro("decisions", &Statistics::decisions)
        .def_ro("propagations", &Statistics::propagations)
        .def_ro("restarts", &Statistics::restarts)
        .def_ro("flips", &Statistics::flips)
        .def_ro("removed_variables", &Statistics::removed_variables)
        .def_ro("removed_clauses", &Statistics::removed_clauses);
    module.def(
        "profile",
        [](const Control& control) {
            const auto [all, left, _] = control.profile().snapshot();
            std::vector techniques(all.begin(), all.end());
            std::erase_if(techniques, [](const auto& entry) { return entry.first.empty(); });
            using Left = std::optional<std::pair<int, int>>;
            return std::pair(techniques, left ? Left({left->variables, left->clauses}) : Left());
        },
        "control"_a);
    nb::class_<Symmetry>(module, "Symmetry")
        .def(
            "__init__",
            [](Symmetry* self, const Control& control) {
                new (self) Symmetry(control.profile().snapshot().symmetry);
            },
            "control"_a)
        .def_ro("generators", &Symmetry::generators)
        .def_ro("rows", &Symmetry::rows)
        .def_ro("row_length", &Symmetry::row_length)
        .def_ro("clauses", &Symmetry::clauses)
        .def_ro("needs_dsr", &Symmetry::needs_dsr);
    module.def(
        "charge",
        [](Control& control, std::string_view technique, double seconds, std::int64_t conflicts,
           std::int64_t decisions, std::int64_t propagations, std::int64_t restarts) {
            control.profile().add(technique_named(technique),
                                  {conflicts, decisions, propagations, restarts, 0, 0, 0, seconds});
        },
        "control"_a, "technique"_a, "seconds"_a, "conflicts"_a = 0, "decisions"_a = 0,
        "propagations"_a = 0, "restarts"_a = 0);
}

static const Area area(2, [](nb::module_& module) {
    bind_plan(module);
    bind_profile(module);
    module.def(
        "check_invariants", [](bool on) { return checking_invariants.exchange(on); }, "on"_a);
});

}  // namespace kernel
