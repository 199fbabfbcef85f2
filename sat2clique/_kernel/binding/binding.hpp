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

// Marks a function that runs without the GIL, and so must touch no Python object.
inline constexpr nb::call_guard<WithoutGil> released;

// The list of item(0), item(1) and so on, each of which is an nb::object.
template <class Item>
nb::list list_of(std::size_t size, Item item) {
    auto list = nb::borrow<nb::list>(checked(PyList_New(size)));
    for (std::size_t i = 0; i < size; ++i) PyList_SET_ITEM(list.ptr(), i, item(i).release().ptr());
    return list;
}

inline std::string_view view(const nb::bytes& text) { return {text.c_str(), text.size()}; }
inline nb::bytes to_bytes(std::string_view text) { return nb::bytes(text.data(), text.size()); }

inline Ints to_ints(const nb::bytes& data) {
    Ints values(data.size() / sizeof(int));
    std::copy_n(data.c_str(), values.size() * sizeof(int), reinterpret_cast<char*>(values.data()));
    return values;
}
using ByteSink = nb::typed<nb::callable, nb::object(nb::bytes)>;

inline void check_index(std::int64_t index, std::int64_t size) {
    if (index < 0 || index >= size) throw nb::index_error("index out of range");
}

}  // namespace kernel

// Where a function takes a `Local`, Python gives the `Given` that it is made from.
template <class Local, class Given, auto make>
struct Converting {
    static constexpr auto Name = nb::detail::const_name<Given>();
    template <class>
    using Cast = Local&;
    template <class>
    static constexpr bool can_cast() {
        return true;
    }
    bool from_python(nb::handle source, auto...) noexcept {
        Given* given = nullptr;
        return nb::try_cast(source, given, false) && given && (value.emplace(make(*given)), true);
    }
    operator Local&() { return *value; }
    std::optional<Local> value;
};

namespace nanobind::detail {
using kernel::Control, kernel::IntArray, kernel::IntSpan, kernel::Ticker;
inline Ticker ticker_of(Control& control) { return Ticker(control, kernel::poll_signals); }
inline IntSpan span_of(IntArray& array) { return array.span(); }
template <>
struct type_caster<Ticker> : Converting<Ticker, Control, ticker_of> {};
template <>
struct type_caster<IntSpan> : Converting<IntSpan, IntArray, span_of> {};
}  // namespace nanobind::detail
