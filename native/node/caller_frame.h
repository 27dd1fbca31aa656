#pragma once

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

}  // namespace pmc::node
