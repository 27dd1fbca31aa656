#pragma once

#include "python/objects.h"

namespace pmc::py {

// The module behind pmc._native: everything of the core that Python code can reach. Needs loadApi first.
Ref createModule();

}  // namespace pmc::py
