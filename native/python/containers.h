#pragma once

#include "core/foreign.h"
#include "python/objects.h"

namespace pmc::py {

// A pmc.PMC or pmc.PMCC that is a further holder of the container.
Ref containerFor(const Foreign& holder);
std::shared_ptr<Foreign> holderFor(PyObject* container);

void addContainers(PyObject* module);

}  // namespace pmc::py
