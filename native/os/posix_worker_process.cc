#ifndef _WIN32

#include "os/worker_process.h"

namespace pmc::os {

// They share its process group, which ts/pool/group.ts ends, or exitWhenClosed if Node has gone.
void bindSubprocesses() {}

}  // namespace pmc::os

#endif
