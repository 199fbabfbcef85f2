#include <nanobind/stl/unique_ptr.h>

#include "binding/binding.hpp"
#include "clique/annealing.hpp"
#include "clique/branch.hpp"
#include "clique/enumerate.hpp"
#include "clique/form.hpp"
#include "clique/neighborhoods.hpp"
#include "clique/reducer.hpp"
#include "clique/tabu.hpp"
#include "two_phase/two_phase.hpp"

namespace kernel::cliques {
namespace {

// Millions of cliques pass through here, so their lists are made as cheaply as can be.
class Lister {
  public:
    Lister(const Graph& graph, Sizes sizes, Ticker& ticker)
        : listing_(list_maximal_cliques(graph, sizes, ticker)),
          numbers_(std::bit_ceil<unsigned>(std::min(graph.vertex_count(), 1 << 16))) {}

    nb::typed<nb::list, nb::typed<nb::list, int>> next(Ticker& ticker) {
        const Ragged rows = (WithoutGil(), listing_(ticker));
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

    const Listing listing_;
    std::vector<std::pair<int, nb::object>> numbers_;
};

// A class whose constructor takes what it works on, some `Others`, and a ticker.
template <class T, class Subject, class... Others>
auto bind_search(nb::module_& module, const char* name, auto... names) {
    return nb::class_<T>(module, name)
        .def(nb::init<Subject&, Others..., Ticker&>(), names..., "control"_a, released,
             nb::keep_alive<1, 2>());
}

void bind_instance(nb::module_& module) {
    bind_search<Instance, Instance, Ints>(module, "CliqueInstance", "whole"_a, "vertices"_a)
        .def(nb::init<Graph, Weights, Control*>(), "graph"_a, "weights"_a = Weights(),
             "observer"_a = nb::none(), nb::keep_alive<1, 4>())
        .def_ro("graph", &Instance::graph)
        .def_prop_ro("weighted", &Instance::weighted)
        .def_prop_ro("cutoff", &Instance::cutoff)
        .def_prop_ro("upper_bound", &Instance::upper_bound)
        .def_prop_ro("solved", &Instance::solved)
        .def_prop_ro("best", &Instance::best)
        .def_prop_ro("best_weight", &Instance::best_weight)
        .def("raise_cutoff", &Instance::raise_cutoff, "weight"_a)
        .def("lower_upper_bound", &Instance::lower_upper_bound, "weight"_a)
        .def("offer", &Instance::offer, "clique"_a)
        .def("non_neighbors", &Instance::non_neighbors, "control"_a, released);
    module.def("induced", induced, "graph"_a, "vertices"_a, "control"_a, released);
    module.def("adjacency_lists", adjacency_lists, "graph"_a, "control"_a, released);
}

void bind_searches(nb::module_& module) {
    using Seed = std::uint64_t;
    bind_search<BranchAndBound, Instance>(module, "CliqueBranchAndBound", "instance"_a)
        .def("advance", &BranchAndBound::advance, "work"_a, "threads"_a, "control"_a, released);
    bind_search<NeighborhoodSearch, Instance, int>(module, "NeighborhoodSearch", "instance"_a,
                                                   "most_in_core"_a)
        .def_prop_ro("core", &NeighborhoodSearch::core)
        .def_prop_ro("upper_bound", &NeighborhoodSearch::upper_bound)
        .def("advance", &NeighborhoodSearch::advance, "work"_a, "threads"_a, "control"_a, released);
    bind_search<TabuSearch, Instance, Seed>(module, "TabuSearch", "instance"_a, "seed"_a)
        .def("advance", &TabuSearch::advance, "work"_a, "penalties"_a, "control"_a, released);
    bind_search<Annealing, Instance, Seed>(module, "Annealing", "instance"_a, "seed"_a)
        .def("advance", &Annealing::advance, "work"_a, "control"_a, released);

    module.def("recovery_work", recovery_work, "non_neighbors"_a);
    bind_search<PartiteForm, Instance>(module, "PartiteForm", "instance"_a)
        .def_prop_ro("part_count",
                     [](const PartiteForm& self) { return self.partite().parts().size(); })
        .def_prop_ro("class_count",
                     [](const PartiteForm& self) { return self.partite().class_count(); })
        .def("search_locally", &PartiteForm::search_locally, "work"_a, "seed"_a, "control"_a,
             released)
        .def("test_upper_bound", &PartiteForm::test_upper_bound, "work"_a, "planner"_a, "seed"_a,
             "threads"_a, "control"_a, released);
}

void bind_reducer(nb::module_& module) {
    nb::enum_<Rule>(module, "Rule", nb::is_flag())
        .value("simplicial", simplicial)
        .value("folding", folding)
        .value("domination", domination)
        .value("twins", twins);
    nb::class_<Reducer>(module, "Reducer")
        .def(nb::init<Instance&, Ticker&>(), "instance"_a, "control"_a, released)
        .def("enqueue_all", &Reducer::enqueue_all)
        .def("branch", &Reducer::branch, "vertex"_a, "taken"_a)
        .def("reduce", &Reducer::reduce, "rules"_a, "work"_a, "control"_a, released)
        .def("split", &Reducer::split, "control"_a, released)
        .def_prop_ro("offset", &Reducer::offset)
        .def_prop_ro("left", &Reducer::left)
        .def_prop_ro("spent", &Reducer::spent)
        .def("lift", &Reducer::lift, "cliques"_a);
}

const Area area(3, [](nb::module_& module) {
    bind_instance(module), bind_searches(module), bind_reducer(module);
    nb::class_<TwoPhase>(module, "TwoPhase")
        .def_static("prepare", TwoPhase::prepare, "graph"_a, "most_neighbors"_a, "brief"_a,
                    "control"_a, released)
        .def("find_largest", &TwoPhase::find_largest, "stop_at"_a, "work_limit"_a, "threads"_a,
             "control"_a, released)
        .def("cliques", &TwoPhase::cliques, "first"_a, "end"_a, "threads"_a, "control"_a, released);
    module.def("enumerates_whole", enumerates_whole, "graph"_a);
    nb::class_<Sizes>(module, "Sizes")
        .def(nb::init<int, int, bool>(), "least"_a, "most"_a, "largest"_a = false)
        .def("allow", &Sizes::allow, "size"_a);
    module.def("count_maximal_cliques", count_maximal_cliques, "graph"_a, "sizes"_a, "threads"_a,
               "control"_a, released);
    nb::class_<Lister>(module, "CliqueLister")
        .def(nb::init<const Graph&, Sizes, Ticker&>(), "graph"_a, "sizes"_a, "control"_a, released)
        .def("next", &Lister::next, "control"_a);
});

}  // namespace
}  // namespace kernel::cliques
