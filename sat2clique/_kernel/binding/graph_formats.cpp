#include <nanobind/stl/string.h>

#include "binding/binding.hpp"
#include "text/graph_scanner.hpp"
#include "text/writing.hpp"

namespace kernel {
namespace {

const Area area(2, [](nb::module_& module) {
    nb::class_<LineScanner>(module, "LineScanner")
        .def(
            "scan",
            [](LineScanner& self, nb::bytes text, std::size_t offset, std::int64_t line) {
                return self.scan(view(text), offset, line);
            },
            "text"_a, "offset"_a, "line"_a)
        .def_prop_ro("pair_count", &LineScanner::pair_count)
        .def("weights", &LineScanner::weights)
        .def("take_graph", &LineScanner::take_graph, "vertex_count"_a, "control"_a, released);

    nb::class_<PairScanner, LineScanner>(module, "PairScanner")
        .def(nb::init<>())
        .def("expect", &PairScanner::expect, "vertex_count"_a, "tag"_a, "values"_a)
        .def("add", &PairScanner::add, "u"_a, "v"_a);

    nb::class_<RowScanner, LineScanner>(module, "RowScanner")
        .def(nb::init<int, int, bool, bool>(), "vertex_count"_a, "leading"_a, "weighted"_a,
             "keeps_last"_a)
        .def_prop_ro("row_count", &RowScanner::row_count);

    nb::class_<NameScanner, LineScanner>(module, "NameScanner")
        .def(nb::init<char, int, int, int>(), "separator"_a, "width"_a, "first_column"_a,
             "second_column"_a)
        .def("add", &NameScanner::add, "u"_a, "v"_a, "line"_a)
        .def("names", &NameScanner::names)
        .def("first_line", &NameScanner::first_line, "name"_a)
        .def("take_numbered_graph", &NameScanner::take_numbered_graph, "control"_a, released);

    module.def(
        "triangle_graph",
        [](int vertex_count, nb::bytes bits, Ticker& ticker) {
            const std::string_view data = view(bits);
            return WithoutGil(), triangle_graph(vertex_count, data, ticker);
        },
        "vertex_count"_a, "bits"_a, "control"_a);

    nb::enum_<Layout>(module, "Layout")
        .value("upper_pairs", Layout::upper_pairs)
        .value("lower_pairs", Layout::lower_pairs)
        .value("rows", Layout::rows)
        .value("triangle", Layout::triangle);

    nb::class_<GraphText>(module, "GraphText")
        .def(nb::init<const Graph&, Layout, std::string, std::string, std::vector<std::string>>(),
             "graph"_a, "layout"_a, "tag"_a, "separator"_a, "names"_a)
        .def(
            "block",
            [](const GraphText& self, int first, Ticker& ticker) {
                const auto [text, next] = (WithoutGil(), self.block(first, ticker));
                return std::pair(to_bytes(text), next);
            },
            "first"_a, "control"_a);
});

}  // namespace
}  // namespace kernel
