#pragma once

#include <string>
#include <vector>

// Corrections to how Linux links Node and Python's libraries into one process. Elsewhere they do nothing: each library
// names the one that it takes a symbol from, and Node starts children without fork.
namespace pmc::os {

// Node's fork, which is always followed by exec, no longer runs the fork handlers of other libraries. OpenBLAS's stops
// its threads, and never returns if they are at work.
void skipForkHandlersInHost();

// Loads a library so that it and its dependencies use their own C functions where Node exports others of the same name.
// `flags` are dlopen's. A failure is left for Python's own import to report. One thread at a time.
void loadIsolated(const std::string& path, int flags);

// The libraries that loadIsolated had to leave with Node's functions, each as "path: function".
const std::vector<std::string>& librariesNotIsolated();

}  // namespace pmc::os
