// What the files of the binding share. Each of them adds its own area to the module.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "binding/interpreter.hpp"
#include "core/control.hpp"

using namespace nb::literals;

namespace kernel {

// Defining a static Area registers a part of the module. Areas are bound in rising order of rank,
// so that a signature can name the classes of a lower one.
struct Area {
    Area(int rank, void (*bind)(nb::module_&));
};

// Lets Python run its signal handlers, and throws what they raise.
void poll_signals();

// Runs body(ticker) without the GIL. The body must not touch a Python object.
template <class Body>
auto released(Control& control, Body body) {
    const WithoutGil release;
    Ticker ticker(control, poll_signals);
    return body(ticker);
}

// Wraps function(arguments..., ticker) to take a Control in place of the ticker, and release the
// GIL.
template <class... Arguments>
auto controlled(auto function) {
    return [function](Arguments... arguments, Control& control) {
        return released(
            control, [&](Ticker& ticker) { return std::invoke(function, arguments..., ticker); });
    };
}

// The list of item(0), item(1) and so on, each of which is an nb::object.
template <class Item>
nb::list list_of(std::size_t size, Item item) {
    auto list = nb::borrow<nb::list>(checked(PyList_New(size)));
    for (std::size_t i = 0; i < size; ++i) PyList_SET_ITEM(list.ptr(), i, item(i).release().ptr());
    return list;
}

inline std::string_view view(const nb::bytes& text) { return {text.c_str(), text.size()}; }
inline nb::bytes to_bytes(std::string_view text) { return nb::bytes(text.data(), text.size()); }

inline void check_index(std::int64_t index, std::int64_t size) {
    if (index < 0 || index >= size) throw nb::index_error("index out of range");
}

}  // namespace kernel
