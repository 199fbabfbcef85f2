#include <nanobind/stl/tuple.h>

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
    // Each technique's name and figures, the size that is left, and the symmetry, as budget.py
    // names them.
    module.def(
        "profile",
        [](const Control& control) {
            const auto [all, left, s] = control.profile().snapshot();
            auto row = [](Technique name, Statistics t) {
                return std::tuple(name, t.seconds, t.conflicts, t.flips, t.removed_variables,
                                  t.removed_clauses, t.decisions, t.propagations, t.restarts);
            };
            std::vector<decltype(row({}, {}))> rows;
            for (auto [name, total] : all) {
                if (!name.empty()) rows.push_back(row(name, total));
            }
            return std::tuple(
                rows, std::pair(left.variables, left.clauses),
                std::tuple(s.generators, s.rows, s.row_length, s.clauses, s.needs_dsr));
        },
        "control"_a);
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
