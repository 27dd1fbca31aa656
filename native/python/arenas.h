#pragma once

#include "os/os.h"
#include "python/objects.h"

namespace pmc::py {

// Makes Python keep freed arenas for a moment. Otherwise each large argument maps its memory afresh, and the page
// faults cost twice as much as building the objects. Once only: before Python starts, or with the GIL.
void keepArenas(const os::Library& library);

// Offers that to a worker of the pool, which is a plain Python.
void addArenas(PyObject* module);

}  // namespace pmc::py
