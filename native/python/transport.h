#pragma once

#include "python/cpython.h"

namespace pmc::py {

// What a worker process needs to exchange values with Node.
void addTransport(PyObject* module);

}  // namespace pmc::py
