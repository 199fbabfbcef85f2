// Leaving and entering the Python interpreter, in a way that lets it exit under a daemon thread.
//
// Once Python is exiting, it ends any other thread that asks for the GIL, by unwinding its stack.
// In C++ frames that aborts the process, and it would free what a search's other threads still use.
// So such a thread sleeps until the process ends, as it does from Python 3.14 on. nanobind's own
// GIL guards, iterators and wrappers of functions cannot do that, and these take their place.
#pragma once

#include <nanobind/nanobind.h>
#include <pthread.h>
#include <unistd.h>

#include <memory>
#include <stdexcept>
#include <string_view>
#include <utility>

namespace nb = nanobind;

namespace kernel {

// Calls a function of Python's C API that takes the GIL, or that may run Python code.
template <class Function, class... Arguments>
auto call_python(Function function, Arguments... arguments) {
    constexpr auto sleep = [](void*) {
        for (;;) pause();
    };
    decltype(function(arguments...)) result;
    pthread_cleanup_push(sleep, nullptr);
    result = function(arguments...);
    pthread_cleanup_pop(false);
    return result;
}

// Takes over a new reference from the C API, where null stands for an exception.
inline nb::object checked(PyObject* made) {
    if (!made) throw nb::python_error();
    return nb::steal(made);
}

template <class Visit>
void for_each_item(nb::handle items, Visit visit) {
    const nb::object iterator = checked(call_python(PyObject_GetIter, items.ptr()));
    while (PyObject* item = call_python(PyIter_Next, iterator.ptr())) visit(nb::steal(item));
    if (PyErr_Occurred()) throw nb::python_error();
}

class WithoutGil {
  public:
    WithoutGil() { saved_ = PyEval_SaveThread(); }
    ~WithoutGil() { restore(); }

  private:
    friend class WithGil;
    static void restore() {
        call_python([] { return PyEval_RestoreThread(std::exchange(saved_, nullptr)), true; });
    }
    static inline thread_local PyThreadState* saved_ = nullptr;
};

// For any thread. It is false on a search's own thread once Python is exiting.
class WithGil {
  public:
    WithGil() {
        if (resumed_) WithoutGil::restore();
        if (ensured_) state_ = call_python(PyGILState_Ensure);
    }
    ~WithGil() {
        if (resumed_) WithoutGil::saved_ = PyEval_SaveThread();
        if (ensured_) call_python([&] { return PyGILState_Release(state_), true; });
    }
    explicit operator bool() const { return resumed_ || ensured_; }

  private:
    const bool resumed_ = WithoutGil::saved_, ensured_ = !resumed_ && Py_IsInitialized();
    PyGILState_STATE state_{};
};

// A Python function that any thread may call, copy and destroy. It gets a string_view as bytes.
template <class Result, class... Arguments>
class Callback {
  public:
    explicit Callback(nb::handle function) : function_(function.inc_ref().ptr(), release) {}

    Result operator()(Arguments... arguments) const {
        const WithGil gil;
        if (!gil) throw std::runtime_error("Python is exiting");
        const nb::object held[] = {to_python(std::move(arguments))..., nb::object()};
        PyObject* pointers[std::size(held)];
        for (std::size_t i = 0; i < std::size(held); ++i) pointers[i] = held[i].ptr();
        const nb::object result = checked(call_python(PyObject_Vectorcall, function_.get(),
                                                      pointers, sizeof...(Arguments), nullptr));
        if constexpr (!std::is_void_v<Result>) return nb::cast<Result>(result);
    }

  private:
    static nb::object to_python(auto value) { return nb::cast(std::move(value)); }
    static nb::object to_python(std::string_view bytes) {
        return checked(PyBytes_FromStringAndSize(bytes.data(), bytes.size()));
    }
    static void release(PyObject* function) {
        if (const WithGil gil; gil) call_python([&] { return Py_DecRef(function), true; });
    }
    std::shared_ptr<PyObject> function_;
};

}  // namespace kernel
