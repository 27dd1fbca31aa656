#pragma once

#include "python/objects.h"

namespace pmc::py {

// `c_api()`, through which other extension modules reach the containers.
void addAddons(PyObject* module);

}  // namespace pmc::py
