#include <nanobind/stl/function.h>

#include "binding/binding.hpp"
#include "clique/enumerate.hpp"
#include "clique/lists.hpp"
#include "clique/search.hpp"

namespace kernel::cliques {
namespace {

// Millions of cliques pass through here, so their lists are made as cheaply as can be.
class Listing {
  public:
    Listing(const Graph& graph, int least, int most, bool largest, Control& control)
        : lister_(released(
              control,
              [&](Pulse& pulse) { return CliqueLister(graph, {least, most, largest}, pulse); })),
          numbers_(std::bit_ceil<unsigned>(std::min(graph.vertex_count(), 1 << 16))) {}

    nb::typed<nb::list, nb::typed<nb::list, int>> next(Control& control) {
        const Ragged rows = released(control, [&](Pulse& pulse) { return lister_.next(pulse); });
        nb::list result;
        for (int r = 0; r < rows.size(); ++r) {
            const IntSpan row = rows[r];
            const nb::object list = checked(PyList_New(row.size()));
            // The cycle collector would spend more time on these lists than the search does. The
            // price is that a cycle which a caller builds through one of them is never freed.
            PyObject_GC_UnTrack(list.ptr());
            for (std::size_t i = 0; i < row.size(); ++i) {
                PyList_SET_ITEM(list.ptr(), i, number(row[i]).inc_ref().ptr());
            }
            result.append(list);
        }
        return result;
    }

  private:
    // The cliques of a vertex share one object for it.
    nb::handle number(int vertex) {
        auto& [value, object] = numbers_[vertex & (numbers_.size() - 1)];
        if (!object || value != vertex) object = checked(PyLong_FromLong(vertex)), value = vertex;
        return object;
    }

    CliqueLister lister_;
    std::vector<std::pair<int, nb::object>> numbers_;
};

const Area area(3, [](nb::module_& module) {
    nb::enum_<CliqueStrategy>(module, "CliqueStrategy")
        .value("measured", CliqueStrategy::measured)
        .value("branch", CliqueStrategy::branch)
        .value("neighborhoods", CliqueStrategy::neighborhoods)
        .value("learn", CliqueStrategy::learn);
    module.def(
        "search_clique",
        [](const Graph& graph, int least, int most, std::uint64_t seed, int threads,
           int matrix_vertices, CliqueStrategy strategy, Planner planner, Control& control) {
            require(least >= 0 && most >= 0 && threads > 0, "size or threads out of range");
            released(control, [&](Pulse& pulse) {
                search_clique(graph, {control, least, most},
                              {seed, threads, matrix_vertices, strategy, std::cref(planner)},
                              pulse);
            });
        },
        "graph"_a, "least"_a, "most"_a, "seed"_a, "threads"_a, "matrix_vertices"_a, "strategy"_a,
        "planner"_a, "control"_a);
    module.def(
        "induced",
        [](const Graph& graph, const IntArray& vertices, Control& control) {
            return released(control,
                            [&](Pulse& pulse) { return induced(graph, vertices.span(), pulse); });
        },
        "graph"_a, "vertices"_a, "control"_a);

    module.def("enumerates_whole", enumerates_whole, "graph"_a);
    module.def(
        "count_maximal_cliques",
        [](const Graph& graph, int least, int most, bool largest, int threads, Control& control) {
            return released(control, [&](Pulse& pulse) {
                return count_maximal_cliques(graph, {least, most, largest}, threads, pulse);
            });
        },
        "graph"_a, "least"_a, "most"_a, "largest"_a, "threads"_a, "control"_a);
    nb::class_<Listing>(module, "CliqueLister")
        .def(nb::init<const Graph&, int, int, bool, Control&>(), "graph"_a, "least"_a, "most"_a,
             "largest"_a, "control"_a)
        .def("next", &Listing::next, "control"_a);
});

}  // namespace
}  // namespace kernel::cliques
