#pragma once

#include "python/ref.h"

// pandas, pydantic, sympy and others look at their caller's frame, and a call from C has none. This gives it one,
// like the top level of a script.
namespace pmc::node {

bool runInCallerFrame(void (*body)(void*), void* context);

// With the GIL. `body` must not throw. False, with Python's exception set, when the frame itself raised before or
// after it: the stack is full, or a signal or an abort has come.
template <typename Body>
bool inCallerFrame(Body body) {
  return runInCallerFrame([](void* context) { (*static_cast<Body*>(context))(); }, &body);
}

inline constexpr size_t kMostDirectArguments = 4;

// With the GIL: a function that calls its first argument with the next `count`, and is that call's frame. For calling
// a Python function this is several times cheaper, since Python calls its own functions without leaving its loop.
py::PyObject* directCaller(size_t count);

// With the GIL: whether reading this attribute runs no Python code, and so needs no frame.
bool readsWithoutCode(py::PyObject* object, py::PyObject* name);
// Likewise for setting it.
bool setsWithoutCode(py::PyObject* object, py::PyObject* name);

}  // namespace pmc::node
