#pragma once

#include <chrono>

#include "os/process.h"

// Work that libraries do without the GIL, such as a matrix product. Neither fork nor exit is safe in the middle of it.
namespace pmc::node {

bool isRunning(os::ThreadId thread);

// With the GIL, which it keeps, so that no new work starts.
bool nativeWorkEndsWithin(std::chrono::milliseconds limit);

// The same, but it waits only for work that has the help of a library's own threads.
bool pooledWorkEndsWithin(std::chrono::milliseconds limit);

}  // namespace pmc::node
