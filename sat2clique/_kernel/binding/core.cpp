#include <nanobind/stl/tuple.h>

#include "binding/binding.hpp"
#include "core/graph.hpp"

namespace kernel {
namespace {

template <class Item>
using Iterable = nb::typed<nb::iterable, Item>;

// Takes what operator.index takes, except bool. A dict's keys are seldom what its owner meant.
void append_ints(Ints& values, nb::handle items) {
    if (PyDict_Check(items.ptr()) || PyUnicode_Check(items.ptr()) || PyBytes_Check(items.ptr())) {
        throw nb::type_error("a dict, str or bytes is not a list here");
    }
    for_each_item(items, [&](nb::handle item) {
        if (PyBool_Check(item.ptr())) throw nb::type_error("a bool is not a number here");
        const Py_ssize_t value = call_python(PyNumber_AsSsize_t, item.ptr(), nullptr);
        if (value == -1 && PyErr_Occurred()) throw nb::python_error();
        if (value != static_cast<int>(value)) throw std::overflow_error("number out of range");
        values.push_back(value);
        if (values.size() % 65536 == 0) poll_signals();
    });
}

nb::typed<nb::list, int> to_list(IntSpan values) {
    return list_of(values.size(), [&](int i) { return checked(PyLong_FromLong(values[i])); });
}

nb::bytes raw_bytes(const IntArray& array) {
    return nb::bytes(array.begin(), array.size() * sizeof(int));
}

IntArray from_raw_bytes(nb::bytes data) { return IntArray(to_ints(data)); }

void bind_arrays(nb::module_& module) {
    nb::class_<IntArray>(module, "IntArray")
        .def(
            "__init__",
            [](IntArray* self, Iterable<int> items) {
                Ints values;
                append_ints(values, items);
                new (self) IntArray(std::move(values));
            },
            "items"_a)
        .def_static(
            "count_to",
            [](int end) {
                require(end >= 0, "negative count");
                Ints values(end);
                for (int i = 0; i < end; ++i) values[i] = i;
                return IntArray(std::move(values));
            },
            "end"_a)
        .def("__len__", &IntArray::size)
        .def("__getitem__",
             [](const IntArray& self, std::int64_t index) {
                 check_index(index, self.size());
                 return self[index];
             })
        .def("tolist", [](const IntArray& self) { return to_list(self.span()); })
        // As bytes, NumPy's arrays cross without a loop in Python.
        .def("tobytes", raw_bytes)
        .def_static("frombytes", from_raw_bytes, "data"_a)
        .def("__getstate__", raw_bytes)
        .def("__setstate__",
             [](IntArray* self, nb::bytes data) { new (self) IntArray(from_raw_bytes(data)); });

    nb::class_<Ragged>(module, "Ragged")
        .def(nb::init<IntArray, IntArray>(), "values"_a, "starts"_a)
        .def_static(
            "from_rows",
            [](Iterable<Iterable<int>> rows, Ticker& ticker) {
                Ints values, starts{0};
                // A generator may take any time over a row, so the clock is read after each.
                const int least = PySequence_Check(rows.ptr()) ? 16 : Ticker::kWorkPerLook;
                for_each_item(rows, [&](nb::handle row) {
                    append_ints(values, row);
                    ticker.tick(least + 4 * (values.size() - starts.back()));
                    starts.push_back(values.size());
                });
                return Ragged(IntArray(std::move(values)), IntArray(std::move(starts)));
            },
            "rows"_a, "control"_a)
        .def("__len__", &Ragged::size)
        .def("__getitem__",
             [](const Ragged& self, std::int64_t row) {
                 check_index(row, self.size());
                 return to_list(self[row]);
             })
        .def("with_rows", joined<Ragged>, "more"_a)
        .def("row_of", &Ragged::row_of, "index"_a)
        .def("equals", &Ragged::operator==, "other"_a)
        .def_prop_ro("values", &Ragged::values, nb::rv_policy::copy)
        .def_prop_ro("starts", &Ragged::starts, nb::rv_policy::copy)
        .def("__reduce__", [](nb::handle_t<Ragged> self) {
            return nb::make_tuple(self.type(),
                                  nb::make_tuple(self.attr("values"), self.attr("starts")));
        });
}

void bind_control(nb::module_& module) {
    nb::exception<TimeUp>(module, "TimeUp");
    nb::class_<Control>(module, "Control")
        .def(nb::init<double, const Control*>(), "seconds"_a, "earlier"_a = nb::none())
        .def("stop", &Control::stop)
        .def_prop_ro("elapsed", &Control::elapsed)
        .def_prop_ro("remaining", &Control::remaining)
        .def_prop_ro("steps", &Control::steps)
        .def_prop_ro("best_size", &Control::best_size)
        .def_prop_ro("best", &Control::best);

    nb::enum_<Vectors>(module, "Vectors")
        .value("portable", Vectors::portable)
        .value("avx2", Vectors::avx2)
        .value("avx512", Vectors::avx512);
    module.def("supported_vectors", supported_vectors);
    module.def("limit_vectors", [](Vectors level) { vector_limit = level; }, "level"_a);
}

// What a pickle holds: any parts, the number of classes or else of vertices, their stored pairs
// end to end, and whether those are the edges.
using GraphState = std::tuple<std::optional<Ragged>, int, IntArray, bool>;

GraphState graph_state(const Graph& graph) {
    const Partite* form = graph.stored_form();
    const int count = form ? form->class_count() : graph.vertex_count();
    Ints pairs;
    for (int a = 0; a < count; ++a) {
        for (int b : form ? form->non_adjacent(a) : graph.stored_lists()[a]) {
            if (a < b) pairs.insert(pairs.end(), {a, b});
        }
    }
    const auto parts = form ? std::optional(form->parts()) : std::nullopt;
    return {parts, count, IntArray(std::move(pairs)), graph.stores_edges()};
}

void restore_graph(Graph* self, const GraphState& state) {
    const auto& [parts, count, pairs, stores_edges] = state;
    Control control(std::numeric_limits<double>::infinity());
    Ticker ticker(control, poll_signals);
    const Graph graph = parts ? Graph(std::make_shared<Partite>(*parts, count, pairs, ticker))
                              : Graph(count, pairs, ticker);
    new (self) Graph(graph.stores_edges() == stores_edges ? graph : graph.complement());
}

void bind_graph(nb::module_& module) {
    const auto from_parts = [](Ragged parts, int class_count, IntSpan non_edges, Ticker& ticker) {
        return Graph(std::make_shared<Partite>(parts, class_count, non_edges, ticker));
    };
    nb::class_<Graph>(module, "Graph")
        .def(nb::init<int, IntSpan, Ticker&>(), "vertex_count"_a, "edges"_a, "control"_a, released)
        .def_static("from_parts", from_parts, "parts"_a, "class_count"_a, "non_edges"_a,
                    "control"_a, released)
        .def_prop_ro("vertex_count", &Graph::vertex_count)
        .def_prop_ro("edge_count", &Graph::edge_count)
        .def_prop_ro("density", &Graph::density)
        .def_prop_ro("is_partite", [](const Graph& self) { return self.partite() != nullptr; })
        .def("__getstate__", graph_state)
        .def("__setstate__", restore_graph)
        .def("complement", &Graph::complement)
        .def(
            "has_edge",
            [](const Graph& self, int u, int v) {
                check_index(u, self.vertex_count());
                check_index(v, self.vertex_count());
                return self.has_edge(u, v);
            },
            "u"_a, "v"_a)
        .def(
            "degree",
            [](const Graph& self, int vertex) {
                check_index(vertex, self.vertex_count());
                return self.degree(vertex);
            },
            "vertex"_a)
        .def(
            "neighbors",
            [](const Graph& self, int vertex) {
                check_index(vertex, self.vertex_count());
                Ints neighbors;
                self.neighbors(vertex, neighbors);
                return to_list(neighbors);
            },
            "vertex"_a)
        .def("find_clash", &Graph::find_clash, "vertices"_a, "control"_a, released);
}

const Area area(0, [](nb::module_& module) {
    bind_control(module);
    bind_arrays(module);
    bind_graph(module);
});

}  // namespace
}  // namespace kernel
