#pragma once

#include <functional>

#include "python/ref.h"

// Raising pmc.Aborted in running code. python/pmc/_bridge/aborts.py says where that is safe. All of it needs the GIL.
namespace pmc::node {

// None for a thread that runs no Python code.
py::Ref innermostFrame(unsigned long thread);

// The thread gets the exception between two of its bytecodes. False, and nothing is done, if now is not the moment or
// it is no longer wanted.
bool tryToInterrupt(unsigned long thread, const std::function<bool()>& isStillWanted);

// Throws the exception on this thread, unless it is importing.
void interruptSelf();

}  // namespace pmc::node
