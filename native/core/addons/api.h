#pragma once

#include "core/addons/boundary.h"

namespace pmc::addons {

// The one table of the process. A host fills in the entries for its language before it gives the table out: until
// then they refuse.
pmc_api& table();

// The core makes no system calls. Its host names the function that gives zeros which other processes can map.
inline std::atomic<Array (*)(DType dtype, std::vector<size_t> shape)> allocateShared = nullptr;

}  // namespace pmc::addons
