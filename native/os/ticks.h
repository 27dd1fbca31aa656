#pragma once

#include <cstdint>

namespace pmc::os {

// Milliseconds on a clock that moves in steps of a few, and takes only a nanosecond or two to read.
uint64_t coarseMilliseconds();

}  // namespace pmc::os
