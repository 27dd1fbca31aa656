#pragma once

#include <chrono>

#include "os/process.h"

// Work that libraries do without the GIL, such as a matrix product. Neither fork nor exit is safe in the middle of it.
namespace pmc::node {

bool isRunning(os::ThreadId thread);

// With the GIL, which it keeps, so that no new work starts.
bool nativeWorkEndsWithin(std::chrono::milliseconds limit);

// Likewise, before a fork: OpenBLAS then stops its threads, and hangs if a computation needs them.
void awaitBlas();

}  // namespace pmc::node
