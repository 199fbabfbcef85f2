#include <map>

#include "binding/binding.hpp"

namespace kernel {

static auto& areas() {
    static std::multimap<int, void (*)(nb::module_&)> registered;
    return registered;
}

Area::Area(int rank, void (*bind)(nb::module_&)) { areas().emplace(rank, bind); }

void poll_signals() {
    if (const WithGil gil; gil && call_python(PyErr_CheckSignals) != 0) throw nb::python_error();
}

}  // namespace kernel

NB_MODULE(_native, module) {
    // Objects that a user's globals hold at exit are no leak worth a message.
    nb::set_leak_warnings(false);
    for (auto [rank, bind] : kernel::areas()) bind(module);
}
