#pragma once

namespace pmc::os {

// Keeps the shared library that has this address loaded until the process ends.
void keepLoaded(const void* address);

}  // namespace pmc::os
