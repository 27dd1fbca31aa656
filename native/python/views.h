#pragma once

#include "python/objects.h"

namespace pmc::py {

void addViews(PyObject* module);

}  // namespace pmc::py
