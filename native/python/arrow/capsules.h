#pragma once

#include "python/cpython.h"

// Arrow's PyCapsule interface, for python/pmc/_arrow.
namespace pmc::py {

void addArrow(PyObject* module);

}  // namespace pmc::py
