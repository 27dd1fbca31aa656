#pragma once

#include "python/ref.h"

namespace pmc::node {

// pmc._host: what the Python half of the bridge needs from Node. python/pmc/_host.pyi describes it.
py::Ref createHostModule();

}  // namespace pmc::node
