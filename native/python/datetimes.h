#pragma once

#include "python/objects.h"

namespace pmc::py {

// `isoformat(datetime, moment)` gives what `datetime.isoformat(moment)` does, which spends most of its time in printf.
void addDatetimes(PyObject* module);

}  // namespace pmc::py
