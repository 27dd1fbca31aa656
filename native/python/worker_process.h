#pragma once

#include "python/objects.h"

namespace pmc::py {

// What a worker of the pool asks of the system.
void addWorkerProcess(PyObject* module);

}  // namespace pmc::py
