#pragma once

#include "python/ref.h"

namespace pmc::node {

// pmc._process: what Python needs in order to share the process with Node. python/pmc/_process.pyi declares it.
py::Ref createProcessModule();

}  // namespace pmc::node
