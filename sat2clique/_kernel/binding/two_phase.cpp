#include "two_phase/two_phase.hpp"

#include "binding/binding.hpp"

namespace kernel {

static const Area area(2, [](nb::module_& module) {
    nb::class_<TwoPhase>(module, "TwoPhase")
        .def_static(
            "prepare",
            [](const Graph& graph, int most_neighbors, bool brief, Control& control) {
                return released(control, [&](Ticker& ticker) -> std::optional<TwoPhase> {
                    try {
                        return TwoPhase(graph, most_neighbors, brief, ticker);
                    } catch (const std::length_error&) {
                        return std::nullopt;
                    }
                });
            },
            "graph"_a, "most_neighbors"_a, "brief"_a, "control"_a)
        .def(
            "find_largest",
            [](const TwoPhase& self, int stop_at, std::int64_t work_limit, int threads,
               Control& control) {
                require(work_limit >= 0, "negative work limit");
                return released(control, [&](Ticker& ticker) {
                    return self.find_largest(stop_at, work_limit, threads, ticker);
                });
            },
            "stop_at"_a, "work_limit"_a, "threads"_a, "control"_a)
        .def(
            "cliques",
            [](const TwoPhase& self, int first, int end, int threads, Control& control) {
                return released(control, [&](Ticker& ticker) {
                    return self.cliques(first, end, threads, ticker);
                });
            },
            "first"_a, "end"_a, "threads"_a, "control"_a);
});

}  // namespace kernel
